"""One line of short facts, none of which is ever cut in two."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QLabel, QSizePolicy

_BETWEEN = ", "


class FactLine(QLabel):
    """Those that do not fit give way to an ellipsis, since a cut number reads as another. The tooltip has them all."""

    def __init__(self) -> None:
        super().__init__()
        self._facts: Sequence[str] = ()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setContentsMargins(12, 5, 4, 5)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_facts(self, facts: Sequence[str]) -> None:
        self._facts = facts
        self.setToolTip(_BETWEEN.join(facts))
        self._fit()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        facts, room = self._facts, self.contentsRect().width()
        lines = map(_BETWEEN.join, [facts, *([*facts[:kept], "…"] for kept in reversed(range(len(facts))))])
        self.setText(next((line for line in lines if self.fontMetrics().horizontalAdvance(line) <= room), "…"))
