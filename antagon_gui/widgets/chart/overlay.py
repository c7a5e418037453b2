"""Makes one figure, or one table, of the like ones of several runs."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from antagon_gui.widgets.chart.marks import Axis, Chart, Dots, Figure, Line, Mark, Table


class Layer(NamedTuple):
    figure: Figure
    ink: str
    name: str
    """Stands before its own lines of text."""
    label: str
    """For the key."""


def overlay(layers: Sequence[Layer]) -> Figure:
    """Charts are laid over each other on joined axes, or side by side if opaque. What all have is given once."""
    charts: list[Chart] = []
    for alike in zip(*(layer.figure.charts for layer in layers), strict=True):
        if alike[0].opaque:
            for chart, layer in zip(alike, layers, strict=True):
                y = chart.y if layer is layers[0] else replace(chart.y, label="")
                charts.append(replace(chart, y=y, title=layer.label))
        else:
            charts.append(_joined(alike))
    if not charts[0].opaque:
        key = [Line([], [], layer.ink, name=layer.label) for layer in layers]
        charts[0] = replace(charts[0], marks=[*key, *charts[0].marks])
    caption = _joined_text({layer.name: layer.figure.caption for layer in layers})
    remarks = _joined_text({layer.name: layer.figure.remarks for layer in layers})
    return replace(layers[0].figure, charts=charts, caption=caption, remarks=remarks)


def joined_table(heading: str, tables: Mapping[str, Table]) -> Table:
    """A first column names the table that a row is from. A column that this table lacks is left empty."""
    columns = list(dict.fromkeys(column for table in tables.values() for column in table.columns))

    def rows() -> Iterator[tuple[Any, ...]]:
        for name, table in tables.items():
            for row in table.rows:
                yield name, *map(dict(zip(table.columns, row, strict=True)).get, columns)

    return Table((heading, *columns), rows())


def _joined(charts: Sequence[Chart]) -> Chart:
    charts = [chart for chart in charts if chart.marks] or charts  # an empty one's axes mean nothing
    marks: list[Mark] = []
    for chart in charts:
        marks += [mark for mark in chart.marks if not any(_is_same(mark, earlier) for earlier in marks)]
    x, y = _joined_axis([chart.x for chart in charts]), _joined_axis([chart.y for chart in charts])
    return replace(charts[0], x=x, y=y, marks=_named_once(marks))


def _joined_axis(axes: Sequence[Axis]) -> Axis:
    low, high = min(axis.low for axis in axes), max(axis.high for axis in axes)
    return replace(axes[0], low=low, high=high, log=all(axis.log for axis in axes))


def _is_same(one: Mark, other: Mark) -> bool:
    return type(one) is type(other) and all(
        np.array_equal(getattr(one, field.name), getattr(other, field.name)) for field in fields(one)
    )


def _named_once(marks: Sequence[Mark]) -> list[Mark]:
    """A name that marks of several inks share explains their shape, so the key shows it in a plain ink."""
    named = [mark for mark in marks if isinstance(mark, Line | Dots) and mark.name]
    counts = Counter(mark.name for mark in named)
    shared = {mark.name: replace(mark, x=[], y=[], ink="muted") for mark in named if counts[mark.name] > 1}
    kept = [replace(mark, name="") if isinstance(mark, Line | Dots) and mark.name in shared else mark for mark in marks]
    return [*kept, *shared.values()]


def _joined_text(texts: Mapping[str, str]) -> str:
    """The lines that differ come first, since the last may not fit."""
    lines = [text.splitlines() for text in texts.values()]
    shared = [line for line in lines[0] if all(line in others for others in lines)]
    own = [[f"{name}: {line}" for line in each if line not in shared] for name, each in zip(texts, lines, strict=True)]
    return "\n".join([*(line for alike in zip_longest(*own) for line in alike if line), *shared])
