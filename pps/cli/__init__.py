"""The command `tiehull`."""

from pps.cli.app import main

__all__ = ["main"]
