"""`antagon analyze`"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from antagon.errors import InputError
from antagon.model.numerals import as_number
from antagon_cli.commands.analyze_muller import report_muller
from antagon_cli.commands.analyze_series import report_series
from antagon_cli.console import note, progress_display, report
from antagon_cli.options.common import Json, Out, Overwrite, Quiet, new_folder

if TYPE_CHECKING:
    from antagon.studies.analyze import Analysis

_TABLES = ("analysis.csv", "structure_factor.csv")
_UNITS = {"cell": "cell diameters", "deme": "deme spacings", "pixel": "pixels", "um": "µm"}


def analyze(
    file: Annotated[Path, typer.Argument(help="A PNG, JPEG or TIFF image, or a run.h5 or its folder.")],
    out: Out = None,
    series: Annotated[
        bool, typer.Option("--series", help="Measure a time-lapse: a stack, or a folder of numbered files.")
    ] = False,
    interval: Annotated[
        str | None,
        typer.Option(metavar="T", help="For --series: between frames, such as 10min.  [default: the file's]"),
    ] = None,
    start: Annotated[
        float | None, typer.Option(metavar="T", help="For --series: the first frame's time.  [default: 0]")
    ] = None,
    channels: Annotated[
        str | None, typer.Option(metavar="YELLOW[,BLUE]", help="By name, or by number from 1.  [default: found]")
    ] = None,
    swap: Annotated[bool, typer.Option("--swap", help="Exchange yellow and blue.")] = False,
    threshold: Annotated[
        float | None,
        typer.Option(metavar="T", help="Yellow's least share of two colours, or least value in one.  [default: found]"),
    ] = None,
    background: Annotated[
        str, typer.Option(metavar="auto|none|VALUE", help="Leave out pixels that are no brighter than VALUE.")
    ] = "auto",
    smooth: Annotated[float, typer.Option(metavar="PIXELS", help="Blur a noisy image by this much first.")] = 0.0,
    pixel_size: Annotated[float | None, typer.Option(metavar="MICRONS", help="Give lengths in µm, not pixels.")] = None,
    page: Annotated[int | None, typer.Option(metavar="N", help="The plane of a stack, from 1.")] = None,
    time: Annotated[int | None, typer.Option(metavar="N", help="The time point of a stack, from 1.")] = None,
    z: Annotated[int | None, typer.Option("--z", metavar="N", help="The depth in a stack, from 1.")] = None,
    generation: Annotated[
        int | None, typer.Option(metavar="N", help="Of the run, or of an image's overlay.  [default: the last]")
    ] = None,
    strain: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="A run's strain to measure against the rest.  [default: 1]")
    ] = None,
    overlay: Annotated[Path | None, typer.Option(metavar="RUN", help="Draw this run's S(k) in the same plot.")] = None,
    cell_diameter: Annotated[
        float | None,
        typer.Option(metavar="D", help="For --overlay or --series: in pixels, or in µm with --pixel-size."),
    ] = None,
    muller: Annotated[
        bool, typer.Option("--muller", help="Draw a run's founders and mutant clones over time instead.")
    ] = False,
    overwrite: Overwrite = False,
    quiet: Quiet = False,
    json: Json = False,
) -> None:
    """Measure the domains in a microscope image or a stored run.

    Writes analysis.csv, structure_factor.csv and plots into --out.
    """
    from antagon.io.outputs import check_output_folder
    from antagon.model import checks
    from antagon.plots.analysis import IMAGE_PLOTS, PLOTS, save_plots
    from antagon.studies import analyze as study

    of_pixels: dict[str, Any] = {
        "channels": channels,
        "threshold": threshold,
        "smooth": smooth,
        "swap": swap,
        "pixel_size": pixel_size,
    }
    of_pixels |= {"background": as_number(background.lower()), "z": z}
    of_series = {"interval": interval, "start": start}
    of_one = {"page": page, "time": time, "generation": generation, "strain": strain, "overlay": overlay}
    if muller:
        usual = {"smooth": 0, "swap": False, "background": "auto", "series": False}
        for name, value in (
            of_pixels | of_series | of_one | {"series": series, "cell_diameter": cell_diameter}
        ).items():
            if value != usual.get(name):
                raise InputError(f"{checks.flag(name)} does not go with --muller. Leave it out.", name)
        report_muller(file, out, overwrite=overwrite, quiet=quiet, json=json)
        return
    for name, value in (of_one if series else of_series).items():
        if value is not None:
            raise InputError(f"{checks.flag(name)} {'does not go with' if series else 'needs'} --series.", name)
    if series:
        given = {name: value for name, value in of_series.items() if value is not None}
        report_series(
            file, out, overwrite=overwrite, quiet=quiet, json=json, cell_diameter=cell_diameter, **of_pixels, **given
        )
        return

    folder, is_image = out or new_folder("antagon-analysis"), not study.is_run(file)
    if overlay is not None and not study.is_run(overlay):
        raise InputError(f"--overlay must be a run.h5 or its folder, and {overlay} is neither.")
    if cell_diameter is not None:
        checks.number("cell_diameter", cell_diameter, 1e-6, 1e6)
        if overlay is None or not is_image:
            raise InputError("--cell-diameter scales a run to an image. Give it with an image and --overlay.")
    written = [folder / name for name in (*_TABLES, *PLOTS, *(IMAGE_PLOTS if is_image else ()))]
    if file.resolve() in [path.resolve() for path in written]:
        raise InputError(f"The results would replace {file} itself. Choose another --out.")
    check_output_folder(folder, [path.name for path in written], overwrite=overwrite)

    with progress_display(quiet) as progress:
        of_overlay = is_image and overlay is not None
        run = study.analyze(overlay, generation=generation if of_overlay else None, strain=strain) if overlay else None
        found = study.analyze(
            file,
            generation=None if of_overlay else generation,
            strain=None if of_overlay else strain,
            page=page,
            time=time,
            **of_pixels,
            progress=progress,
        )
        progress("Writing", 0, 0)
        _write_tables(folder, found)
        save_plots(folder, found, run, cell_diameter or study.pixel_length(found))
    notes = list(dict.fromkeys([*found.notes, *(run.notes if run else ())]))
    if of_overlay and cell_diameter is None:
        notes.append("The overlay takes a cell to be one pixel wide. Give its true width with --cell-diameter.")
    if not quiet:
        for text in notes:
            note(text)
    summary = found.row() | {"overlay": run and run.row(), "notes": notes, "files": written}
    report(summary, f"{_description(found)}\nThe tables and plots are in {folder}.", as_json=json, quiet=quiet)


def _write_tables(folder: Path, found: "Analysis") -> None:
    from antagon.io.tables.writer import write_rows, write_table

    rings = found.spectrum
    write_rows(folder / _TABLES[0], [found.row()])
    write_table(folder / _TABLES[1], ("k", "power", "modes"), zip(rings.k, rings.power, rings.modes, strict=True))


def _description(found: "Analysis") -> str:
    row, unit = found.row(), _UNITS[found.unit]
    if found.classes is None:
        roles = f": yellow is {found.yellow_is}, and blue is {found.blue_is}." if found.yellow_is else ""
        lines = [f"{found.name}, generation {found.generation:,}{roles}"]
    else:
        lines = [
            f"{found.name}: yellow is {found.yellow_is}, and blue is {found.blue_is}.",
            f"  background         {row['background_fraction']:.1%} of the picture, left out",
        ]
    lines.append(f"  yellow fraction    {found.yellow_fraction:.4f}")
    if found.third_is:
        lines.append(f"  blue fraction      {row['blue_fraction']:.4f}")
        lines.append(f"  third strain       {found.third_fraction:.4f} ({found.third_is})")
    lines.append(f"  interface density  {found.interface_density:.4f}")
    if math.isnan(found.k_hwhm):
        lines.append("  domain size ξ      undefined: S(k) has no resolved peak at k = 0")
    else:
        lines.append(f"  domain size ξ      {found.domain_size:.4g} {unit} (k_HWHM = {found.k_hwhm:.4g})")
    if math.isfinite(found.k_peak):
        lines.append(f"  period             {found.period:.4g} {unit} (a peak at k = {found.k_peak:.4g})")
    if found.unit == "pixel" and found.pixel_size:
        size = f", so ξ = {row['domain_size_um']:.4g} µm" if math.isfinite(found.k_hwhm) else ""
        lines.append(f"  pixel size         {found.pixel_size:.4g} µm by the file{size}")
    if not found.separated:
        lines.insert(0, "The classes do not separate well, so these numbers may mean nothing.")
    return "\n".join(lines)
