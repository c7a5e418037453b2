"""What a chart consists of. Coordinates are the data's own. An ink is a field of `Theme`, or "#rrggbb"."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Stroke = Literal["solid", "dashed", "dotted"]

EDGES = (-math.inf, math.inf)
"""The two ends of an axis, wherever they come to lie."""


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False
    named: Sequence[tuple[float, str]] = ()
    """Ticks and their labels, in place of round numbers."""

    def share(self, values: ArrayLike) -> NDArray[np.float64]:
        """0 at `low` and 1 at `high`. On a logarithmic axis, zero lies far below. Infinities are the `EDGES`."""
        points = np.asarray(values, np.float64)
        if self.log:
            shares = np.log(np.maximum(points, 1e-300) / self.low) / math.log(self.high / self.low)
        else:
            shares = (points - self.low) / (self.high - self.low)
        return np.where(np.isinf(points), points > 0, shares)


def decades(label: str, values: ArrayLike, low: float, high: float) -> Axis:
    """A logarithmic axis from `low` to `high`, widened to whole decades where the positive values need it."""
    points = np.asarray(values, np.float64)
    points = points[points > 0]
    if points.min(initial=low) < low:
        low = 10.0 ** math.floor(math.log10(points.min()))
    if points.max(initial=high) > high:
        high = 10.0 ** math.ceil(math.log10(points.max()))
    return Axis(label, low, high, log=True)


@dataclass(frozen=True, eq=False)
class Line:
    """It breaks at NaN."""

    x: ArrayLike
    y: ArrayLike
    ink: str
    width: float = 1.8
    stroke: Stroke = "solid"
    opacity: float = 1.0
    name: str = ""
    """For the key."""
    any_ink: bool = False
    """The user chose its ink, which is shaded if it would be lost on the paper."""


def guide(x: ArrayLike, y: ArrayLike, ink: str = "muted", stroke: Stroke = "dashed", name: str = "") -> Line:
    return Line(x, y, ink, 1.1, stroke, name=name)


@dataclass(frozen=True, eq=False)
class Area:
    x: ArrayLike
    y: ArrayLike
    ink: str
    opacity: float = 0.25


@dataclass(frozen=True, eq=False)
class Dots:
    x: ArrayLike
    y: ArrayLike
    ink: str
    radius: float = 2.5
    shape: Literal["disc", "diamond", "limit"] = "disc"
    """A diamond is hollow. A limit is a triangle that points down."""
    name: str = ""


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    words: str
    ink: str = "muted"
    side: tuple[int, int] = (0, 0)
    """Which way from the point it lies: (1, 1) is to the right and above. It is moved to stay within the chart."""


@dataclass(frozen=True, eq=False)
class Raster:
    """RGBA bytes, top row first, stretched over a box and cut to an outline."""

    pixels: NDArray[np.uint8]
    x: tuple[float, float]
    y: tuple[float, float]
    outline: tuple[ArrayLike, ArrayLike] | None = None


Mark: TypeAlias = Line | Area | Dots | Text | Raster


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    aspect: float | None = None
    """Its width over its height, if that is fixed."""
    weight: float = 1.0
    """Its share of a row of charts."""
    opaque: bool = False
    """It holds a picture, so another chart goes beside it, not over it."""
    title: str = ""


@dataclass(frozen=True, eq=False)
class Figure:
    charts: Sequence[Chart]
    caption: str
    stacked: bool = False
    """The charts share the x axis of the last. Otherwise they stand side by side."""
    may_stack: bool = False
    """Of two charts, the second goes under the first, which is square, where the page is tall enough."""
    remarks: str = ""
    """Lines of text under the charts, which give way to them as far as they stay legible."""
    title: str = ""
    """What a file must say, and the window already does."""


@dataclass(frozen=True, eq=False)
class Table:
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]
    """May be lazy: it is read once, off the GUI thread."""

    def with_columns(self, **constants: object) -> "Table":
        return Table((*self.columns, *constants), ((*row, *constants.values()) for row in self.rows))
