"""What the public sweeps return."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from antagon.display import Result, Row
from antagon.model.scenario import caption, value_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = TypeVar("Point")


class Sweep(list[Point], Result):
    """A list of results, which `plot` compares and `to_pandas` joins."""

    def __init__(self, results: Iterable[Point] = (), swept: Iterable[str] = ()) -> None:
        super().__init__(results)
        self._swept = tuple(swept)

    def _draw(self, axes: "Axes") -> None:
        if results := self._results():
            results[0]._plot_module().draw_sweep(axes, results, self._swept)

    def _rows(self) -> list[Row]:
        rows: list[Row] = []
        for result in self._results():
            point = {name: value_of(result.scenario, name) for name in self._swept}
            rows += [point | row | point for row in result._rows()]  # first among the columns, and never blanked
        return rows

    def _remarks(self) -> Iterable[str]:
        return [
            ": ".join(filter(None, [caption(result.scenario, self._swept), remark]))
            for result in self._results()
            for remark in filter(None, result._remarks())
        ]

    def _results(self) -> list[Any]:
        return list(self)
