"""From what users give to the exact form of a system."""
