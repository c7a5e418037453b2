"""Each strain's colour, name and starting share."""

from functools import partial
from typing import NamedTuple

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QColorDialog, QGridLayout, QHBoxLayout, QToolButton, QWidget

from antagon.model.scenario import Scenario, strains_of
from antagon_gui.panels.strains.parts import ROW_HEIGHT, Entry, NumberEntry, Tag, empty
from antagon_gui.session.communities import shares_with


class Row(NamedTuple):
    colour: QToolButton
    name: Entry
    share: NumberEntry
    remove: QToolButton
    tag: Tag


class StrainList(QWidget):
    edited = pyqtSignal(object, object, arguments=["entry", "changes"])
    removed = pyqtSignal(int, arguments=["strain"])

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._scenario = scenario
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(4)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(1, 5)
        self._grid.setColumnStretch(2, 2)

    def show_scenario(self, scenario: Scenario) -> None:
        self._scenario, count, is_mixed = scenario, len(scenario.strains), scenario.start == "mixed"
        if count != len(self.rows):
            empty(self._grid)
            self.rows = [self._add_row(strain) for strain in range(count)]
        for row, strain, share in zip(self.rows, strains_of(scenario), scenario.fractions, strict=True):
            row.tag.show_strain(strain)
            row.tag.setToolTip("Choose its colour")
            row.name.show_value(strain.name)
            row.share.show_value(share)
            row.share.setEnabled(is_mixed)
            row.share.setToolTip(
                "<p>Its share of the start, from 0 to 1. The others divide the rest, and the run starts again.</p>"
                if is_mixed
                else "<p>Only a random mixture has shares. Other patterns are of strain 1 among strain 0.</p>"
            )
            row.remove.setEnabled(count > 2)

    def _add_row(self, strain: int) -> Row:
        row = Row(QToolButton(), Entry(), NumberEntry(), QToolButton(), Tag(strain))
        for column, (widget, what) in enumerate(zip(row, ("Colour of", "Name of", "Share of", "Remove"), strict=False)):
            widget.setAccessibleName(f"{what} strain {strain}")
            self._grid.addWidget(widget, strain, column)
        face = QHBoxLayout(row.colour)
        face.setContentsMargins(0, 0, 0, 0)
        face.addWidget(row.tag)
        for button, name in ((row.colour, "swatch"), (row.remove, "remove")):
            button.setObjectName(name)
            button.setFixedSize(ROW_HEIGHT, ROW_HEIGHT)
        row.remove.setToolTip("Remove this strain, and start again")
        row.colour.clicked.connect(lambda: self._ask_for_colour(strain))
        row.name.edited.connect(partial(self._relabel, row.name, "strains", strain))
        row.share.edited.connect(lambda: self._set_share(strain))
        row.remove.clicked.connect(lambda: self.removed.emit(strain))
        return row

    def _ask_for_colour(self, strain: int) -> None:
        dialog = QColorDialog(QColor(self._scenario.colours[strain]), self)
        dialog.colorSelected.connect(lambda colour: self._relabel(None, "colours", strain, colour.name()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _relabel(self, entry: Entry | None, option: str, strain: int, label: str) -> None:
        labels = getattr(self._scenario, option)
        self.edited.emit(entry, {option: (*labels[:strain], label, *labels[strain + 1 :])})

    def _set_share(self, strain: int) -> None:
        entry, shares = self.rows[strain].share, self._scenario.fractions
        if not isinstance(share := entry.typed, str) and 0 <= share <= 1:
            self.edited.emit(entry, {"fractions": shares_with(shares, strain, share)})
        else:  # so that the refusal names this entry
            self.edited.emit(entry, {"fractions": (*shares[:strain], share, *shares[strain + 1 :])})
