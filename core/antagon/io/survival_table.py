"""Reads survival.csv."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from antagon.errors import InputError

_REQUIRED = ("sigma", "delta", "runs", "survived")
_MOST_BYTES = 50_000_000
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


def read_survival_table(path: Path) -> list[SurvivalRow]:
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        reason = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{path} cannot be read: {reason}. Give the survival.csv of `antagon survival`.") from None
    if len(content) > _MOST_BYTES:
        raise InputError(f"{path} is too large to be a survival table. Give the survival.csv of `antagon survival`.")
    return survival_rows(_decode(content, str(path)), str(path))


def survival_rows(records: Iterable[Mapping[str, Any]], source: str = "The table") -> list[SurvivalRow]:
    """Check records that have survival.csv's columns, as text or as numbers. Other columns are ignored."""
    rows = []
    for index, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(f"{source}, row {index}: give a mapping from survival.csv's columns to their values.")
        if missing := [name for name in _REQUIRED if name not in record]:
            raise InputError(
                f"{source} has no column {', '.join(missing)}. A survival table needs {', '.join(_REQUIRED)}, "
                "as `antagon survival` writes them."
            )
        try:
            rows.append(_row(record))
        except InputError as error:
            raise InputError(f"{source}, row {index}: {error}") from None
    if not rows:
        raise InputError(f"{source} has no rows. Make a table with `antagon survival`.")
    return rows


def _decode(content: bytes, source: str) -> list[dict[str, str]]:
    """From bytes to records of text. All that depends on the encoding and the dialect is here."""
    try:
        header, *lines = [*filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))] or [[]]
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{source} is not a CSV file in UTF-8. Give the survival.csv of `antagon survival`.") from None
    for index, line in enumerate(lines, 1):
        if len(line) != len(header):
            raise InputError(
                f"{source}, row {index}: it has {len(line)} cells and the header {len(header)}. Mend or remove it."
            )
    return [dict(zip(map(str.strip, header), line, strict=True)) for line in lines]


def _row(record: Mapping[str, Any]) -> SurvivalRow:
    sigma, delta, runs = _number(record, "sigma"), _number(record, "delta"), _count(record, "runs")
    if sigma is None or delta is None or runs is None:
        raise InputError("sigma, delta and runs must each be a number.")
    survived, undecided = _count(record, "survived"), _count(record, "undecided") or 0
    if (survived or 0) + undecided > runs:
        raise InputError(f"survived and undecided add up to more than the {runs:,} runs.")
    radius = _number(record, "initial_radius")
    geometry = _word(record, "geometry") or ("flat" if radius is None else "sphere")
    if geometry != "sphere":
        radius = None
    elif radius is None or radius <= 0:
        raise InputError("a sphere needs an initial_radius above 0.")
    start = _word(record, "start") or ("disc" if _number(record, "disc_radius") else "single")
    return SurvivalRow(
        geometry, sigma, delta, radius, _number(record, "final_radius"), start, runs, survived, undecided
    )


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
