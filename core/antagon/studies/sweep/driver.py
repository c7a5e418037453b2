"""A study over a grid, from its options to its results and the files that hold them."""

import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from antagon.errors import AntagonError
from antagon.io.outputs import atomic_write
from antagon.locations import user_path
from antagon.model.checks import flag
from antagon.model.scenario import Scenario, require_scenario
from antagon.progress import Progress
from antagon.studies.sweep.engine import Outcome, sweep
from antagon.studies.sweep.grid import Grid, refuse_lost_matrix
from antagon.studies.sweep.results import Sweep
from antagon.studies.sweep.study import RECORD, Partial, Result, Study
from antagon.version import __version__


def run_study(
    study: Study[Partial, Result],
    grid: Grid,
    runs: int,
    out: Path | None,
    *,
    progress: Progress,
    draw: Callable[[list[Result]], None] | None = None,
    **how: Any,
) -> tuple[Outcome[Partial], dict[int, Result]]:
    """`sweep`, with the tables. Also gives each finished point's result, by its place in the grid.

    `draw` gets the results at the end, while `out` is still locked.
    """
    study.check_grid(grid)
    known: dict[int, Result] = {}

    def results_of(outcome: Outcome[Partial]) -> dict[int, Result]:
        for index, total in enumerate(outcome.results):
            if total is not None and index not in known:
                if outcome.final:
                    progress("Summarising", index, len(outcome.points))
                known[index] = study.result(outcome.points[index], total)
        return dict(sorted(known.items()))

    def publish(outcome: Outcome[Partial]) -> None:
        assert out is not None
        _write_record(out / RECORD, study, grid, outcome.points[0], runs)
        if results := results_of(outcome):
            study.write_tables(out, results, list(grid.axes), final=outcome.final)
            if outcome.final and draw is not None:
                progress("Drawing", 0, 0)
                draw(list(results.values()))

    outcome = sweep(study, grid.points, runs, out, progress=progress, publish=publish, **how)
    return outcome, results_of(outcome)


def sweep_scenario(
    study: Study[Any, Result],
    scenario: Scenario,
    axes: Mapping[str, Sequence[Any]],
    runs: int,
    out: str | os.PathLike[str] | None = None,
    **how: Any,
) -> Sweep[Result]:
    """Behind the public functions. If points fail, it raises once the others are written."""
    grid = Grid.spanning(axes, require_scenario(scenario).replace)
    refuse_lost_matrix(scenario, grid.axes)
    outcome, results = run_study(study, grid, runs, None if out is None else user_path(out), **how)
    if outcome.failures:
        raise AntagonError(grid.failure_report(outcome.failures))
    return Sweep(results.values(), grid.axes)


def _write_record(path: Path, study: Study[Any, Any], grid: Grid, first: Scenario, runs: int) -> None:
    """The scenario file, under the command that repeats the study."""
    settings = {"runs": runs, **study.settings()}
    if "strain" in settings:  # by name, since a number could be another strain's name
        settings["strain"] = shlex.quote(first.strains[settings["strain"]])
    flags = " ".join(f"{flag(name)} {value}" for name, value in settings.items() if value is not None)
    heading = f"# Written by antagon {__version__}. To repeat the study:\n# antagon {study.name} {path.name} {flags}\n"
    with atomic_write(path) as temporary:
        temporary.write_text(heading + grid.text(study.describe(first)), encoding="utf-8")
