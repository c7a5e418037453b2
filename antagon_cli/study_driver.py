"""Runs any study for its command: chooses the folder, sweeps, draws, warns and prints."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from antagon.errors import AntagonError, Cancelled
from antagon_cli.console import note, progress_display, report, shell_quoted
from antagon_cli.options.common import new_folder
from antagon_cli.options.sweep import SweepOptions

if TYPE_CHECKING:
    from antagon.studies.sweep import Grid, Study

_NOTES_SHOWN = 8


def drive_study(
    study: "Study[Any, Any]",
    grid: "Grid",
    runs: int,
    options: SweepOptions,
    *,
    row: Callable[[int, Any], dict[str, Any]],
    text: Callable[[list[Any], "Grid"], str],
) -> None:
    """`row` gives a result for --json, from its place in the grid, and `text` gives all of them for a reader.

    The plots come from `save_plots` in the module of `antagon.plots` that has the study's name.
    """
    from antagon.studies.sweep import holds_sweep, run_study
    from antagon.studies.sweep.grid import swept_entries

    folder = options.out or new_folder(
        f"antagon-{study.name}", lambda found: holds_sweep(found, study, grid.points, runs)
    )

    def draw(results: list[Any]) -> None:
        import_module(f"antagon.plots.{study.name}").save_plots(folder, results, list(grid.axes))

    how = {"scheduler": options.scheduler, "overwrite": options.overwrite, "threads": options.threads}
    with progress_display(options.quiet) as progress, _resumable(folder):
        outcome, results = run_study(study, grid, runs, folder, draw=draw, progress=progress, **how)
    if not options.quiet:
        _note_resumed(outcome.resumed_runs, runs * len(grid.points), folder)
    _warn(list(results.values()), grid)
    rows = [row(index, result) | swept_entries(result.scenario, grid.axes) for index, result in results.items()]
    summary = {
        "runs": runs,
        **(rows[0] if rows and len(grid.points) == 1 else {}),
        "seed": outcome.points[0].seed,
        "points": rows,
        "failed": [study.describe(outcome.points[index]) | {"error": why} for index, why in outcome.failures.items()],
        "resumed_runs": outcome.resumed_runs,
        "out": folder,
        "files": [folder / name for name in study.outputs if (folder / name).exists()],
    }
    place = f"Seed {summary['seed']}. The tables and plots are in {folder}."
    shown = f"{text(list(results.values()), grid)}\n{place}" if results else ""
    report(summary, shown, as_json=options.json, quiet=options.quiet or not results)
    if outcome.failures:
        raise AntagonError(grid.failure_report(outcome.failures))


def with_remainder(texts: list[str], total: int) -> list[str]:
    """With a line that counts the points which are left out."""
    return texts + [f"… and {total - len(texts):,} more points."] * (total > len(texts))


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    """Says how to go on, if the sweep inside is interrupted."""
    from antagon.studies.sweep.store import STORE_FILE

    # Dask logs a traceback for each lost connection, of which the sweep's own message says all that is needed.
    logging.disable(logging.ERROR)
    try:
        yield
    except (Cancelled, KeyboardInterrupt):
        if (folder / STORE_FILE).exists():
            note(f"Stopped. What was saved is in {shell_quoted(folder)}, and the same command finishes it.")
        raise
    finally:
        logging.disable(logging.NOTSET)


def _note_resumed(resumed: int, wanted: int, folder: Path) -> None:
    if resumed == wanted:
        note(f"{folder} holds this sweep, already finished: nothing was recomputed. --overwrite runs it afresh.")
    elif resumed:
        note(f"Resumed: {folder} held {resumed:,} of the {wanted:,} runs.")


def _warn(results: list[Any], grid: "Grid") -> None:
    """Each of the results' `notes` once, with where it holds."""
    from antagon.studies.sweep.grid import label

    noted = [(text, result.scenario) for result in results for text in getattr(result, "notes", ())]
    counts, first = Counter(text for text, _ in noted), dict(reversed(noted))
    for text, count in counts.most_common(_NOTES_SHOWN):
        others = f" and {count - 1:,} more" if count > 1 else ""
        place = f" at {label(first[text], grid.axes)}{others}" if grid.axes else ""
        note(f"Warning{place}: {text}")
    if len(counts) > _NOTES_SHOWN:
        note(f"Warning: {len(counts) - _NOTES_SHOWN:,} more are not shown. See the table for the undecided runs.")
