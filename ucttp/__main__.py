"""``python -m ucttp``."""

import sys

from ucttp.cli import main

if __name__ == "__main__":
    sys.exit(main())
