"""The changes of σ and δ that the run has recorded."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from antagon.model.symbols import equations
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView

_MAX_LINES = 200


class ChangeList(QWidget):
    """Newest first. Hidden until there is one."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setToolTip("<p>The run keeps each change of the rule, with the generation after which it acts.</p>")
        self._changes: tuple[object, ...] = ()
        heading = QLabel("Changes in this run")
        heading.setProperty("role", "heading")
        self.lines = QPlainTextEdit()
        self.lines.setObjectName("changes")
        self.lines.setReadOnly(True)
        self.lines.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.lines.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.lines.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(heading)
        layout.addWidget(self.lines, 1)
        self.hide()
        session.view_changed.connect(self._show_view)

    def _show_view(self, view: RunView) -> None:
        if view.changes != self._changes:
            self._changes = view.changes
            newest = reversed(view.changes[-_MAX_LINES:])
            self.lines.setPlainText(
                "\n".join(
                    f"t = {change.generation:,}:  {equations([('sigma', change.sigma), ('delta', change.delta)])}"
                    for change in newest
                )
            )
            self.setVisible(bool(view.changes))
