"""Results as people read them. The command and `print` both show this text."""
