"""`antagon analyze --series`"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from antagon_cli.console import note, progress_display, report
from antagon_cli.options.common import new_folder

if TYPE_CHECKING:
    from antagon.studies.time_lapse import TimeLapse

_TABLES = ("series.csv", "exponents.csv", "structure_factor.csv")


def report_series(file: Path, out: Path | None, *, overwrite: bool, quiet: bool, json: bool, **options: Any) -> None:
    """`options` are those of the library's `analyze_series`."""
    from antagon.io.outputs import check_output_folder
    from antagon.plots.time_lapse import PLOTS, save_plots
    from antagon.studies.time_lapse import analyze_series, series_rows

    folder, names = out or new_folder("antagon-analysis"), [*_TABLES, *PLOTS]
    check_output_folder(folder, names, overwrite=overwrite)
    with progress_display(quiet) as progress:
        found = analyze_series(file, progress=progress, **options)
        progress("Writing", 0, 0)
        _write_tables(folder, found)
        save_plots(folder, found)
    if not quiet:
        for text in found.notes:
            note(text)
    written = [folder / name for name in names]
    summary = found.row() | {"series": series_rows(found), "notes": list(found.notes), "files": written}
    report(summary, f"{_description(found)}\nThe tables and plots are in {folder}.", as_json=json, quiet=quiet)


def _write_tables(folder: Path, found: "TimeLapse") -> None:
    from antagon.io.tables.writer import write_rows, write_table
    from antagon.studies.time_lapse import series_rows

    write_rows(folder / _TABLES[0], series_rows(found))
    write_rows(folder / _TABLES[1], [found.row()])
    rings = (
        (time, *ring)
        for time, spectrum in zip(found.times, found.spectra, strict=True)
        if spectrum
        for ring in zip(spectrum.k, spectrum.power, spectrum.modes, strict=True)
    )
    write_table(folder / _TABLES[2], ("time", "k", "power", "modes"), rings)


def _description(found: "TimeLapse") -> str:
    from antagon.analysis.measured import with_error

    def ends(values: Any) -> str:
        return " to ".join(with_error(value, 0) for value in (values[0], values[-1]))

    fitted = f", from t = {ends(found.fitted_range)}" if found.fitted_range else ""
    tail = found.tail_exponent
    lines = {
        "time": f"{ends(found.times)} ({found.time_unit})",
        "yellow fraction": ends(found.yellow_fraction),
        "interface density": ends(found.interface_density),
        "domain size ξ": f"{ends(found.domain_size)} ({'µm' if found.unit == 'um' else 'pixels'})",
        "exponent of ξ": with_error(found.growth_exponent.value, found.growth_exponent.error) + fitted,
        "exponent of ρ": with_error(found.interface_exponent.value, found.interface_exponent.error) + fitted,
        "tail exponent": with_error(tail.value, tail.error) + f", at t = {found.tail_time:g}" * (found.tail_time > 0),
    }
    heading = f"{found.name}, {len(found.times):,} frames: yellow is {found.yellow_is}, and blue is {found.blue_is}."
    return "\n".join([heading, *(f"  {name:<19}{text}" for name, text in lines.items())])
