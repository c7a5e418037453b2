"""The middle of the window: a session's cells, and their numbers underneath."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QVBoxLayout, QWidget

from antagon.model.frame import SphereFrame
from antagon_gui.panels.readout import Readout
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.session import Session
from antagon_gui.workers.growth import View
from antagon_gui.workers.worker import Activity


class Viewport(QWidget):
    """It must stay out of the docks: floating one would destroy the GL context."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._framed: object = None
        self.canvas = CellCanvas(app="pyqt6")
        self.canvas.events.draw.ignore_callback_errors = False  # so that the window reports a failed draw
        self.canvas.native.setMinimumSize(240, 200)
        self.canvas.native.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.readout = Readout()
        self._notice = QLabel()
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._notice.setWordWrap(True)
        self._notice.setProperty("role", "muted")
        self._notice.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        QVBoxLayout(self.canvas.native).addWidget(self._notice)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas.native, 1)
        layout.addWidget(self.readout)
        session.view_changed.connect(self._show_view)
        session.activity.connect(self._explain_emptiness)

    def fit(self) -> None:
        """Bring all the cells into view."""
        if self._session.view is not None:
            self.canvas.fit(self._session.view.scenario.final_radius)

    def _show_view(self, view: View) -> None:
        self._notice.hide()
        self.canvas.show_cells(view.drawable)
        frame = view.frame
        # The user's camera outlives a reset, unless the tumor's size or the place of its mutant is new.
        subject = (view.scenario.final_radius, frame.focus) if isinstance(frame, SphereFrame) else frame.cells.shape
        if subject != self._framed:
            self._framed = subject
            self.fit()
        self.readout.show_view(view)

    def _explain_emptiness(self, activity: Activity | None) -> None:
        self._notice.setText(f"{activity.task}…" if activity else "")
