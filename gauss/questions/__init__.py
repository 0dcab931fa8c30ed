"""Questions about a system other than the range of its solutions."""
