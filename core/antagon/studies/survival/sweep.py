"""Survival over a grid of scenarios, and the tables that hold it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from antagon.errors import AntagonError, InputError
from antagon.io.tables import write_table
from antagon.locations import user_path
from antagon.model.checks import flag
from antagon.model.scenario import Scenario, require_scenario
from antagon.progress import Progress, silent
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.methods import CURVES, RECORD, TABLE, AnyMethod, study_by
from antagon.studies.survival.study import Method, Survival
from antagon.studies.sweep import Grid, Outcome, sweep
from antagon.studies.sweep.grid import value_of
from antagon.studies.sweep.scenario_record import write_scenario_record

_POINT_COLUMNS = ("geometry", "sigma", "delta", "initial_radius")


def survival_sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    *,
    runs: int,
    method: Method = "direct",
    out: str | PathLike[str] | None = None,
    win_fraction: float | None = None,
    max_generations: int = Criterion.max_generations,
    scheduler: str | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: Progress = silent,
) -> list[Survival]:
    """`survival` at every combination of the values in `grid`, such as `{"sigma": [0, 0.2], "delta": "0:0.1:3"}`.

    The results are in the grid's order, with its last name changing fastest. With `out`, the tables go into that
    folder, and the same call finishes a sweep that was stopped. `overwrite` starts a finished or different sweep there
    afresh. `scheduler` is the address of a Dask scheduler. If points fail, `AntagonError` names them once the others
    are written. The other arguments are those of `survival`.
    """
    require_scenario(scenario)
    study = study_by(method, Criterion(win_fraction, max_generations), runs)
    spanned = Grid.spanning(grid, scenario.replace)
    folder = None if out is None else user_path(out)
    outcome = sweep_grid(
        study, spanned, runs, folder, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
    )
    if outcome.failures:
        raise AntagonError(spanned.failure_report(outcome.failures))
    return list(study.results(outcome))


def sweep_grid(
    study: AnyMethod[Any],
    grid: Grid,
    runs: int,
    out: Path | None,
    *,
    draw: Callable[[list[Survival]], None] | None = None,
    **how: Any,
) -> Outcome[Any]:
    """`sweep`, with the tables. `draw` gets the results at the end, while the folder is still locked."""
    _refuse_idle_axes(study, grid)

    def publish(outcome: Outcome[Any]) -> None:
        assert out is not None
        write_scenario_record(out / RECORD, study, grid, outcome.points[0], runs)
        if any(tally is not None for tally in outcome.results):
            _write_tables(out, study, grid, outcome)
            if outcome.final and draw is not None:
                draw(list(study.results(outcome)))

    return sweep(study, grid.points, runs, out, publish=publish, **how)


def _refuse_idle_axes(study: AnyMethod[Any], grid: Grid) -> None:
    first = grid.points[0]
    effective = {*study.describe(first), "alpha", "beta", *(["generations"] if first.geometry == "sphere" else [])}
    mends = {"generations": "curves.csv has P(t) at every time. Give one value."}
    if first.geometry != "sphere":
        mends["size"] = "The lattice is unbounded unless --win-fraction is given."
    for name in grid.axes:
        if name not in effective and len(grid.axes[name]) > 1:
            mend = mends.get(name, "Leave it out.")
            raise InputError(f"{flag(name)} has no effect on this survival study, so it cannot be swept. {mend}", name)


def _write_tables(out: Path, study: AnyMethod[Any], grid: Grid, outcome: Outcome[Any]) -> None:
    names = list(dict.fromkeys([*_POINT_COLUMNS, *grid.axes]))

    def curve_rows() -> Iterator[list[Any]]:
        for result in study.results(outcome):
            point, curve = [value_of(result.scenario, name) for name in names], result.curve
            columns = (curve.generations, curve.probability, curve.ci_low, curve.ci_high)
            for values in zip(*(column.tolist() for column in columns), strict=True):
                yield [*point, result.runs, *values]

    write_table(out / CURVES, [*names, "runs", "generation", "probability", "ci_low", "ci_high"], curve_rows())
    columns = list(next(study.results(outcome)).row())
    write_table(out / TABLE, columns, (list(result.row().values()) for result in study.results(outcome)))
