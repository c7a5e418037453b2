"""A choice of one strain, for a toolbar button."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMenu

from antagon.model.strains import Strain, hex_code
from antagon_gui.widgets.theme import Theme

_LONGEST_LABEL = 70


class StrainMenu(QMenu):
    def __init__(self, title: str, choose: Callable[[int], object]) -> None:
        super().__init__(title)
        self._choose = choose

    def show_strains(self, strains: Sequence[Strain], theme: Theme) -> None:
        for old in self.actions():
            self.removeAction(old)
            old.deleteLater()  # it may be the one that is being triggered
        for number, strain in enumerate(strains):
            icon = theme.icon("strain", hex_code(strain.colour))
            self.addAction(icon, strain.name.replace("&", "&&"), partial(self._choose, number))

    def label(self, name: str) -> str:
        """Short enough for a button, and with no & taken for a key."""
        return self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _LONGEST_LABEL).replace("&", "&&")
