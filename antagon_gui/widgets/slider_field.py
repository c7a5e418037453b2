"""A number with a slider under it."""

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QSlider

from antagon_gui.widgets.fields import TextField

_NOTCHES_PER_UNIT = 200


class SliderField(TextField):
    """The slider spans the interesting values, from −reach to reach. Any other can be typed."""

    def __init__(self, label: str, tip: str, reach: float) -> None:
        super().__init__(label, tip, "small")
        notches = round(reach * _NOTCHES_PER_UNIT)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(label)
        self.slider.setRange(-notches, notches)
        self.slider.setPageStep(notches // 10)
        self.slider.valueChanged.connect(self._slide)
        self.grid.addWidget(self.slider, 1, 0, 1, 2)

    def show_value(self, value: object) -> None:
        super().show_value(value)
        if isinstance(value, float):
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(value * _NOTCHES_PER_UNIT))

    def _slide(self, notch: int) -> None:
        value = notch / _NOTCHES_PER_UNIT
        super().show_value(value)
        self.edited.emit(value)
