"""The cell that was clicked, and her line of descent for as long as it is true."""

from PyQt6.QtCore import QObject, Qt, pyqtSignal, pyqtSlot

from antagon.model.frame import DemeFrame, TumorFrame
from antagon.model.history import Stroke
from antagon.model.numerals import count_of
from antagon_gui.session.descent import ChosenCell, Descent
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView

_PAUSE_FIRST = "Pause, and click a cell to see its line of descent."


def descent_in_words(descent: Descent) -> str:
    founder, count = descent.founder, descent.divisions
    origin = f"paint of generation {founder.generation:,}" if isinstance(founder, Stroke) else f"founder {founder:,}"
    if not count:
        return f"Line of descent: this cell is {origin}"
    return f"Line of descent: {count_of(count, 'division')} back to {origin}"


class Selection(QObject):
    changed = pyqtSignal(arguments=[])
    _traced = pyqtSignal(object, object, arguments=["chosen", "outcome"])

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.descent: Descent | None = None
        self.note = ""
        """What the line shows, or why there is none."""
        self._session = session
        self._chosen: ChosenCell | None = None
        self._traced.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        session.view_changed.connect(self._check)
        session.restarted.connect(self.clear)
        session.playing_changed.connect(self._drop_hint)

    def choose(self, cell: int | None) -> None:
        """A cell of the frame that is shown."""
        view = self._session.view
        if cell is None or view is None or self._session.runner is None:
            self.clear()
        elif self._session.playing and not isinstance(view.frame, TumorFrame | DemeFrame):
            self._ask(None, _PAUSE_FIRST)  # the cell would be gone before her line came
        else:
            self._ask(ChosenCell.of(view, cell), "Tracing the line of descent…")

    def clear(self) -> None:
        if self.note:
            self._ask(None, "")

    def _ask(self, chosen: ChosenCell | None, note: str) -> None:
        self._chosen, self.descent, self.note = chosen, None, note
        if self._session.runner is not None:
            self._session.runner.trace(chosen, self._traced.emit)
        self.changed.emit()

    def _check(self, view: RunView) -> None:
        if self._chosen is not None and not self._chosen.is_in(view):
            self.clear()

    def _drop_hint(self) -> None:
        if self.note == _PAUSE_FIRST:
            self.clear()

    @pyqtSlot(object, object)
    def _receive(self, chosen: ChosenCell, outcome: Descent | str | None) -> None:
        if chosen is not self._chosen:
            return
        if isinstance(outcome, Descent):
            self.descent, self.note = outcome, descent_in_words(outcome)
        else:
            self.note = outcome or ""
        self.changed.emit()
