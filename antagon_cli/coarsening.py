"""`antagon coarsening`"""

import math
from typing import TYPE_CHECKING

from antagon.errors import AntagonError
from antagon_cli.console import note, progress_display, report
from antagon_cli.options import Json, Overwrite, Quiet, Threads
from antagon_cli.scenario_options import ScenarioRequest, takes_scenario
from antagon_cli.sweep_options import (
    Runs,
    Scheduler,
    SweepOut,
    note_resumed,
    resumable,
    run_count,
    sweep_folder,
    sweep_summary,
)

if TYPE_CHECKING:
    from antagon.studies.coarsening import Coarsening
    from antagon.studies.sweep import Grid

_SYMBOLS = {"sigma": "σ", "delta": "δ", "alpha": "α", "beta": "β", "initial_radius": "R0", "final_radius": "R"}
_SYMBOLS |= {"deme_size": "N", "migration": "m"}
_MOST_POINTS_SHOWN = 12


@takes_scenario
def coarsening(
    request: ScenarioRequest,
    runs: Runs = "16",
    out: SweepOut = None,
    scheduler: Scheduler = None,
    threads: Threads = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Measure how domains grow: S(k, t), their size and borders.

    Give a list (--sigma 0,0.675) or a range (--sigma 0:0.6:7) to sweep. The same command finishes a stopped sweep.
    Writes coarsening.csv, structure_factor.csv, exponents.csv, zone.npz and plots into --out.
    """
    from antagon.studies.coarsening.study import CoarseningStudy, sweep_grid
    from antagon.studies.coarsening.tables import exponent_row, point_row, series_rows

    study, count, grid = CoarseningStudy(), run_count(runs), request.grid()
    folder = sweep_folder(out, study, grid, count)

    def draw(results: "list[Coarsening]") -> None:
        from antagon.plots.coarsening import save_plots

        save_plots(folder, results, [_label(result, grid) for result in results])

    with resumable(folder), progress_display(quiet) as progress:
        outcome, results = sweep_grid(
            grid, count, folder, draw=draw, scheduler=scheduler, overwrite=overwrite, threads=threads, progress=progress
        )
    if not quiet:
        note_resumed(outcome, count, folder)
        if count == 1:
            note("One run gives no errors. Use --runs 16 or more for errors that can be quoted.")
    seed = outcome.points[0].seed
    points = [
        point_row(index, result, grid.axes) | [*series_rows(result)][-1] | exponent_row(result)
        for index, result in results.items()
    ]
    lines = [_description(result, grid) for result in list(results.values())[:_MOST_POINTS_SHOWN]]
    lines += ["…"] * (len(results) > _MOST_POINTS_SHOWN)
    lines.append(f"Seed {seed}, --runs {count}. The tables and plots are in {folder}.")
    summary = sweep_summary(study, outcome, points, count, folder)
    report(summary, "\n".join(lines), as_json=json, quiet=quiet or not results)
    if outcome.failures:
        raise AntagonError(grid.failure_report(outcome.failures))


def _label(result: "Coarsening", grid: "Grid") -> str:
    from antagon.studies.sweep.grid import value_of

    values = {name: value_of(result.scenario, name) for name in grid.axes or ("sigma", "delta")}
    shown = {name: f"{value:g}" if isinstance(value, float) else str(value) for name, value in values.items()}
    return ", ".join(f"{_SYMBOLS.get(name, name)} = {text.replace('-', '−')}" for name, text in shown.items())


def _description(result: "Coarsening", grid: "Grid") -> str:
    at_end = (("ρ", result.interface_density), ("ξ", result.domain_size), ("tail exponent", result.tail_exponent))
    values = ", ".join(f"{name} {_shown(series.value[-1], series.error[-1])}" for name, series in at_end)
    lines = [_label(result, grid), f"  at t = {result.generations[-1]:,}: {values}"]
    for name, fit in (("ξ", result.growth_exponent), ("ρ", result.interface_exponent)):
        if fit.fitted_range is None:
            lines.append(f"  exponent of {name} undefined: fewer than three usable times from t = 10 on")
        else:
            first, last = fit.fitted_range
            lines.append(f"  exponent of {name} {_shown(fit.value, fit.error)}, from t = {first:,} to {last:,}")
    return "\n".join(lines)


def _shown(value: float, error: float) -> str:
    """To the second digit of the error."""
    if math.isnan(value):
        return "undefined"
    if not error > 0:
        return f"= {round(value, 12) + 0.0:.4g}"
    decimals = min(max(1 - math.floor(math.log10(error)), 0), 8)
    return f"= {value:.{decimals}f} ± {error:.{decimals}f}"
