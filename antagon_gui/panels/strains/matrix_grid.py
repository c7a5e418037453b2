"""The payoffs or the mutation rates, as a grid to type in."""

import html
from functools import partial
from itertools import product

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QGridLayout, QWidget

from antagon.model.scenario import Scenario, strains_of
from antagon_gui.panels.strains.parts import NumberEntry, Tag, empty, set_state

_MEANINGS = {
    "payoff": "What a neighbour of {column} adds to the growth rate of {row}",
    "mutation": "The chance that a daughter of {row} becomes {column}",
}
_MOST_WITH_NAMES, _MOST_IN_FULL_SIZE = 4, 5
_NAME_WIDTH = 62


class MatrixGrid(QWidget):
    edited = pyqtSignal(object, object, arguments=["entry", "changes"])

    def __init__(self, name: str) -> None:
        """`name` is "payoff" or "mutation"."""
        super().__init__()
        self.entries: dict[tuple[int, int], NumberEntry] = {}
        self._name = name
        self._tags: list[tuple[Tag, Tag]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(1)

    def show_scenario(self, scenario: Scenario) -> None:
        strains, matrix = strains_of(scenario), getattr(scenario, f"{self._name}s")
        if len(strains) != len(self._tags):
            self._build(len(strains))
        for tags, strain in zip(self._tags, strains, strict=True):
            for tag in tags:
                tag.show_strain(strain)
        for (i, j), entry in self.entries.items():
            value, meaning = matrix[i][j], _MEANINGS[self._name].format(row=strains[i].name, column=strains[j].name)
            entry.setAccessibleName(meaning)
            entry.setToolTip(f"<p>{html.escape(meaning)}: {value:.10g}</p>")
            sign = "zero" if not value else "" if self._name == "mutation" else "plus" if value > 0 else "minus"
            set_state(entry, "sign", sign)
            entry.show_value(value)

    def _build(self, count: int) -> None:
        empty(self._grid)
        self._tags = [(Tag(i, _NAME_WIDTH * (count <= _MOST_WITH_NAMES)), Tag(i)) for i in range(count)]
        for i, (row, column) in enumerate(self._tags, 1):
            self._grid.addWidget(row, i, 0)
            self._grid.addWidget(column, 0, i)
        for j in range(1, self._grid.columnCount()):
            self._grid.setColumnStretch(j, int(j <= count))
        self.entries = {}
        for i, j in product(range(count), repeat=2):
            if i != j or self._name == "payoff":
                self.entries[i, j] = entry = NumberEntry()
                entry.setProperty("small", count > _MOST_IN_FULL_SIZE)
                entry.edited.connect(partial(self._hand_in, i, j))
                self._grid.addWidget(entry, i + 1, j + 1)

    def _hand_in(self, row: int, column: int, _: str) -> None:
        entry = self.entries[row, column]
        self.edited.emit(entry, {f"{self._name}_{row}_{column}": entry.typed})
