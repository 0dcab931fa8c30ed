"""The command `tiehull`."""

from tiehull.cli.app import main

__all__ = ["main"]
