"""Telling a table from a time-lapse, and handing each to its fit."""

import os
from dataclasses import replace
from typing import Any

from antagon.errors import InputError
from antagon.io.tables.experiment import is_table, read_experiment
from antagon.locations import user_path
from antagon.progress import Progress, silent
from antagon.studies.inference.areas import from_areas
from antagon.studies.inference.matching import matching_demes
from antagon.studies.inference.result import Inference
from antagon.studies.inference.shares import from_shares


def infer(
    source: str | os.PathLike[str],
    *,
    kind: str | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    percent: bool | None = None,
    pixel_size: float | None = None,
    interval: float | str | None = None,
    channels: str | None = None,
    threshold: float | None = None,
    swap: bool = False,
    progress: Progress = silent,
) -> Inference:
    """Fit the model to a table of well-mixed shares, a table of inoculum areas, or a time-lapse.

    Where a table is ambiguous, give its `kind` ("shares", "areas", "radii" or "diameters"), its `layout` (whether
    replicas are "rows" or "columns"), its `decimal` ("point" or "comma"), its `sheet`, or whether shares are in
    `percent`.

    A time-lapse is a stack, or a folder of numbered pictures. `pixel_size` is in µm, `interval` is the time between
    frames, such as "10 min", and `channels`, `threshold` and `swap` are as for `analyze`.

    Raises `InputError`, naming the option that settles what is ambiguous.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give the path of a table or a time-lapse, not {source!r:.60}.")
    path = user_path(source)
    of_table: dict[str, Any] = {"kind": kind, "layout": layout, "decimal": decimal, "sheet": sheet, "percent": percent}
    of_pictures: dict[str, Any] = {
        "pixel_size": pixel_size,
        "interval": interval,
        "channels": channels,
        "threshold": threshold,
    }
    if is_table(path):
        _refuse(of_pictures | {"swap": swap or None}, f"a time-lapse, and {path} is a table")
        table = read_experiment(path, **of_table)
        progress("Fitting", 0, 0)
        if table.kind == "shares":
            found = from_shares(table.times, table.values, table.time_unit)
        else:
            found = from_areas(table.times, table.values, table.time_unit, table.length_unit)
        found = replace(found, notes=(*table.notes, *found.notes))
    else:
        # Tables need not wait for the image libraries.
        from antagon.studies.borders import border_motion
        from antagon.studies.inference.time_lapse import from_borders

        _refuse(of_table, f"a CSV or xlsx table, and {path} is not one")
        found = from_borders(border_motion(path, **of_pictures, swap=swap, progress=progress))
    scenario, scenario_notes = matching_demes(found)
    notes = found.notes if scenario else (*found.notes, *scenario_notes)
    return replace(found, name=path.name, notes=notes, scenario=scenario, scenario_notes=scenario_notes)


def _refuse(options: dict[str, Any], purpose: str) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} is for {purpose}. Leave it out.")
