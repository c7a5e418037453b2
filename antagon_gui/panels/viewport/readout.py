"""The numbers of the generation on screen."""

from PyQt6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy

from antagon.model.frame import DemeFrame, TumorFrame
from antagon_gui.session.view import RunView
from antagon_gui.widgets.chart.ticks import three_digits

_QUANTITIES = {
    "Generation": "Each generation, the cells at the frontier divide once.",
    "Radius": "The tumor's radius in cell diameters. It grows by one each generation.",
    "Cells": "All cells or demes of the lattice, or all that the tumor has grown so far.",
    "Yellow fraction": "Yellow's share of the cells that still divide: on a tumor, its outermost shell.",
}
_WIDTHS = {"Generation": 11, "Radius": 6, "Cells": 11, "Yellow fraction": 12}
_ROOM_FOR_ALL = 480


class Readout(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("readout")
        self.values = {name: QLabel("–") for name in _QUANTITIES}
        self._names = {name: QLabel(name) for name in _QUANTITIES}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(16, 6, 4, 6)
        self._grid.setVerticalSpacing(0)
        for column, (name, tip) in enumerate(_QUANTITIES.items()):
            for row, (label, role) in enumerate(((self._names[name], "muted"), (self.values[name], "figure"))):
                label.setProperty("role", role)
                label.setToolTip(f"<p>{tip}</p>")
                # The columns must not shift as the digits change.
                label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                self._grid.addWidget(label, row, column)
            self._grid.setColumnStretch(column, _WIDTHS[name])

    def show_view(self, view: RunView) -> None:
        frame = view.frame
        roomy = self.width() > _ROOM_FOR_ALL
        length = f" / {view.scenario.generations:,}" if roomy else ""
        self.values["Generation"].setText(f"{frame.generation:,}{length}")
        self._names["Cells"].setText("Demes" if isinstance(frame, DemeFrame) else "Cells")
        self.values["Cells"].setText(f"{frame.cells.size:,}")
        self.values["Yellow fraction"].setText(three_digits(view.yellow_fraction) if view.yellow_fraction else "0")
        if isinstance(frame, TumorFrame):
            self.values["Radius"].setText(f"{frame.radius:g}")
        for name, shown in {"Radius": isinstance(frame, TumorFrame), "Cells": roomy}.items():
            self.values[name].setVisible(shown)
            self._names[name].setVisible(shown)
            self._grid.setColumnStretch(list(_QUANTITIES).index(name), shown * _WIDTHS[name])
