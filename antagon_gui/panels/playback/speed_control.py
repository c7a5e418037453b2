"""The slider for how many generations pass in a second."""

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from antagon_gui.session.pace import SPEEDS
from antagon_gui.session.runner import UNLIMITED
from antagon_gui.session.session import Session


class SpeedControl(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setToolTip("<p>Generations a second, at most. The speed never changes what happens to the cells.</p>")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Speed")
        self.slider.setRange(0, len(SPEEDS) - 1)
        self.slider.setPageStep(1)
        self.slider.setFixedWidth(130)
        self._value = QLabel()
        self._value.setProperty("role", "muted")
        self._value.setFixedWidth(self.fontMetrics().horizontalAdvance("3,000 generations/s") + 8)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 0)
        for widget in (QLabel("Speed"), self.slider, self._value):
            layout.addWidget(widget)
        layout.addStretch()
        self.slider.valueChanged.connect(lambda notch: session.set_speed(SPEEDS[notch]))
        session.speed_changed.connect(self._show_speed)
        self._show_speed(session.speed)

    def _show_speed(self, speed: float) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setValue(sum(notch < speed for notch in SPEEDS))
        unit = "generation/s" if speed == 1 else "generations/s"
        self._value.setText("as fast as it can" if speed == UNLIMITED else f"{speed:,g} {unit}")
