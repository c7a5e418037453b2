"""What a worker is busy with, and how far it has come."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QWidget

from antagon_gui.workers.worker import Activity

_PATIENCE_MS = 250
_RESOLUTION = 1000


class ActivityBar(QWidget):
    """Appears only for work that takes a noticeable time, so that it does not flicker with every frame."""

    def __init__(self) -> None:
        super().__init__()
        self.task = QLabel()
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setFixedSize(160, 8)
        self._delay = QTimer(self)
        self._delay.setSingleShot(True)
        self._delay.timeout.connect(self.show)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addWidget(self.task)
        layout.addWidget(self._bar)
        self.hide()

    def show_activity(self, activity: Activity | None) -> None:
        if activity is None:
            self._delay.stop()
            self._bar.setMaximum(_RESOLUTION)  # a bar of unknown length animates even when hidden
            self.hide()
            return
        self.task.setText(f"{activity.task}…")
        self._bar.setMaximum(_RESOLUTION if activity.total else 0)
        if activity.total:
            self._bar.setValue(round(_RESOLUTION * min(activity.done / activity.total, 1)))
        if self.isHidden() and not self._delay.isActive():
            self._delay.start(_PATIENCE_MS)
