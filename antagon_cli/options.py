"""The options that several commands share."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Where the results go.  [default: a new folder here]")]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Results do not depend on it.  [default: all cores]")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace existing results.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress and no summary.")]
Json = Annotated[bool, typer.Option("--json", help="Print the summary as one JSON object.")]


def free_name(stem: str) -> Path:
    """`stem`, or else the first of `stem-2`, `stem-3` … that does not exist."""
    names = (Path(stem if number == 1 else f"{stem}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())
