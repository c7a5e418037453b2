"""What a worker is busy with, and how far it has come."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QWidget

from antagon_gui.session.worker import Activity

_PATIENCE_MS = 250
_RESOLUTION = 100


class ActivityBar(QWidget):
    """Appears only for noticeable work, and lingers, so that it does not flicker with each frame.

    Any repaint makes Qt compose the whole window through GL, which is slow in software. So this changes a few times a
    second at most, and work of unknown length has no animated bar.
    """

    def __init__(self) -> None:
        super().__init__()
        self._activity: Activity | None = None
        self.task = QLabel()
        self._bar = QProgressBar()
        self._bar.setTextVisible(False)
        self._bar.setMaximum(_RESOLUTION)
        self._bar.setFixedSize(160, 8)
        self._delay = QTimer(self)
        self._delay.setSingleShot(True)
        self._delay.timeout.connect(self._catch_up)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addStretch()
        layout.addWidget(self.task)
        layout.addWidget(self._bar)
        self.hide()

    def show_activity(self, activity: Activity | None) -> None:
        began_or_ended = (activity is None) != (self._activity is None)
        if began_or_ended or (activity != self._activity and not self._delay.isActive()):
            self._delay.start(_PATIENCE_MS)
        self._activity = activity

    def _catch_up(self) -> None:
        if (activity := self._activity) is not None:
            self.task.setText(f"{activity.task}…")
            self._bar.setVisible(bool(activity.total))
            if activity.total:
                self._bar.setValue(round(_RESOLUTION * min(activity.done / activity.total, 1)))
        self.setVisible(activity is not None)
