"""Where an experiment's table keeps its times, its replicas and its measurements.

Everything here is written for times that run down a column. A replica to a row is the same table, transposed.
"""

from dataclasses import dataclass, field
from itertools import combinations, pairwise

from antagon.errors import InputError
from antagon.io.tables import headings
from antagon.io.tables.grid import Grid
from antagon.io.tables.headings import measurement, moment
from antagon.model.numerals import as_decimal

_LAYOUT = "Give --layout rows if each replica is a row, or --layout columns if each is a column."


@dataclass(frozen=True)
class TimeAxis:
    grid: Grid
    column: int
    first: int
    """The row of the first time."""
    heading: str
    top: int
    """The row of the heading."""

    @property
    def cells(self) -> list[str]:
        return [row[self.column] for row in self.grid.rows[self.first :]]

    def heading_of(self, column: int) -> str:
        return " ".join(dict.fromkeys(row[column] for row in self.grid.rows[self.top : self.first] if row[column]))


@dataclass
class Series:
    name: str
    column: int
    heading: str
    rows: list[int] = field(default_factory=list)


def time_axes(grid: Grid) -> list[TimeAxis]:
    """The columns that their heading or their units show to hold times."""
    axes = []
    for column, cells in enumerate(zip(*grid.rows, strict=True)):
        timed = [row for row, cell in enumerate(cells) if moment(cell)]
        if len({cells[row] for row in timed}) > 1 and (
            axis := _headed(grid, column, timed) or _self_labelled(grid, column, timed)
        ):
            axes.append(axis)
    return [axis for axis in axes if axis.heading != "T"] or axes  # T may be a replica, or a temperature


def _headed(grid: Grid, column: int, timed: list[int]) -> TimeAxis | None:
    """Times under a heading such as "Time (h)"."""
    cells = [row[column] for row in grid.rows]
    for top in (row for row in range(timed[-2]) if headings.names_time(cells[row])):
        first = next(row for row in timed if row > top)
        # A row of measurements whose time is bad must not pass for a part of the header.
        if not grid.transposed and first == top + 2 and _holds_data(grid, top + 1, column):
            first -= 1
        only_unit = all(headings.time_unit(cell) or headings.is_gap(cell) for cell in cells[top + 1 : first])
        if only_unit and not _spans(grid, top, column):
            return TimeAxis(grid, column, first, " ".join(cells[top:first]), top)
    return None


def _holds_data(grid: Grid, row: int, column: int) -> bool:
    """Whether the row has numbers under headings that are whole without them."""
    above = [grid[row - 1, other] for other, cell in enumerate(grid.rows[row]) if measurement(cell)]
    whole = all(above) and len(set(above)) == len(above) and grid[row - 1, column] not in above
    return bool(above) and whole and not headings.names_replica(grid[row, column])


def _self_labelled(grid: Grid, column: int, timed: list[int]) -> TimeAxis | None:
    """Times that have their own units, or a merged heading along their side."""
    span = grid.rows[timed[0] : timed[-1] + 1]
    with_unit = [row for row in timed if moment(grid[row, column])[0][1]]
    if (
        len(with_unit) > 1
        and 2 * len(with_unit) >= len(timed)
        and 2 * len(timed) > sum(bool(row[column]) for row in span)
    ):
        # A title may hold a time too, but stands alone.
        first = next((row for row in timed if len(set(grid.rows[row]) - {""}) > 1), timed[0])
        return TimeAxis(grid, column, first, "", max(first - 1, 0))
    beside = [row[column - 1] for row in span]
    if column and headings.names_time(beside[0]) and set(beside) <= {"", beside[0]}:
        return TimeAxis(grid, column, timed[0], beside[0], max(timed[0] - 1, 0))
    return None


def _spans(grid: Grid, row: int, column: int) -> bool:
    """Whether the cell is a heading merged over a row of times."""
    under = [cell for cell in grid.rows[row + 1][column:] if moment(cell)]
    over = set(grid.rows[row][column : column + len(under)])
    return column > 0 and len(under) > 1 and over <= {"", grid[row, column]} and _ascends(under)


def _ascends(cells: list[str]) -> bool:
    numbers = [as_decimal(moment(cell)[0][0]) or 0 for cell in cells if moment(cell)]
    return all(before < after for before, after in pairwise(numbers))


def _counts(cells: list[str], start: int = 1) -> bool:
    """Whether the numbers among the cells go 1, 2, 3."""
    numbers = [cell for cell in cells if measurement(cell)]
    return len(numbers) > 1 and numbers == [str(start + index) for index in range(len(numbers))]


def _starts_at_zero(axis: TimeAxis) -> bool:
    return any(as_decimal(digits) == 0 for digits, _ in moment(axis.cells[0])) and _ascends(axis.cells)


def _bare_axis(grid: Grid) -> TimeAxis | None:
    """The first column of numbers, under the first row that could name replicas."""
    for column, cells in enumerate(zip(*grid.rows, strict=True)):
        timed = [row for row, cell in enumerate(cells) if moment(cell)]
        if len(timed) > 1:
            top = max(timed[0] - 1, 0)
            return TimeAxis(grid, column, timed[0], "", top)
    return None


def find_times(grid: Grid, layout: str | None, notes: list[str]) -> list[TimeAxis]:
    """The columns of times, of the grid or of its transpose."""
    ways = {"columns": grid, "rows": grid.transpose()}
    marked = {way: axes for way, turned in ways.items() if (axes := time_axes(turned))}
    if len(marked) == 1:
        ((way, axes),) = marked.items()
        if layout in (None, way) or len(set(axes[0].cells)) < len(axes[0].cells) - 2:  # a long table has no layout
            return axes
        raise axes[0].grid.fault(
            (axes[0].first, axes[0].column), f"begins the times, so replicas are not {layout}. Leave out --layout."
        )
    if marked and layout:
        return marked[layout]
    found = {way: axes[0] for way, axes in marked.items()} or {
        way: axis for way, turned in ways.items() if (axis := _bare_axis(turned))
    }
    one_time = not marked and any(
        headings.names_replica(row[0]) and any(unit for cell in row for _, unit in moment(cell)) for row in grid.rows
    )
    if one_time or not found or (layout and layout not in found):
        raise InputError(
            f"{grid.source} has no row or column of two or more times. Head a column 'Time (h)', or head each "
            "with its time, as in '12 h'."
        )
    likely = [way for way, axis in found.items() if _plainly_times(axis)]
    if not layout and len(likely) != 1:
        raise InputError(f"{grid.source} does not show which of its numbers are times. {_LAYOUT}")
    axis = found[layout or likely[0]]
    notes.append(f"The numbers in {axis.grid.column_name(axis.column)} were taken as the times.")
    return [axis]


def _plainly_times(axis: TimeAxis) -> bool:
    """Whether numbers rise from zero beside what can only be the names of replicas."""
    if not axis.first or not _starts_at_zero(axis):
        return False
    corner, *names = axis.grid.rows[axis.first - 1][axis.column :]
    labelled = not corner or headings.names_replica(corner) or headings.names_time(corner) or headings.kinds(corner)
    return bool(labelled) and any(names) and (_counts(names) or not any(map(measurement, names)))


def find_series(axes: list[TimeAxis], kind: str | None, notes: list[str]) -> list[Series]:
    """The replicas, against the first of the axes."""
    axis = axes[0]
    grid = axis.grid
    rows, labels = _timed_rows(axis, notes)
    taken = {other.column for other in axes}
    columns = [column for column in range(grid.width) if column not in taken]
    keys = [column for column in columns if headings.names_replica(axis.heading_of(column))]
    times = {grid[row, axis.column] for row in rows}

    def names_rows(key: int) -> bool:
        """As against one of a wide table's columns that are all headed "Replica"."""
        alone = [axis.heading_of(other) for other in keys].count(axis.heading_of(key)) == 1
        return alone and not grid.transposed and 2 * len({grid[row, key] for row in rows}) <= len(rows) + 1

    if 3 * len(times) <= 2 * len(rows) or (len(keys) < len(columns) and any(map(names_rows, keys))):
        return _long(axis, rows, columns, keys, kind, notes)
    return _wide(axis, rows, labels, columns, notes)


def _timed_rows(axis: TimeAxis, notes: list[str]) -> tuple[list[int], list[int]]:
    """The rows that have a time, and those that describe the replicas."""
    grid = axis.grid
    timed, labels = [], list(range(axis.first))
    only_summaries = all(headings.names_summary(cell) for cell in axis.cells if moment(cell))
    for row in range(axis.first, len(grid.rows)):
        cells = grid.rows[row]
        cell = cells[axis.column]
        others = cells[: axis.column] + cells[axis.column + 1 :]
        if cells in grid.rows[: axis.first]:
            continue
        if moment(cell) and (only_summaries or not headings.names_summary(cell)):
            timed.append(row)
        elif grid.transposed and headings.names_replica(cell):
            labels.append(row)
        elif not any(map(measurement, others)):
            continue
        elif (
            any(map(headings.names_summary, cells))
            or cells[0].startswith("#")
            or (grid.transposed and cell and not any(map(str.isdigit, cell)))
        ):
            name = cell or next(filter(None, cells))
            notes.append(f"Left out {grid.row_name(row)} ({name[:40]!r}), which has no time.")
        else:
            split = " A decimal comma may have split a number." * (grid.delimiter == "," and not cell)
            raise grid.fault((row, axis.column), f"is not a time.{split} Write the time since the start, as in '12 h'.")
    return timed, labels


def _replica_columns(
    axis: TimeAxis, rows: list[int], labels: list[int], columns: list[int], notes: list[str]
) -> list[int]:
    grid = axis.grid
    # Among remarks on each replica, a word such as "mean" says nothing.
    labels = [row for row in labels if not headings.names_extra(grid[row, axis.column])]
    kept, summaries = [], {}
    for column in columns:
        own = [grid[row, column] for row in labels if grid[row, column]]
        cells = [grid[row, column] for row in rows]
        name = f"{grid.column_name(column)} ({' '.join(own)[:40]!r})"
        if all(row[column] == row[axis.column] for row in grid.rows):  # a header that is printed again
            continue
        before = column < axis.column
        describes = not own or headings.names_replica(own[-1]) or len(set(cells) - {""}) == 1
        if not any(measurement(cell) or headings.is_extinct(cell) for cell in cells):
            if own and not before:
                notes.append(f"Left out {name}, which has no numbers.")
        elif any(headings.names_extra(cell) or cell.startswith("# ") for cell in own) or (
            before and (describes or _counts(cells) or _counts(cells, 0))
        ):
            notes.append(f"Left out {name}, which is not a replica.")
        elif any(map(headings.names_summary, own)):
            summaries[column] = name
        else:
            kept.append(column)
    if not kept and all(headings.kinds(axis.heading_of(column)) for column in summaries):
        # Each is a "Total area", say, and they differ only in their numbers.
        alike = {"".join(filter(str.isalpha, axis.heading_of(column))) for column in summaries}
        if len(alike) == 1:
            return list(summaries)
    notes.extend(f"Left out {name}, which is a summary." for name in summaries.values())
    return kept


def _wide(axis: TimeAxis, rows: list[int], labels: list[int], columns: list[int], notes: list[str]) -> list[Series]:
    grid = axis.grid
    # A title stands alone in its row.
    titles = [row for row in labels if row < axis.top and grid[row, 0] and len(set(grid.rows[row]) - {""}) == 1]
    labels = [row for row in labels if row not in titles]
    filled = {row: _filled([""] * (axis.column + 1) + grid.rows[row][axis.column + 1 :]) for row in labels}
    if not (kept := _replica_columns(axis, rows, labels, columns, notes)):
        raise InputError(f"{grid.source} has times but no replica with numbers. Give each replica's own measurements.")
    named = [column for column in kept if any(grid[row, column] for row in labels)]
    if (
        named
        and kept[-1] > named[-1]
        and grid.delimiter == ","
        and not grid.transposed
        and (len(named) > 1 or any(not grid[row, kept[-1]] for row in rows))
    ):
        stray = next(column for column in kept if column > named[-1])
        raise grid.fault(
            (next(row for row in rows if grid[row, stray]), stray),
            "has no heading. A decimal comma may have split a number: mend the row, or name the column.",
        )
    if len({bool(headings.kinds(" ".join(filled[row][column] for row in labels))) for column in kept}) > 1:
        notes.append("Only some headings say what was measured. The others were taken as replicas of the same.")
    for row in labels:
        key = grid[row, axis.column]
        if grid.transposed and key and not headings.names_replica(key) and measurement(grid[row, kept[0]]):
            notes.append(f"Left out {grid.row_name(row)} ({key[:40]!r}), which has no time.")
        if headings.names_treatment(key):
            _note_pooled(key, {filled[row][column] for column in kept}, notes)
    names = _names(axis, labels, filled, kept)
    return [
        Series(name, column, " | ".join(_label(axis, row, column, filled[row]) for row in labels), rows)
        for name, column in zip(names, kept, strict=True)
    ]


def _label(axis: TimeAxis, row: int, column: int, filled: list[str]) -> str:
    """What the row says of the column's measurements. A treatment such as "2% agar" says nothing."""
    key = axis.grid[row, axis.column]
    if headings.names_treatment(key) or headings.names_extra(key):
        return ""
    return axis.grid[row, column] or filled[column]


def _filled(cells: list[str]) -> list[str]:
    """Saving as CSV leaves a merged cell's text in its first place only."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def _names(axis: TimeAxis, labels: list[int], filled: dict[int, list[str]], columns: list[int]) -> list[str]:
    grid = axis.grid

    def rank(row: int) -> tuple[bool, bool]:
        key = grid[row, axis.column]
        return not headings.names_replica(key, or_group=False), not headings.names_replica(key)

    cells = {row: [grid[row, column] or filled[row][column] for column in columns] for row in labels}
    keys = [row for row in labels if not all(rank(row))]
    for choice in ([row] for row in sorted(keys, key=rank)), [keys], ([row] for row in reversed(labels)), [labels]:
        for rows in choice:
            names = [" ".join(filter(None, parts)) for parts in zip(*(cells[row] for row in rows), strict=True)]
            if all(names) and len(set(names)) == len(columns):
                return names
    return [grid.column_name(column) for column in columns]


def _long(
    axis: TimeAxis, rows: list[int], columns: list[int], keys: list[int], kind: str | None, notes: list[str]
) -> list[Series]:
    grid = axis.grid
    for column in columns:
        stray = next((row for row in rows if measurement(grid[row, column])), None)
        if stray and grid.delimiter == "," and not any(grid.rows[axis.top][column:]) and not axis.heading_of(column):
            raise grid.fault((stray, column), "has no heading. A decimal comma may have split a number: mend the row.")
    value = _value_column(axis, rows, [column for column in columns if column not in keys], kind)
    others = [column for column in columns if column != value and not headings.names_extra(axis.heading_of(column))]
    if summaries := {
        row for row in rows if any(headings.names_summary(grid[row, column]) for column in keys or others)
    }:
        notes.append(f"Left out the summaries, from {grid.row_name(min(summaries))} on.")
        rows = [row for row in rows if row not in summaries]
    cells = {column: _filled([grid[row, column] for row in rows]) for column in others}
    times = [grid[row, axis.column] for row in rows]
    # A column that differs in every row numbers the rows, and one that never does names nothing.
    varied = [column for column in others if 1 < len(set(cells[column])) < len(rows)]
    named = [key for key in keys if key in varied] or [
        key for key in keys if key in others and len(set(cells[key])) == 1
    ][:1]
    spare = [column for column in varied if column not in keys and 2 * len(set(cells[column])) <= len(rows) + 1][:12]

    def separates(choice: list[int]) -> bool:
        return len(set(zip(times, *(cells[column] for column in choice), strict=True))) == len(rows)

    choices = (sorted([*named, *more]) for count in range(3) for more in combinations(spare, count))
    chosen = next(filter(separates, choices), named)
    if chosen != named or len(chosen) > 1:
        notes.append(f"A replica is named by {' and '.join(repr(axis.heading_of(column)) for column in chosen)}.")
    if any(not grid[row, column] for row in rows for column in chosen):
        notes.append("A row that names no replica was taken to continue the one above.")
    for column in varied:
        if headings.names_treatment(axis.heading_of(column)):
            _note_pooled(axis.heading_of(column), set(cells[column]), notes)
    series: dict[tuple[str, ...], Series] = {}
    for index, row in enumerate(rows):
        name = tuple(cells[column][index] for column in chosen)
        unit = " ".join(
            grid[row, column] for column in others if headings.words(axis.heading_of(column)) in ("unit", "units")
        )
        series.setdefault(name, Series(" ".join(name) or "1", value, f"{axis.heading_of(value)} {unit}")).rows.append(
            row
        )
    return list(series.values())


def _note_pooled(heading: str, values: set[str], notes: list[str]) -> None:
    if len(values) > 1:
        notes.append(f"Replicas differ in {heading!r}, and are pooled. To fit them apart, give each its own table.")


def _value_column(axis: TimeAxis, rows: list[int], columns: list[int], kind: str | None) -> int:
    grid = axis.grid
    numeric = [
        column
        for column in columns
        if any(measurement(grid[row, column]) for row in rows) and not headings.names_extra(axis.heading_of(column))
    ]
    kinds = {column: headings.kinds(axis.heading_of(column)) for column in numeric}
    found = [column for column in numeric if kinds[column]] or numeric
    wanted = {kind, "diameters"} if kind == "radii" else {kind}
    for suits in (
        lambda column: kinds[column] & wanted,
        lambda column: not headings.names_summary(axis.heading_of(column)),
        lambda column: not headings.words(axis.heading_of(column)).startswith(("initial", "start")),
        lambda column: axis.heading_of(column),
    ):
        found = list(filter(suits, found)) or found
    if len(found) == 1:
        return found[0]
    listed = ", ".join(repr(axis.heading_of(column)[:30]) for column in found[:5]) or "none"
    differ = len({frozenset(kinds[column]) for column in found}) > 1
    raise InputError(
        f"{grid.source} repeats its times, so it needs one column of measurements, and it has {listed}. "
        + ("Choose with --kind shares, areas or radii." if differ else "Head just one 'Share', 'Area' or 'Radius'.")
    )
