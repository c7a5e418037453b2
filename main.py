"""Runs antagon from a checkout, without installing it."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent / "core"))

if __name__ == "__main__":
    from antagon_cli import main

    main()
