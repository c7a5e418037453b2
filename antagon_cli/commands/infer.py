"""`antagon infer`"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from antagon.errors import InputError
from antagon_cli.console import aligned, note, progress_display, report, shell_quoted
from antagon_cli.options.common import Json, Out, Overwrite, Quiet, new_folder

if TYPE_CHECKING:
    from antagon.studies.inference import Inference

_TABLE, _SCENARIO = "inference.csv", "scenario.toml"


def infer(
    file: Annotated[Path, typer.Argument(help="A CSV or xlsx table, a stack, or a folder of numbered pictures.")],
    out: Out = None,
    kind: Annotated[
        str | None, typer.Option(metavar="shares|areas|radii|diameters", help="What the table holds.  [default: found]")
    ] = None,
    layout: Annotated[
        str | None, typer.Option(metavar="rows|columns", help="What a replica is in the table.  [default: found]")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="point|comma", help="The table's decimal mark.  [default: found]")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    percent: Annotated[
        bool | None, typer.Option("--percent/--no-percent", help="Whether shares run to 100.  [default: found]")
    ] = None,
    pixel_size: Annotated[float | None, typer.Option(metavar="MICRONS", help="Give lengths in µm, not pixels.")] = None,
    interval: Annotated[str | None, typer.Option(metavar="TIME", help="Between frames, such as 10min.")] = None,
    channels: Annotated[
        str | None, typer.Option(metavar="YELLOW[,BLUE]", help="By name, or by number from 1.  [default: found]")
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(metavar="T", help="Yellow's least share of two colours, or least value in one.  [default: found]"),
    ] = None,
    swap: Annotated[bool, typer.Option("--swap", help="Exchange yellow and blue in a time-lapse.")] = False,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Fit the model to well-mixed shares, inoculum areas or a time-lapse.

    Writes inference.csv, a plot of the fit and a scenario.toml of matching demes into --out.
    """
    from antagon.io.outputs import atomic_write, check_output_folder, remove_file
    from antagon.io.tables.writer import write_rows
    from antagon.plots.inference import PLOTS, save_plot
    from antagon.studies import inference
    from antagon.studies.inference.result import scenario_file_text

    folder, names = out or new_folder("antagon-inference"), [_TABLE, *PLOTS, _SCENARIO]
    if file.resolve() in [(folder / name).resolve() for name in names]:
        raise InputError(f"The results would replace {file} itself. Choose another --out.")
    check_output_folder(folder, names, overwrite=overwrite)

    with progress_display(quiet) as progress:
        found = inference.infer(
            file,
            kind=kind,
            layout=layout,
            decimal=decimal,
            sheet=sheet,
            percent=percent,
            pixel_size=pixel_size,
            interval=interval,
            channels=channels,
            threshold=threshold,
            swap=swap,
            progress=progress,
        )
        progress("Writing", 0, 0)
        write_rows(folder / _TABLE, [found.row()])
        save_plot(folder, found)
        if text := scenario_file_text(found):
            with atomic_write(folder / _SCENARIO) as temporary:
                temporary.write_text(text, encoding="utf-8")
        else:  # an older one would pass for this experiment's
            remove_file(folder / _SCENARIO)
            names.remove(_SCENARIO)
    if not quiet:
        for text in found.notes:
            note(text)
    lines = [found.sentence, *_quantities(found), f"The table and the plot are in {folder}."]
    if found.scenario:
        lines.append(f"Try matching demes with: antagon gui {shell_quoted(folder / _SCENARIO)}")
    summary = found.row() | {"notes": found.notes, "files": [folder / name for name in names]}
    report(summary, "\n".join(lines), as_json=json, quiet=quiet)


def _quantities(found: "Inference") -> list[str]:
    from antagon.analysis.measured import with_error

    length, per_time = found.length_unit or "", f"per {found.time_unit or 'unit of time'}"
    labels = {
        "sigma": ("antagonism σ", per_time),
        "delta": ("advantage δ", per_time),
        "critical_fraction": ("critical share", ""),
        "front_speed": ("front speed v", f"{length} {per_time}"),
        "diffusion": ("diffusion D", f"{length and length + '²'} {per_time}"),
        "critical_radius": ("critical radius", length),
    }
    row = found.row()
    table = [
        (label, f"{with_error(row[name], row[f'{name}_error'])} {unit.strip()}")
        for name, (label, unit) in labels.items()
        if math.isfinite(row[name])
    ]
    return [f"  {line}" for line in aligned(table, str.ljust, 2)]
