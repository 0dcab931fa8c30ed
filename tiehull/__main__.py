"""`python -m tiehull` runs the command."""

import sys

from tiehull.cli import main

if __name__ == "__main__":
    sys.exit(main())
