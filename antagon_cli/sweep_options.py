"""What the commands that sweep have in common."""

import logging
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.errors import Cancelled
from antagon.model.numerals import as_number
from antagon_cli.console import note
from antagon_cli.options import new_folder

if TYPE_CHECKING:
    from antagon.studies.sweep import Grid, Outcome, Study

Runs = Annotated[str, typer.Option(metavar="N", help="Independent runs at each point. 1e4 means 10000.")]
SweepOut = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="FOLDER", help="Where the results go.  [default: this sweep's folder here, or a new one]"
    ),
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask scheduler's workers.")]


def run_count(text: str) -> int:
    from antagon.model import checks
    from antagon.studies.sweep.study import MAX_RUNS

    return checks.whole("runs", as_number(text), 1, MAX_RUNS)


def sweep_folder(out: Path | None, study: "Study[Any]", grid: "Grid", runs: int) -> Path:
    """`out`; or else the first of `antagon-NAME`, `antagon-NAME-2` … that is new or holds this very sweep."""
    from antagon.studies.sweep import holds_sweep

    return out or new_folder(f"antagon-{study.name}", lambda folder: holds_sweep(folder, study, grid.points, runs))


@contextmanager
def resumable(folder: Path) -> Iterator[None]:
    """Says how to go on, if the sweep inside is interrupted."""
    from antagon.studies.sweep.store import STORE_FILE

    # Dask logs a traceback for each lost connection, of which the sweep's own message says all that is needed.
    logging.disable(logging.ERROR)
    try:
        yield
    except (Cancelled, KeyboardInterrupt):
        if (folder / STORE_FILE).exists():
            note(f"Stopped. What was saved is in {shlex.quote(str(folder))}, and the same command finishes it.")
        raise
    finally:
        logging.disable(logging.NOTSET)


def note_resumed(outcome: "Outcome[Any]", runs: int, folder: Path) -> None:
    wanted = runs * len(outcome.points)
    if outcome.resumed_runs == wanted:
        note(f"{folder} holds this sweep, already finished: nothing was recomputed. --overwrite runs it afresh.")
    elif outcome.resumed_runs:
        note(f"Resumed: {folder} held {outcome.resumed_runs:,} of the {wanted:,} runs.")


def sweep_summary(
    study: "Study[Any]", outcome: "Outcome[Any]", rows: list[dict[str, Any]], runs: int, folder: Path
) -> dict[str, Any]:
    """What --json prints. `rows` are those of the finished points, and a single point's is also at the top level."""
    return {
        "runs": runs,
        **(rows[0] if rows and len(outcome.points) == 1 else {}),
        "seed": outcome.points[0].seed,
        "points": rows,
        "failed": [study.describe(outcome.points[index]) | {"error": why} for index, why in outcome.failures.items()],
        "resumed_runs": outcome.resumed_runs,
        "out": folder,
        "files": [folder / name for name in study.outputs if (folder / name).exists()],
    }
