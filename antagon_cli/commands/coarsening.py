"""`antagon coarsening`"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.model.numerals import count_of
from antagon_cli.console import note
from antagon_cli.options.scenario import ScenarioRequest, takes_scenario
from antagon_cli.options.sweep import Runs, SweepOptions, run_count, takes_sweep_options
from antagon_cli.study_driver import drive_study, with_remainder

if TYPE_CHECKING:
    from antagon.studies.coarsening import Coarsening
    from antagon.studies.sweep import Grid

_MAX_POINTS_SHOWN = 12


@takes_scenario
@takes_sweep_options
def coarsening(
    request: ScenarioRequest,
    *,
    runs: Runs = "16",
    strain: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="Take S(k) of this strain against the rest.  [default: 1]")
    ] = None,
    options: SweepOptions,
) -> None:
    """Measure how domains grow: S(k, t), their size and borders.

    Give a list (--sigma 0,0.675) or a range (--sigma 0:0.6:7) to sweep. The same command finishes a stopped sweep.
    Writes coarsening.csv, structure_factor.csv, exponents.csv, zone.npz and plots into --out.
    """
    from antagon.model.scenario import strain_number
    from antagon.studies.coarsening.study import CoarseningStudy
    from antagon.studies.coarsening.tables import exponent_row, point_row, series_rows

    count, grid = run_count(runs), request.grid()

    def row(index: int, result: "Coarsening") -> dict[str, Any]:
        return point_row(index, result, grid.axes) | [*series_rows(result)][-1] | exponent_row(result)

    study = CoarseningStudy() if strain is None else CoarseningStudy(strain_number(grid.points[0], strain))
    drive_study(study, grid, count, options, row=row, text=_text)
    if count == 1 and not options.quiet:
        note("One run gives no errors. Use --runs 16 or more for errors that can be quoted.")


def _text(results: "list[Coarsening]", grid: "Grid") -> str:
    from antagon.studies.coarsening.tables import has_chosen_strain

    blocks = with_remainder([_description(result, grid) for result in results[:_MAX_POINTS_SHOWN]], len(results))
    first = results[0]
    whose = f" ξ is that of {first.scenario.strains[first.strain]} against the rest." * has_chosen_strain(first)
    return "\n".join([*blocks, f"{count_of(first.runs, 'run')} a point.{whose}"])


def _description(result: "Coarsening", grid: "Grid") -> str:
    from antagon.analysis.measured import with_error
    from antagon.model.scenario import is_plain_pair
    from antagon.studies.coarsening.tables import point_caption

    at_end = (("ρ", result.interface_density), ("ξ", result.domain_size), ("tail exponent", result.tail_exponent))
    values = ", ".join(f"{name} = {with_error(series.value[-1], series.error[-1])}" for name, series in at_end)
    if (width := result.surface_width) is not None:
        values += f", surface width = {with_error(width.value[-1], width.error[-1])}"
    lines = [
        point_caption(result.scenario, grid.axes),
        f"  at t = {result.generations[-1]:,}: {values}",
    ]
    if not all(map(is_plain_pair, (grid.points[0], grid.points[-1], result.scenario))):
        shares = zip(result.scenario.strains, result.fractions.value[-1], result.fractions.error[-1], strict=True)
        lines.append("  shares: " + ", ".join(f"{name} {with_error(share, error)}" for name, share, error in shares))
    for name, fit in (("ξ", result.growth_exponent), ("ρ", result.interface_exponent)):
        if fit.fitted_range is None:
            lines.append(f"  exponent of {name} undefined: fewer than three usable times from t = 10 on")
        else:
            first, last = fit.fitted_range
            lines.append(f"  exponent of {name} = {with_error(fit.value, fit.error)}, from t = {first:,} to {last:,}")
    return "\n".join(lines).replace("= undefined", "undefined")
