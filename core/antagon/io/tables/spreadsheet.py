"""Tables that have been through a spreadsheet: where the header is, what parts the cells, and how numbers look."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from itertools import islice

from antagon.errors import InputError
from antagon.io.text import SHEET_BREAK
from antagon.model.numerals import plain

_DELIMITERS = ",;\t| "
_MAX_ROWS_ABOVE_HEADER = 100
_DECIMAL = re.compile(r"[-+]?(\d++\.?\d*+|\.\d+)([eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<by>[,. '’])\d{3}((?P=by)\d{3})*(?P<decimals>(?!(?P=by))[.,]0*)?")

Rows = Iterator[tuple[int, list[str]]]


def records(
    text: str, source: str, column_of: Callable[[str], str], required: Collection[str], wanted: Collection[str]
) -> dict[int, dict[str, str]]:
    """The `wanted` cells of each row, by its line. The header is the row that names most of the `required` columns."""

    def score(row: tuple[int, list[str]]) -> int:
        return len(set(map(column_of, row[1])) & set(required))

    # Trying each delimiter also steps over a title and a `sep=` line.
    sheets = text.split(SHEET_BREAK)
    tops = [
        (row, by, index)
        for index, sheet in enumerate(sheets)
        for by in _DELIMITERS
        for row in islice(_rows(sheet, by, source), _MAX_ROWS_ABOVE_HEADER)
    ]
    if not tops:
        return {}
    if len({index for row, _, index in tops if score(row) == len(required)}) > 1:
        raise InputError(f"{source} has such a table on several sheets. Save the one that you mean as CSV.")
    (first, headings), delimiter, index = max(tops, key=lambda top: score(top[0]))
    header = list(map(column_of, headings))
    if missing := [name for name in required if name not in header]:
        raise InputError(
            f"{source} has no column {', '.join(missing)}: line {first} has {', '.join(headings)[:120]!r}. "
            f"Name the columns {', '.join(required)} in one row."
        )
    if twice := [name for name in wanted if header.count(name) > 1]:
        raise InputError(f"{source}, line {first}: two columns are named {twice[0]}. Rename or remove one.")
    places = {name: header.index(name) for name in wanted if name in header}
    found = {}
    for line, cells in _rows(sheets[index], delimiter, source):
        if line <= first or cells == headings or cells[0].startswith("#"):
            continue
        if len(cells) <= max(places.values()) or any(cells[len(header) :]):
            cause = " A decimal comma may have split a number." * (delimiter == "," and len(cells) > len(header))
            raise InputError(
                f"{source}, line {line}: it has {len(cells)} cells and the header {len(header)}.{cause} "
                "Mend or remove it."
            )
        found[line] = {name: cells[place] for name, place in places.items()}
    return found


def split(text: str, source: str, is_datum: Callable[[str], object]) -> tuple[dict[int, list[str]], str]:
    """The cells of each line, and the delimiter: the one that leaves the most data whole."""

    def score(delimiter: str) -> int:
        rows = islice(_rows(text, delimiter, source), 2 * _MAX_ROWS_ABOVE_HEADER)
        return sum(bool(is_datum(cell)) for _, cells in rows if len(cells) > 1 for cell in cells)

    # Commas and spaces also stand inside cells, so they lose a tie, and spaces part cells only if nothing else does.
    scores = {delimiter: score(delimiter) for delimiter in "\t;|, "}
    scores[" "] //= 3
    delimiter = max(scores, key=scores.__getitem__)
    return dict(_rows(text, delimiter, source)), delimiter


def small_number(column: str, cell: str) -> float:
    """A number known to be below a thousand, so that a comma or a point can only be its decimal mark."""
    text = cell.replace(",", ".").removesuffix("%").strip()
    if not _DECIMAL.fullmatch(text):
        raise _no_number(column, cell)
    return float(Decimal(text).scaleb(-2 * cell.endswith("%")))


def count(column: str, cell: str, decimal_marks: Collection[str]) -> float:
    """A number that should be whole. `decimal_marks` are those that the table's other columns use."""
    if grouped := _GROUPED.fullmatch(cell):
        by = grouped["by"]
        could_be_decimal = by in ",." and cell.count(by) == 1 and not grouped["decimals"]
        if could_be_decimal and (by in decimal_marks or (cell.endswith("000") and not decimal_marks)):
            if len(decimal_marks) != 1 or not cell.endswith("000"):
                raise InputError(
                    f"{column} is {cell!r}, where {by!r} could mark decimals or thousands. Write it in digits alone."
                )
        else:
            return float(cell.removesuffix(grouped["decimals"] or "").replace(by, ""))
    if not _DECIMAL.fullmatch(text := cell.replace(",", ".")):
        raise _no_number(column, cell)
    _, digits, last_place = Decimal(text).as_tuple()
    if "E+" in cell and int(last_place) > 0 and any(digits[2:]):
        raise InputError(
            f"{column} is {cell[:40]!r}, which a spreadsheet has probably rounded. Format the column as whole numbers "
            "and save it again, or give the original table."
        )
    return float(text)


def _no_number(column: str, cell: str) -> InputError:
    return InputError(
        f"{column} must be a number, not {cell[:40]!r}. If a spreadsheet made it a date or an error, type the number "
        "again, or give the original table."
    )


def _rows(text: str, delimiter: str, source: str) -> Rows:
    """The rows that are not empty, each with its line."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if len(row) == 1 and "\n" not in row[0]:
                # A table that was opened with the wrong delimiter is saved with each row as one quoted cell.
                row = next(csv.reader(row, delimiter=delimiter))
            # An apostrophe is how a spreadsheet is told to keep a cell as text.
            cells = [plain(cell).strip("'") for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error:
        raise InputError(
            f"{source}, line {reader.line_num}: a cell is far too long. Look for a quote that is not closed."
        ) from None
