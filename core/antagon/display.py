"""How results show in a notebook, and go into a plot or into pandas. Nothing heavy is imported until it is used."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import import_module
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, ClassVar

from antagon.errors import AntagonError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = Mapping[str, Any]

_MAX_ROWS = 24
_FIGURE_SIZE = (5.5, 3.8)


class Result:
    """A subclass has `row()` or `_rows()`, and names the module of `antagon.plots` with its `draw(axes, result)`."""

    _plots: ClassVar[str]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw on these matplotlib axes, or on those of a new pyplot figure, and return them."""
        if ax is None:
            from matplotlib import pyplot

            _, ax = pyplot.subplots(figsize=_FIGURE_SIZE, layout="constrained")
        self._draw(ax)
        return ax

    def to_pandas(self) -> Any:
        """The numbers as a `pandas.DataFrame`. pandas must be installed."""
        try:
            import pandas
        except ImportError as error:
            raise AntagonError(
                "to_pandas() needs pandas. Install it with `pip install --prefer-binary pandas`."
            ) from error
        return pandas.DataFrame(self._rows())

    def _draw(self, axes: "Axes") -> None:
        self._plot_module().draw(axes, self)

    def _plot_module(self) -> Any:
        return import_module(f"antagon.plots.{self._plots}")

    def _rows(self) -> Sequence[Row]:
        result: Any = self
        return [result.row()]

    def _remarks(self) -> Iterable[str]:
        """What to read before the numbers."""
        return [getattr(self, "sentence", ""), *getattr(self, "notes", ())]

    def _repr_html_(self) -> str:
        return html_table(type(self).__name__, self._rows(), self._remarks())


def picture_of(frame: object) -> bytes:
    """As a PNG."""
    picture: bytes = import_module("antagon.plots.frame").picture_of(frame)
    return picture


def html_table(title: str, rows: Sequence[Row], remarks: Iterable[str] = ()) -> str:
    """A single row is set upright. Empty columns are left out, and so is the middle of a long table."""
    names = list(dict.fromkeys(name for row in rows for name, value in row.items() if _is_known(value)))
    if len(rows) == 1:
        lines = [_cells("th", [name]) + _cells("td", [rows[0][name]]) for name in names]
    else:
        if len(rows) > _MAX_ROWS:
            title += f", {len(rows):,} rows"
            rows = [*rows[: _MAX_ROWS // 4], dict.fromkeys(names, "…"), *rows[-_MAX_ROWS // 4 :]]
        lines = [_cells("th", names), *(_cells("td", map(row.get, names)) for row in rows)]
    heading = f"<p><b>{escape(title)}</b></p>" + _cells("p", filter(None, remarks))
    table = "".join(f"<tr>{line}</tr>" for line in lines)
    # The classes keep MathJax from reading a user's $…$ as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">{heading}<table>{table}</table></div>'


def _is_known(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def _cells(tag: str, values: Iterable[Any]) -> str:
    # JupyterLab's MathJax may ignore the classes, but it never pairs dollars that lie in different elements.
    return "".join(f"<{tag}>{escape(_text(value)).replace('$', '<span>$</span>')}</{tag}>" for value in values)


def _text(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):.6g}"
    return "" if value is None else str(value)
