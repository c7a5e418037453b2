"""The cells of an xlsx workbook, as text."""

import datetime
import io
import re
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path
from typing import Any

from antagon.errors import InputError
from antagon.model.numerals import plain

_MAX_UNPACKED_BYTES = 100 << 20
_MAX_CELLS = 2_000_000


class Stored(str):
    """A cell that the workbook holds as a number, so that its point is a decimal point in any language."""


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in content


def read_sheets(content: bytes, path: Path) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet that is not empty. A merged heading stands in each of its cells."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise ValueError("it is too large")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it drops
            books = [openpyxl.load_workbook(io.BytesIO(content), data_only=values) for values in (True, False)]
        sheets = {
            sheet.title: _rows(sheet, books[1][sheet.title])
            for sheet in books[0].worksheets
            if sheet.sheet_state == "visible"
        }
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"Cannot read the workbook {path}: {str(error)[:120]}. Save it again, or save the sheet as CSV."
        ) from None
    return {name: rows for name, rows in sheets.items() if rows}


def _rows(sheet: Any, formulas: Any) -> list[list[str]]:
    # Formatting alone can stretch a sheet to a million rows, which `iter_rows` would fill with cells.
    cells = {place: _text(cell) for place, cell in sheet._cells.items() if cell.value is not None}
    for place, cell in formulas._cells.items():
        # A formula that no spreadsheet has computed is no gap. One that gave "" has the type of text.
        if cell.data_type == "f" and place not in cells and sheet.cell(*place).data_type == "n":
            cells[place] = str(cell.value)
    if not cells:
        return []
    height, width = (max(places) for places in zip(*cells, strict=True))
    if height * width > _MAX_CELLS:
        raise ValueError(f"the sheet {sheet.title!r} has over {_MAX_CELLS:,} cells")
    for merged in sheet.merged_cells.ranges:
        first = cells.get((merged.min_row, merged.min_col), "")
        if not isinstance(first, Stored):  # a measurement counts once
            cells.update(dict.fromkeys(merged.cells, first))
    return [[cells.get((row, column), "") for column in range(1, width + 1)] for row in range(1, height + 1)]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return " ".join(plain(str(value)).strip("'").split())
    # A sign in quotes or after a backslash is only shown: it does not multiply by a hundred.
    shown = cell.number_format
    if "%" in shown:
        places = 0 if re.search(r'(" ?|\\)%', shown) else 2
        return Stored(f"{Decimal(repr(value)).scaleb(places):f}%")
    return Stored(repr(value).removesuffix(".0"))
