"""A table's cells with their places, from a CSV file or from each sheet of a workbook."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from antagon.errors import InputError
from antagon.io.tables import headings, spreadsheet
from antagon.io.text import TABLE, as_text, read_content
from antagon.io.workbook import Stored, is_workbook, read_sheets
from antagon.model.numerals import as_decimal, as_grouped

_MAX_MEGABYTES = 10
_MAX_CELLS = 2_000_000
_FIX = "Give a CSV or xlsx table of shares or areas against time."

Place = tuple[int, int]


@dataclass(frozen=True)
class Grid:
    source: str
    rows: list[list[str]]
    """All of one length, and none empty."""
    lines: list[int]
    """The number of each of the file's rows."""
    delimiter: str = ""
    transposed: bool = False

    def __getitem__(self, place: Place) -> str:
        return self.rows[place[0]][place[1]]

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def transpose(self) -> "Grid":
        return replace(self, rows=list(map(list, zip(*self.rows, strict=True))), transposed=not self.transposed)

    def row_name(self, row: int) -> str:
        """As the file has it, whichever way the grid is turned."""
        return f"column {row + 1}" if self.transposed else f"row {self.lines[row]}"

    def column_name(self, column: int) -> str:
        return f"row {self.lines[column]}" if self.transposed else f"column {column + 1}"

    def fault(self, place: Place, problem: str) -> InputError:
        column, row = sorted([self.row_name(place[0]), self.column_name(place[1])])
        cell = repr(self[place][:40]) if self[place] else "the empty cell"
        return InputError(f"{self.source}, {row}, {column}: {cell} {problem}")


def read_grids(path: Path) -> dict[str, Grid]:
    """By the sheet's name, which is empty for a text file."""
    content = read_content(path, TABLE, _MAX_MEGABYTES, _FIX)
    if is_workbook(content):
        sheets = read_sheets(content, path)
        return {name: _grid(f"{path}, sheet {name!r}", dict(enumerate(rows, 1)), "") for name, rows in sheets.items()}
    text = as_text(content, path, TABLE, _FIX)
    lines, delimiter = spreadsheet.split(text, str(path), headings.measurement)
    return {"": _grid(str(path), lines, delimiter)}


def _grid(source: str, lines: dict[int, list[str]], delimiter: str) -> Grid:
    if delimiter == " ":  # numpy begins a header with "# ", which is no column
        lines = {line: cells[cells[0] == "#" :] for line, cells in lines.items()}
    lines = {line: cells for line, cells in lines.items() if any(cells)}
    width = max(map(len, lines.values()), default=0)
    if width * len(lines) > _MAX_CELLS:
        raise InputError(f"{source} has over {_MAX_CELLS:,} cells. {_FIX}")
    return Grid(source, [cells + [""] * (width - len(cells)) for cells in lines.values()], list(lines), delimiter)


class Numbers:
    """Reads digits by the table's decimal mark: the one given, or else the one that its clear numbers use."""

    def __init__(self, grid: Grid, digits: Iterable[tuple[Place, str]], decimal: str | None) -> None:
        self._grid = grid
        self._given = {"point": ".", "comma": ",", None: None}[decimal]
        typed = {text for place, text in digits if not isinstance(grid[place], Stored)}
        self._marks = {next(iter(found)) for found in map(_readings, typed) if len(found) == 1}
        # 1.234 is what it seems, unless the table looks continental or holds hundreds that it could follow on from.
        hundreds = any(len(text) == 3 and text.isdigit() for text in typed)
        if not (self._marks or hundreds or grid.delimiter == ";" or any("," in text for text in typed)):
            self._marks = {"."}

    def read(self, place: Place, digits: str) -> float:
        if isinstance(self._grid[place], Stored):
            return float(digits)
        found = _readings(digits)
        if self._given:
            found = {mark: number for mark, number in found.items() if mark == self._given}
        elif len(self._marks) == 1:
            found = {mark: number for mark, number in found.items() if mark in self._marks}
        numbers = set(found.values())
        if len(numbers) > 1:
            raise self._grid.fault(
                place, "could have a decimal mark or a mark between thousands. Give --decimal point or --decimal comma."
            )
        if not numbers or abs(number := numbers.pop()) > 1e100:
            fix = "Mend it, or check --decimal." if self._given else "Mend it."
            raise self._grid.fault(place, f"is not a number that can be read. {fix}")
        return number


def _readings(digits: str) -> dict[str, float]:
    """The number under each decimal mark that it could have been written with."""
    found = {}
    for mark, other in (".,", ",."):
        number = None if other in digits else as_decimal(digits)
        grouped = as_grouped(digits)
        if number is None and (
            digits.rfind(mark) > digits.rfind(other) if isinstance(grouped, float) else mark not in digits
        ):
            number = grouped
        if number is not None:
            found[mark] = float(number)
    return found
