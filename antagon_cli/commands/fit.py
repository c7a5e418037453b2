"""`antagon fit`"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from antagon_cli.console import aligned, report
from antagon_cli.options.common import Json, Out, Overwrite, Quiet, new_folder

if TYPE_CHECKING:
    from antagon.studies.fit import Fit

_OUTPUTS = ("fit.csv", "fit_points.csv", "fit.png", "fit.pdf")


def fit(
    table: Annotated[Path, typer.Argument(metavar="SURVIVAL.csv", help="A table from `antagon survival`.")],
    geometry: Annotated[
        str | None, typer.Option(metavar="flat|sphere", help="Which rows to fit, if the table has both.")
    ] = None,
    out: Out = None,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Fit the theory's constants to a survival table.

    Writes fit.csv, fit_points.csv, fit.png and fit.pdf into --out.
    """
    from antagon.io.outputs import check_output_folder

    folder = out or new_folder("antagon-fit")
    check_output_folder(folder, _OUTPUTS, overwrite=overwrite)

    from antagon.studies.fit import fit_survival

    found = fit_survival(table, geometry)
    _save(found, folder)
    written = [folder / name for name in _OUTPUTS]
    summary = {
        "geometry": found.geometry,
        "estimates": {name: asdict(estimate) | {"held": estimate.held} for name, estimate in found.estimates.items()},
        "deviance": found.deviance,
        "degrees_of_freedom": found.degrees_of_freedom,
        "p_value": found.p_value,
        "notes": found.notes,
        "files": written,
    }
    report(summary, f"{_describe(found)}\nWrote {', '.join(map(str, written))}", as_json=json, quiet=quiet)


def _save(found: "Fit", folder: Path) -> None:
    from antagon.io.tables.writer import write_rows
    from antagon.plots.fit import plot_fit

    plot_fit(found, folder / "fit")
    write_rows(folder / "fit.csv", ({"constant": name, **asdict(value)} for name, value in found.estimates.items()))
    write_rows(folder / "fit_points.csv", (point.pop("row") | point for point in map(asdict, found.points)))


def _describe(found: "Fit") -> str:
    from antagon.analysis.measured import with_error
    from antagon.theory.constants import CONSTANT_SYMBOLS

    used = sum(not point.left_out for point in found.points)
    table = [["", "this fit", "scaled for misfit" if found.poor else "", "published"]]
    for name, estimate in found.estimates.items():
        ours = "held" if estimate.held else with_error(estimate.value, estimate.error)
        scaled = with_error(estimate.value, estimate.scaled_error) if found.poor and not estimate.held else ""
        table.append(
            [CONSTANT_SYMBOLS[name], ours, scaled, with_error(estimate.published, estimate.published_error, digits=1)]
        )
    lines = [f"Binomial fit to {used} {found.geometry} row{'s' * (used != 1)}, with standard errors", ""]
    lines += [f"  {line}" for line in aligned(table, str.ljust, 3)]
    lines.append("")
    if found.degrees_of_freedom:
        chance = f"= {found.p_value:.2g}" if found.p_value > 1e-10 else "< 1e-10"
        lines.append(f"Least deviance {found.deviance:.1f}, degrees of freedom {found.degrees_of_freedom}, p {chance}.")
    return "\n".join([*lines, *(f"Note: {note}" for note in found.notes)])
