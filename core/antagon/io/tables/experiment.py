"""Reads an experiment's table: yellow's share, or the size of an inoculum, for each replica against time."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from antagon.errors import InputError
from antagon.io.tables import headings
from antagon.io.tables.grid import Grid, Numbers, Place, read_grids
from antagon.io.tables.layout import Series, TimeAxis, find_series, find_times, time_axes

# Older workbooks count, so that the user is told to save them again.
_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_CHOICES = {
    "kind": ("shares", "areas", "radii", "diameters"),
    "layout": ("rows", "columns"),
    "decimal": ("point", "comma"),
}
_KIND = "Give --kind shares, --kind areas or --kind radii"
_MAX_VALUES = 10_000_000


@dataclass(frozen=True, eq=False)
class Trajectories:
    kind: Literal["shares", "areas"]
    names: tuple[str, ...]
    times: NDArray[np.float64]
    """Ascending."""
    values: NDArray[np.float64]
    """Replicas × times. Shares run from 0 to 1. A gap is NaN, and an extinct replica is 0."""
    time_unit: str | None = None
    length_unit: str | None = None
    """Areas are in its square."""
    notes: tuple[str, ...] = ()
    """What was left out, converted or assumed."""


def is_table(path: str | os.PathLike[str]) -> bool:
    """Whether the file's name is that of a table, as against a picture or a folder of them."""
    return Path(path).suffix.lower() in _SUFFIXES and not Path(path).is_dir()


def read_experiment(
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    percent: bool | None = None,
) -> Trajectories:
    """Read a wide or a long table, from CSV or xlsx. The options settle what the table leaves open.

    `kind` is what its numbers are: shares, areas, radii or diameters. `layout` is what a replica is: rows or columns.
    `decimal` is point or comma. `sheet` is a name, or a number from 1. `percent` says whether shares run to 100.
    """
    for option, choice in {"kind": kind, "layout": layout, "decimal": decimal}.items():
        if choice is not None and choice not in _CHOICES[option]:
            raise InputError(f"--{option} must be {' or '.join(_CHOICES[option])}, not {choice!r}.")
    notes: list[str] = []
    axes = find_times(_sheet(Path(path), sheet, notes), layout, notes)
    axes.sort(key=lambda axis: headings.time_unit(f"{axis.heading} {axis.cells[0]}") not in headings.SECONDS)
    axis, grid = axes[0], axes[0].grid
    series = find_series(axes, kind, notes)
    rows = sorted({row for one in series for row in one.rows})
    cells = _measurements(grid, series)
    digits = [((row, axis.column), text) for row in rows for text, _ in headings.moment(grid[row, axis.column])]
    numbers = Numbers(grid, [*digits, *((place, text) for place, (text, _) in cells.items())], decimal)
    time_of, time_unit = _times(axis, rows, numbers, notes)
    _check_other_times(axes, time_of, numbers, notes)

    about = _about(axis, rows)
    # All that is said of each cell. A time may say something too, as in "Area at 12 h (mm²)".
    said = {
        place: f"{one.heading} | {grid[row, axis.column]} | {cells[place][1]}"
        for one in series
        for row in one.rows
        if (place := (row, one.column)) in cells
    }
    read = {place: numbers.read(place, text) for place, (text, _) in cells.items()}
    if negative := next((place for place, number in read.items() if number < 0), None):
        raise grid.fault(negative, "is below zero. Write 0 for an extinct replica, and leave a gap empty.")
    kind = _kind(grid, read, set(said.values()), about, kind, percent, notes)
    length_unit = None
    if kind == "shares":
        read = _shares(grid, read, said, about, percent)
    else:
        read, length_unit = _areas(grid, read, said, about, kind, notes)

    times = sorted(set(time_of.values()))
    values = _arranged(axis, series, time_of, times, read)
    names = tuple(one.name for one in series)
    if kind == "shares":
        _check_strain(grid, series, values, notes)
    _carry_extinction(values, names, notes)
    result: Literal["shares", "areas"] = "shares" if kind == "shares" else "areas"
    return Trajectories(result, names, np.array(times), values, time_unit, length_unit, tuple(notes))


def _sheet(path: Path, sheet: str | int | None, notes: list[str]) -> Grid:
    grids = read_grids(path)
    listed = ", ".join(map(repr, grids))
    if not any(grid.rows for grid in grids.values()):
        raise InputError(f"{path} is empty. Give a table of shares or areas against time.")
    if sheet is not None:
        if "" in grids:
            raise InputError(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.")
        known = {str(number): grid for number, grid in enumerate(grids.values(), 1)}
        known |= {name.casefold().strip(): grid for name, grid in grids.items()}
        if (name := str(sheet).casefold().strip()) not in known:
            raise InputError(f"{path} has no sheet {sheet!r} with cells. Give --sheet with one of {listed}.")
        return known[name]
    if len(grids) == 1:
        return next(iter(grids.values()))
    timed = [name for name, grid in grids.items() if time_axes(grid) or time_axes(grid.transpose())]
    if len(timed) != 1:
        raise InputError(f"{path} has the sheets {listed}. Choose one with --sheet.")
    notes.append(f"Read the sheet {timed[0]!r}, the only one with labelled times.")
    return grids[timed[0]]


def _measurements(grid: Grid, series: list[Series]) -> dict[Place, tuple[str, str]]:
    """The digits and the unit of each cell that is no gap."""
    cells = {}
    for place in ((row, one.column) for one in series for row in one.rows):
        if found := ("0", "") if headings.is_extinct(grid[place]) else headings.measurement(grid[place]):
            cells[place] = found
        elif not headings.is_gap(grid[place]):
            formula = "Open the table in a spreadsheet and save it, which computes its formulas."
            fix = formula if grid[place].startswith("=") else "Mend it, or leave it empty for a gap."
            raise grid.fault(place, f"is not a number. {fix}")
    if not cells:
        raise InputError(f"{grid.source} has no measurements. Give each replica's own shares or areas.")
    return cells


def _about(axis: TimeAxis, rows: list[int]) -> str:
    """The titles, and what else stands before the first measurement and is not a replica's own."""
    grid = axis.grid
    lines = grid.transpose().rows[: axis.column] if grid.transposed else grid.rows[: axis.top]
    titles = [" ".join(dict.fromkeys(filter(None, cells))) for cells in lines if len(set(cells) - {""}) <= 2]
    return " | ".join([*titles, grid[axis.top, axis.column] if axis.top not in rows else ""])


def _times(axis: TimeAxis, rows: list[int], numbers: Numbers, notes: list[str]) -> tuple[dict[int, float], str | None]:
    """The time of each row, and the unit: the largest that the table uses."""
    grid = axis.grid
    parts = {row: headings.moment(grid[row, axis.column]) for row in rows}
    written = {unit for found in parts.values() for _, unit in found if unit}
    default = headings.time_unit(axis.heading) or (next(iter(written)) if len(written) == 1 else None)
    units = written | {default} if default else written
    if len(units) > 1 and not units <= headings.SECONDS.keys():
        raise InputError(f"{grid.source} has times in {' and in '.join(sorted(units))}. Write them in one unit.")
    common = max(units, key=lambda unit: headings.SECONDS.get(unit, 1), default=None)
    if len(units) > 1:
        notes.append(f"Times were converted to {common}.")
    times = {}
    for row, found in parts.items():
        total = 0.0
        for text, unit in found:
            number = numbers.read((row, axis.column), text)
            if number and units and not (unit or default):
                raise grid.fault((row, axis.column), "has no unit, and the other times have several. Add its unit.")
            total += number * headings.SECONDS.get(unit or default or "", 1)
        times[row] = float(f"{total / headings.SECONDS.get(common or '', 1):.14g}")  # so that 6 min is 0.1 h
    return times, common


def _check_other_times(axes: list[TimeAxis], times: dict[int, float], numbers: Numbers, notes: list[str]) -> None:
    """A second column of times may repeat the first, or count it in another unit."""
    first, grid = axes[0], axes[0].grid
    for axis in axes[1:]:
        rows = [row for row in times if headings.moment(grid[row, axis.column])]
        other, _ = _times(axis, rows, numbers, [])
        pairs = np.array([(times[row], other[row]) for row in rows]).reshape(-1, 2)
        if np.array_equal(*pairs.T):
            continue
        in_step = np.ptp(pairs, axis=0).all() and np.corrcoef(pairs.T)[0, 1] > 0.999
        if axis.heading == first.heading or not in_step:
            raise InputError(
                f"{grid.source} has different times in {grid.column_name(first.column)} and in "
                f"{grid.column_name(axis.column)}. Keep one, with the time since the start."
            )
        notes.append(f"The times are those of {grid.column_name(first.column)}, not {grid.column_name(axis.column)}.")


def _kind(
    grid: Grid,
    read: dict[Place, float],
    said: set[str],
    about: str,
    given: str | None,
    percent: bool | None,
    notes: list[str],
) -> str:
    own = {kind for heading in said for kind in headings.kinds(heading)}
    named = own or headings.kinds(about)
    if len(own) > 1 and len({frozenset(headings.kinds(heading)) for heading in said}) > 1:
        raise InputError(f"{grid.source} mixes {' and '.join(sorted(own))}. Give each its own table.")
    if given and given != "shares" and len(own) == 1 and own != {"shares"}:
        kind = own.pop()  # all sizes become areas, and the heading knows which these are
        if kind != given:
            notes.append(f"Read as {kind}, as the headings say, and not as {given}. If they are wrong, mend them.")
    elif given:
        kind = given
        if own - {given}:
            notes.append(f"Read as {given}, though the headings speak of {' and '.join(sorted(own))}.")
    elif len(named) == 1:
        kind = named.pop()
    elif named:
        raise InputError(f"{grid.source} speaks of {' and of '.join(sorted(named))}. {_KIND}.")
    elif any(map(headings.length_unit, [*said, about])):
        raise InputError(f"{grid.source} has lengths. Give --kind radii, --kind diameters or --kind areas.")
    elif percent:
        kind = "shares"
    elif max(read.values()) <= 1:
        kind = "shares"
        notes.append("The numbers were taken as shares, since all lie from 0 to 1. If they are sizes, give --kind.")
    else:
        raise grid.fault(
            max(read, key=read.__getitem__),
            "is above 1, and no heading says what was measured. Give --kind areas or --kind radii, or --percent for "
            "shares in percent.",
        )
    if percent and kind != "shares":
        raise InputError(f"--percent is for shares, and {grid.source} has {kind}. Leave it out, or give --kind shares.")
    return kind


def _shares(
    grid: Grid, read: dict[Place, float], said: dict[Place, str], about: str, percent: bool | None
) -> dict[Place, float]:
    signed = {place for place in read if grid[place].endswith("%")}
    bare = [place for place in read if place not in signed and read[place]]
    if percent is None and bare:
        says = {heading: headings.says_percent(f"{heading} | {about}") for heading in set(said.values())}
        largest = max(bare, key=read.__getitem__)
        percent = says[said[largest]]
        odd = next((place for place in bare if says[said[place]] != percent), None)
        if odd or percent != (read[largest] > 1) or (signed and not percent):
            raise grid.fault(
                odd or largest,
                "could be a percentage or a share of 1. Mend it, or give --percent or --no-percent.",
            )
    shares = {place: number / 100 if percent or place in signed else number for place, number in read.items()}
    if above := next((place for place, share in shares.items() if share > 1), None):
        raise grid.fault(above, "is more than the whole. Mend it, or check --kind and --percent.")
    return shares


def _areas(
    grid: Grid, read: dict[Place, float], said: dict[Place, str], about: str, kind: str, notes: list[str]
) -> tuple[dict[Place, float], str | None]:
    # The unit nearest to the number counts: the cell's own, and then the lowest heading's.
    unit_of = {
        heading: next(filter(None, map(headings.length_unit, reversed(f"{about}|{heading}".split("|")))), None)
        for heading in set(said.values())
    }
    units = {unit for unit in unit_of.values() if unit}
    common = max(units, key=lambda unit: headings.METRES.get(unit, 0), default=None)
    scales = dict.fromkeys(unit_of, 1.0)
    if len(units) > 1:
        for place, heading in said.items():
            if read[place] and unit_of[heading] not in headings.METRES:
                raise grid.fault(place, f"cannot be converted to {common}, as other sizes are. Give all in one unit.")
        scales = {
            heading: headings.METRES.get(unit or "", 0) / headings.METRES[common or ""]
            for heading, unit in unit_of.items()
        }
        notes.append(f"Lengths were converted to {common}.")
    if kind == "areas":
        return {place: number * scales[said[place]] ** 2 for place, number in read.items()}, common
    notes.append(f"The {kind} were turned into the areas of discs.")
    to_radius = 0.5 if kind == "diameters" else 1
    return {place: math.pi * (to_radius * number * scales[said[place]]) ** 2 for place, number in read.items()}, common


def _arranged(
    axis: TimeAxis, series: list[Series], time_of: dict[int, float], times: list[float], read: dict[Place, float]
) -> NDArray[np.float64]:
    if len(times) < 2 or len(series) * len(times) > _MAX_VALUES:
        raise InputError(
            f"{axis.grid.source} has {len(series):,} replicas at {len(times):,} times. Give two or more times, "
            "which the replicas share."
        )
    index = {time: place for place, time in enumerate(times)}
    values = np.full((len(series), len(times)), np.nan)
    for replica, one in enumerate(series):
        seen: dict[float, int] = {}
        for row in one.rows:
            if (earlier := seen.setdefault(time_of[row], row)) != row:
                raise axis.grid.fault(
                    (row, axis.column),
                    f"repeats the time of {axis.grid.row_name(earlier)} for the replica {one.name[:40]!r}. Remove one, "
                    "or name their replicas apart.",
                )
            values[replica, index[time_of[row]]] = read.get((row, one.column), np.nan)
    return values


def _check_strain(grid: Grid, series: list[Series], values: NDArray[np.float64], notes: list[str]) -> None:
    """The shares of both strains would pass for twice as many replicas."""
    half = len(values) // 2
    for one, other in (values[::2], values[1::2]), (values[:half], values[half:]):
        if (
            one.shape == other.shape
            and (sums := (one + other)[(one > 0) & (one < 1) & (other > 0)]).size > 1
            and np.allclose(sums, 1)
        ):
            raise InputError(f"{grid.source} has shares that add up to 1 in pairs. Keep those of one strain.")
    if any("blue" in one.heading.casefold() for one in series):
        notes.append("A heading speaks of blue, but the strain whose share is given is called yellow here.")


def _carry_extinction(values: NDArray[np.float64], names: tuple[str, ...], notes: list[str]) -> None:
    """People stop measuring what has died, so the gaps after a last 0 are zeros."""
    revived = []
    for name, row in zip(names, values, strict=True):
        zeros, alive = np.flatnonzero(row == 0), np.flatnonzero(row > 0)
        last_alive = alive[-1] if alive.size else -1
        if (final := zeros[zeros > last_alive]).size:
            row[final[0] :] = 0
        if zeros.size and zeros[0] < last_alive:
            revived.append(name)
    if revived:
        notes.append(f"Some replicas rise again from 0: {', '.join(revived[:5])}. If a 0 means a gap, leave it empty.")
