"""What a worker is busy with, and how far it has come."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QWidget

from antagon_gui.workers.worker import Activity

_PATIENCE_MS = 250
_RESOLUTION = 1000


class ActivityBar(QWidget):
    """Appears only for noticeable work, and lingers, so that it does not flicker with each frame."""

    def __init__(self) -> None:
        super().__init__()
        self._busy = False
        self.task = QLabel()
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setFixedSize(160, 8)
        self._delay = QTimer(self)
        self._delay.setSingleShot(True)
        self._delay.timeout.connect(self._show_or_hide)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addStretch()
        layout.addWidget(self.task)
        layout.addWidget(self._bar)
        self.hide()

    def show_activity(self, activity: Activity | None) -> None:
        if self._busy != (activity is not None):
            self._busy = activity is not None
            self._delay.start(_PATIENCE_MS)
        if activity is None:
            return
        self.task.setText(f"{activity.task}…")
        self._bar.setMaximum(_RESOLUTION if activity.total else 0)
        if activity.total:
            self._bar.setValue(round(_RESOLUTION * min(activity.done / activity.total, 1)))

    def _show_or_hide(self) -> None:
        self.setVisible(self._busy)
        if not self._busy:
            self._bar.setMaximum(_RESOLUTION)  # a bar of unknown length animates even when hidden
