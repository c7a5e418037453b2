"""The options of the commands that sweep."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from antagon.model.numerals import as_number
from antagon_cli.options.common import Json, Overwrite, Quiet, Threads, with_parameters

Runs = Annotated[str, typer.Option(metavar="N", help="Independent runs at each point. 1e4 means 10000.")]


@dataclass(frozen=True)
class SweepOptions:
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FOLDER", help="Where the results go.  [default: this sweep's folder here, or a new one]"
        ),
    ] = None
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask scheduler's workers.")] = (
        None
    )
    threads: Threads = None
    overwrite: Overwrite = False
    quiet: Quiet = False
    json: Json = False


def takes_sweep_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options. It gets them as its last argument, `options`."""
    shared = inspect.signature(SweepOptions).parameters

    @wraps(command)
    def gather(*arguments: Any, **given: Any) -> None:
        options = SweepOptions(**{name: given.pop(name) for name in shared if name in given})
        command(*arguments, **given, options=options)

    own = list(inspect.signature(command).parameters.values())[:-1]
    return with_parameters(gather, own + [one.replace(kind=one.KEYWORD_ONLY) for one in shared.values()])


def run_count(text: str) -> int:
    from antagon.model import checks
    from antagon.studies.sweep.study import MAX_RUNS

    return checks.whole("runs", as_number(text), 1, MAX_RUNS)
