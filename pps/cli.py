"""The command, under the name that it has in the first release."""

from tiehull.cli import main

__all__ = ["main"]
