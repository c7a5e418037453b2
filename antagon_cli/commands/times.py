"""`antagon times`"""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.geometry import geometry_of
from antagon.model.numerals import as_number
from antagon_cli.console import aligned
from antagon_cli.options.clone import MaxGenerations, generation_limit, takes_clone, with_mutant_start
from antagon_cli.options.community import Pair, paired
from antagon_cli.options.scenario import ScenarioRequest
from antagon_cli.options.sweep import SweepOptions, run_count, takes_sweep_options
from antagon_cli.study_driver import drive_study, with_remainder

if TYPE_CHECKING:
    from antagon.analysis.measured import Measured
    from antagon.studies.sweep import Grid
    from antagon.studies.times import Times

_USUAL_SIZE = 64
"""The cost of a fixation grows as the cube of the side."""
_MAX_POINTS_SHOWN = 8
_LABELS = {
    "extinction": "time to extinction",
    "nucleation": "time to the critical size",
    "fixation": "time to fixation",
    "critical_cells": "critical size, in cells",
    "critical_radius": "critical radius",
    "front_speed": "front speed",
}


@takes_clone(f"The periodic lattice that a survivor fills, in cells or demes.  [default: {_USUAL_SIZE}]")
@takes_sweep_options
def times(
    request: ScenarioRequest,
    *,
    runs: Annotated[
        str | None,
        typer.Option(metavar="N", help="Mutants at each point.  [default: 1e4 to 1e6, more where survivors are rare]"),
    ] = None,
    fixations: Annotated[
        str | None, typer.Option(metavar="N", help="The most survivors to follow until they fix.  [default: 100]")
    ] = None,
    max_generations: MaxGenerations = None,
    pair: Pair = None,
    options: SweepOptions,
) -> None:
    """Time a mutant's extinction, nucleation and fixation.

    Also measures the critical size and the speed of a front, and gives the paper's estimates. The start is one cell, or
    a disc with --disc-radius. A physical parameter may be a list (0,0.1,0.2) or a range (0:0.6:7). Writes times.csv,
    distributions.csv, discs.csv, scenario.toml and plots into --out.
    """
    from antagon.studies.times.estimates import usual_runs
    from antagon.studies.times.measurement import Settings
    from antagon.studies.times.study import TimesStudy

    grid = paired(with_mutant_start(request).grid(size=_USUAL_SIZE), pair)
    given: dict[str, Any] = {} if fixations is None else {"fixations": as_number(fixations)}
    study = TimesStudy(Settings(max_generations=generation_limit(request, grid, max_generations), **given))
    count = min(map(usual_runs, grid.points)) if runs is None else run_count(runs)
    drive_study(study, grid, count, options, row=_row, text=_text)


def _row(_: int, result: "Times") -> dict[str, Any]:
    return result.row() | {"missing": result.missing, "notes": result.notes}


def _text(results: "list[Times]", grid: "Grid") -> str:
    blocks = with_remainder([_description(result, grid) for result in results[:_MAX_POINTS_SHOWN]], len(results))
    return "\n\n".join([*blocks, "A ± is one standard error."])


def _description(result: "Times", grid: "Grid") -> str:
    from antagon.studies.times.result import DISTRIBUTIONS

    table = {"": ["measured", "paper's estimate", "median", "clones"]}
    no_estimates = []
    for name in _LABELS:
        estimate = f"{name}_time" if name in DISTRIBUTIONS else name
        if name in DISTRIBUTIONS:
            times = getattr(result, name)
            clones = f"{times.count:,}" + f" + {times.undecided:,} undecided" * bool(times.undecided)
            cells = [_shown(times.mean), _estimate(result, estimate), _shown(times.median), clones]
        else:
            cells = [_shown(getattr(result, name)), _estimate(result, estimate), "", ""]
        if name not in result.missing:
            table[name] = cells
            no_estimates.append(result.missing.get(f"paper_{estimate}"))
    rows = dict(zip(table, aligned(table.values(), str.rjust, 3), strict=True))
    titles = {"": "(times are means)"} | _LABELS
    if geometry_of(result.scenario).has_demes:
        titles["critical_cells"] = "critical size, in individuals"
    indent = max(map(len, titles.values())) + 2
    lines = [_heading(result, grid)]
    for name, title in titles.items():
        text = rows[name] if name in rows else f"none. {result.missing[name]}"
        lines.append(f"{title:<{indent}}{text}")
    return "\n".join([*lines, *dict.fromkeys(filter(None, no_estimates))])


def _heading(result: "Times", grid: "Grid") -> str:
    from antagon.studies.sweep.grid import label

    rule = ("alpha", "beta") if grid.axes.keys() & {"alpha", "beta"} else ("sigma", "delta")
    place = ("size", "deme_size", "migration", "initial_radius", "final_radius", "disc_radius")
    names = dict.fromkeys([*rule, *(name for name in place if name in result.scenario.options()), *grid.axes])
    undecided = f", and {result.undecided:,} undecided" * bool(result.undecided)
    return f"{label(result.scenario, names)}: {result.survived:,} of {result.runs:,} survived{undecided}"


def _estimate(result: "Times", name: str) -> str:
    value = result.paper.get(name, math.nan)
    return "" if math.isnan(value) else f"{float(f'{value:.3g}'):,g}".replace("-", "−")


def _shown(measured: "Measured[float]") -> str:
    from antagon.analysis.measured import with_error

    return with_error(measured.value, measured.error, undefined="undecided")
