"""Searches for the exact hull."""
