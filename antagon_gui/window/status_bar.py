"""The bottom line: what the mouse does, what was just done, and what is being worked on."""

from PyQt6.QtWidgets import QLabel, QSizePolicy, QStatusBar

from antagon.geometry import geometry_of
from antagon_gui.export.ui.recorder import Recorder
from antagon_gui.export.ui.render_job import RenderJob
from antagon_gui.session.session import Session
from antagon_gui.window.activity_bar import ActivityBar
from antagon_gui.window.export_bar import ExportBar

_MESSAGE_MS = 15_000
_MOUSE_HINTS = {
    "solid": "Drag to turn  ·  Right-drag to pan  ·  Scroll to zoom  ·  Double-click to fit  ·  F1 explains the model",
    "painting": "Click or drag to paint  ·  Right-drag to move the view  ·  Space plays  ·  Esc puts the tool down",
    "flat": "Drag to pan  ·  Scroll to zoom  ·  Double-click to fit  ·  F1 explains the model",
}


class StatusBar(QStatusBar):
    def __init__(self, session: Session, recorder: Recorder) -> None:
        super().__init__()
        self._recorder = recorder
        self.activity = ActivityBar()
        self._session, self._painting = session, False
        self._hint = hint = QLabel()
        hint.setProperty("role", "muted")
        hint.setIndent(9)
        hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setSizeGripEnabled(False)
        self.addWidget(hint, 1)
        self.addPermanentWidget(self.activity)
        session.activity.connect(self.activity.show_activity)
        session.scenario_changed.connect(self._show_hint)
        session.look_changed.connect(self._show_hint)
        self.messageChanged.connect(self._show_hint)
        self._show_hint()
        recorder.saved.connect(self.tell)
        recorder.recording_changed.connect(self._show_recording)

    def tell(self, message: str) -> None:
        self.showMessage(message, _MESSAGE_MS)

    def follow(self, job: RenderJob) -> None:
        self.addPermanentWidget(ExportBar(job))
        job.saved.connect(self.tell)

    def set_painting(self, painting: bool) -> None:
        self._painting = painting
        self._show_hint()

    def _show_hint(self) -> None:
        solid = not geometry_of(self._session.scenario).is_lattice or self._session.look.view == "space-time"
        hint = _MOUSE_HINTS["painting" if self._painting else "solid" if solid else "flat"]
        # Qt hides the label behind a message, but shows it again when another widget leaves the bar.
        self._hint.setText("" if self.currentMessage() else hint)

    def _show_recording(self) -> None:
        if recording := self._recorder.recording:
            self.showMessage(f"Recording {recording.path.name}: {recording.frames:,} frames")
        else:
            self.clearMessage()
