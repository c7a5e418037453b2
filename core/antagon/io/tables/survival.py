"""Reads survival.csv, as written or as a spreadsheet saved it again."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from antagon.errors import InputError
from antagon.geometry import GEOMETRIES
from antagon.io.tables import spreadsheet
from antagon.io.text import canonical_name, read_text
from antagon.model.limits import MAX_RADIUS, MAX_SIDE

_REQUIRED = ("sigma", "delta", "runs", "survived")
_COUNTS = ("runs", "survived", "undecided")
# Past these, a number has lost its decimal mark or become a date's serial number.
_BOUNDS = {"sigma": 10, "delta": 10, "initial_radius": 2 * MAX_RADIUS, "final_radius": 2 * MAX_RADIUS}
_ESTIMATES = ("probability", "ci_low")
"""Read only where there is no count."""
_ONLY_IN_TIMES = "extinction_count"
_COLUMNS = ("geometry", "start", "disc_radius", "win_fraction", "size", _ONLY_IN_TIMES, *_BOUNDS, *_COUNTS, *_ESTIMATES)
# ó and ä are the bytes of σ and δ in the Greek code page.
_OTHER_HEADINGS = {"ó": "sigma", "ä": "delta", "r0": "initial_radius", "r₀": "initial_radius"}
_BLANKS = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")
_MAX_MEGABYTES = 50
_MEND = "Give the survival.csv of `antagon survival`, or save the sheet as CSV."
_LARGEST = 1e18


@dataclass(frozen=True)
class SurvivalRow:
    geometry: str
    sigma: float
    delta: float
    initial_radius: float | None
    final_radius: float | None
    start: str
    runs: int
    survived: int | None
    """None if the row gives no count."""
    undecided: int
    probability: float | None = None
    ci_low: float | None = None
    """With `probability`, in place of the count: what splitting found, if it found more than an upper limit."""
    winning_cells: int | None = None
    """The cells that a clone had to reach, under a win fraction."""
    shorter_side: int | None = None
    """Of the lattice, under a win fraction."""


def read_survival_table(path: Path) -> list[SurvivalRow]:
    text = read_text(path, "CSV table", _MAX_MEGABYTES, _MEND)
    records = spreadsheet.records(text, str(path), _column, _REQUIRED, _COLUMNS)
    marks = {mark for cells in records.values() for name in _BOUNDS for mark in ".," if mark in cells.get(name, "")}
    rows = []
    for line, cells in records.items():
        _refuse_times(cells, str(path))
        if cells.get("survived", "").lower() not in _BLANKS:
            cells = {column: cell for column, cell in cells.items() if column not in _ESTIMATES}
        try:
            rows.append(_row({column: _value(column, cell, marks) for column, cell in cells.items()}))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return _not_empty(rows, str(path))


def survival_rows(records: Iterable[Mapping[str, Any]], source: str = "The table") -> list[SurvivalRow]:
    """Check records that have survival.csv's columns, as text or as numbers. Other columns are ignored."""
    rows = []
    for index, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"{source}, row {index}: give a result of `survival`, or a mapping of its columns.")
        _refuse_times(record, source)
        if missing := [name for name in _REQUIRED if name not in record]:
            raise InputError(
                f"{source} has no column {', '.join(missing)}. A survival table needs {', '.join(_REQUIRED)}, "
                "as `antagon survival` writes them."
            )
        try:
            rows.append(_row(record))
        except InputError as error:
            raise InputError(f"{source}, row {index}: {error}") from None
    return _not_empty(rows, source)


def _refuse_times(record: Mapping[str, Any], source: str) -> None:
    if _ONLY_IN_TIMES in record:
        raise InputError(
            f"{source} is from `antagon times`, which counts the clones that fill a small lattice. The theory is for "
            "an unbounded one: give the survival.csv of `antagon survival`."
        )


def _not_empty(rows: list[SurvivalRow], source: str) -> list[SurvivalRow]:
    if not rows:
        raise InputError(f"{source} has no rows. Make a table with `antagon survival`.")
    return rows


def _column(heading: str) -> str:
    name = canonical_name(re.sub(r"\([^()]*\)$", "", heading))  # less a unit or a symbol in brackets
    return _OTHER_HEADINGS.get(name, name)


def _value(column: str, cell: str, decimal_marks: set[str]) -> str | float | None:
    if cell.lower() in _BLANKS:
        return None
    if column == "geometry" and cell.lower() not in GEOMETRIES:
        raise InputError(f"geometry must be {' or '.join(GEOMETRIES)}, not {cell[:40]!r}. Mend or remove the row.")
    if column in ("geometry", "start", "size"):
        return cell
    if column in _COUNTS:
        return spreadsheet.count(column, cell, decimal_marks)
    number = spreadsheet.small_number(column, cell)
    if abs(number) > _BOUNDS.get(column, math.inf):
        raise InputError(
            f"{column} is {cell[:40]!r}, which is far too large. A spreadsheet may have dropped its decimal mark or "
            "made it a date: type the number again, or give the original table."
        )
    return number


def _row(record: Mapping[str, Any]) -> SurvivalRow:
    sigma, delta, runs = _number(record, "sigma"), _number(record, "delta"), _count(record, "runs")
    if sigma is None or delta is None or runs is None:
        empty = "sigma" if sigma is None else "delta" if delta is None else "runs"
        raise InputError(f"sigma, delta and runs must each be a number, and {empty} has none. Mend or remove the row.")
    survived, undecided = _count(record, "survived"), _count(record, "undecided") or 0
    if (survived or 0) + undecided > runs:
        raise InputError(f"survived and undecided add up to more than the {runs:,} runs.")
    radius = _number(record, "initial_radius")
    geometry = _word(record, "geometry") or ("flat" if radius is None else "sphere")
    if not (geometry in GEOMETRIES and GEOMETRIES[geometry].grows):
        radius = None
    elif radius is None or radius <= 0:
        raise InputError("a tumor needs an initial_radius above 0.")
    start = _word(record, "start") or ("disc" if _number(record, "disc_radius") else "single")
    estimate = _estimate(record) if survived is None else (None, None)
    radii = radius, _number(record, "final_radius")
    return SurvivalRow(geometry, sigma, delta, *radii, start, runs, survived, undecided, *estimate, *_win(record))


def _win(record: Mapping[str, Any]) -> tuple[int | None, int | None]:
    """The winning number of cells, and the lattice's shorter side."""
    if (fraction := _number(record, "win_fraction")) is None:
        return None, None
    size = str(record.get("size") or "")
    # A spreadsheet may group the thousands of a side, and a data frame gives it as 64.0.
    digits = re.sub(r"\s|[.,'’](?=\d{3}(?!\d))|[.,]0{1,2}$", "", size[:40])
    found = re.fullmatch(r"(\d+)(?:[xX×](\d+))?", digits)
    width, height = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
    if not (0 < fraction <= 1 and 0 < min(width, height) <= max(width, height) <= MAX_SIDE):
        raise InputError(
            f"a win_fraction must be above 0 and at most 1, and needs the lattice's size, as N or WxH. They are "
            f"{fraction:g} and {size[:40]!r}."
        )
    return math.ceil(round(fraction * width * height, 6)), min(width, height)


def _estimate(record: Mapping[str, Any]) -> tuple[float | None, float | None]:
    probability, low = (_number(record, column) for column in _ESTIMATES)
    if not probability or low is None:
        return None, None
    if not 0 < low < probability <= 1:
        raise InputError(
            f"with no count, ci_low must lie between 0 and probability, which is at most 1. They are {low:g} and "
            f"{probability:g}. If a spreadsheet rounded them, give the original table."
        )
    return probability, low


def _word(record: Mapping[str, Any], column: str) -> str:
    value = record.get(column)
    return value.strip().lower() if isinstance(value, str) else ""


def _number(record: Mapping[str, Any], column: str) -> float | None:
    """None for an empty cell, which a data frame gives as NaN."""
    value = record.get(column)
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.inf
    if abs(number) > _LARGEST:
        raise InputError(f"{column} must be a number within ±{_LARGEST:g}, not {str(value)[:40]!r}.")
    return None if math.isnan(number) else number


def _count(record: Mapping[str, Any], column: str) -> int | None:
    number = _number(record, column)
    if number is not None and (number < 0 or number % 1):
        raise InputError(f"{column} must be a whole number from 0, not {number:g}.")
    return None if number is None else int(number)
