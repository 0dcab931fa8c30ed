"""A hull as people read it. The command and `print` both show this text."""
