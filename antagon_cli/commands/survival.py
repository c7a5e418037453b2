"""`antagon survival`"""

from typing import TYPE_CHECKING, Annotated

import typer

from antagon.geometry import geometry_of
from antagon.model.numerals import as_number, count_of
from antagon_cli.console import aligned, note
from antagon_cli.options.clone import MaxGenerations, generation_limit, is_given_once, takes_clone, with_mutant_start
from antagon_cli.options.community import Pair, paired
from antagon_cli.options.scenario import ScenarioRequest
from antagon_cli.options.sweep import Runs, SweepOptions, run_count, takes_sweep_options
from antagon_cli.study_driver import drive_study, with_remainder

if TYPE_CHECKING:
    from antagon.studies.survival import Criterion, Survival
    from antagon.studies.sweep import Grid

_ROWS_SHOWN = 30


@takes_clone("The periodic lattice for --win-fraction, without which it is unbounded.  [default: 512]")
@takes_sweep_options
def survival(
    request: ScenarioRequest,
    *,
    runs: Runs,
    win_fraction: Annotated[
        str | None,
        typer.Option(metavar="F", help="A clone must fill this share of --size.  [default: until loss is negligible]"),
    ] = None,
    max_generations: MaxGenerations = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="direct|splitting",
            help="direct counts survivors. splitting copies lucky clones, for probabilities down to 1e-30.",
        ),
    ] = "direct",
    pair: Pair = None,
    options: SweepOptions,
) -> None:
    """Measure how often a yellow mutant, or a disc of them, lasts.

    The start is one cell, or a disc with --disc-radius. A physical parameter may be a list (0,0.1,0.2) or a range
    (0:0.6:7, ends included). Writes survival.csv, curves.csv, scenario.toml and plots into --out. After an
    interruption, the same command finishes what is missing.
    """
    from antagon.studies.survival.study import study_by

    count = run_count(runs)
    grid = paired(with_mutant_start(request).grid(), pair)
    study = study_by(method, _criterion(request, grid, win_fraction, max_generations), count)
    drive_study(study, grid, count, options, row=lambda _, result: result.row(), text=_text)


def _criterion(
    request: ScenarioRequest, grid: "Grid", win_fraction: str | None, max_generations: str | None
) -> "Criterion":
    from antagon.studies.survival import Criterion

    if win_fraction is None and geometry_of(grid.points[0]).is_lattice and is_given_once("size", request, grid):
        note("--size has no effect without --win-fraction: the lattice is unbounded.")
    fraction = None if win_fraction is None else as_number(win_fraction)
    return Criterion(fraction, generation_limit(request, grid, max_generations))  # type: ignore[arg-type]


def _text(results: list["Survival"], grid: "Grid") -> str:
    from antagon.model.scenario import value_of

    counted = ["survived"] * any(result.survived is not None for result in results) + ["undecided"]
    table = [[*grid.axes, *counted, "probability", "95% interval"]]
    for result in results[:_ROWS_SHOWN]:
        point = [str(value_of(result.scenario, name)) for name in grid.axes]
        counts = [f"{getattr(result, name):,}" for name in counted]
        table.append([*point, *counts, f"{result.probability:.4g}", f"{result.ci_low:.4g} to {result.ci_high:.4g}"])
    lines = aligned(table, str.rjust, 2)
    how = ", by splitting" * (results[0].method == "splitting")
    return "\n".join(
        [lines[0], *with_remainder(lines[1:], len(results)), f"{count_of(results[0].runs, 'run')} a point{how}."]
    )
