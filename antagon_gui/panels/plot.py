"""What the live plots share: themed axes, readable logarithmic ticks and a caption."""

import math

import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QSizePolicy, QVBoxLayout

from antagon_gui.panels.panel import Panel
from antagon_gui.theme import Theme

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PIXELS_PER_LABEL = {"left": 26, "bottom": 40}


def log_ticks(low: float, high: float, room: int) -> tuple[list[float], list[float]]:
    """Labelled and unlabelled ticks between two exponents, as exponents, with about `room` labels at most."""
    decades = range(math.floor(low), math.ceil(high) + 1)

    def at(digits: range | tuple[int, ...]) -> list[float]:
        return [tick for decade in decades for digit in digits if low <= (tick := decade + math.log10(digit)) <= high]

    if high - low < 2.5 and len(at((1, 2, 5))) <= room:
        return at((1, 2, 5)), at((3, 4, 6, 7, 8, 9))
    every = math.ceil(len(at((1,))) / max(room, 2)) or 1
    labelled = [tick for tick in at((1,)) if tick % every == 0]
    return labelled, [tick for tick in at(range(1, 10) if every == 1 else (1,)) if tick not in labelled]


def log_label(exponent: float) -> str:
    """0.01, 1 and 500 as they are, and 10⁻⁴ or 2×10⁵ as powers."""
    if -3.01 < exponent < 3.01:
        return f"{10**exponent:.4g}"
    decade = math.floor(exponent + 1e-9)
    digit = round(10 ** (exponent - decade))
    return (f"{digit}×" if digit > 1 else "") + "10" + str(decade).translate(_SUPERSCRIPT)


class LogAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis whose coordinate is log₁₀ of the quantity. pyqtgraph's own crowds its labels in a small panel."""

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((minVal, maxVal))
        labelled, plain = log_ticks(low, high, room=int(size / _PIXELS_PER_LABEL[self.orientation]))
        return [(1.0, labelled), (0.1, plain)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [log_label(value) for value in values]


class LogPlot(Panel):
    """Log-log axes above a caption. Its items take log₁₀ of the data."""

    def __init__(self, theme: Theme, x_label: str, y_label: str) -> None:
        super().__init__(theme)
        axes = {side: LogAxis(side, maxTickLength=4) for side in ("left", "bottom")}
        self.plot = pg.PlotWidget(background=theme.panel, axisItems=axes, enableMenu=False)
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.hideButtons()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.getViewBox().setBackgroundColor(theme.well)
        self.plot.getPlotItem().setContentsMargins(0, 6, 10, 0)
        for axis, label in ((axes["bottom"], x_label), (axes["left"], y_label)):
            axis.setPen(theme.disabled)
            axis.setTextPen(theme.muted)
            axis.setStyle(maxTextLevel=0, hideOverlappingLabels=False)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(label, color=theme.text)
        axes["left"].setWidth(58)

        self.caption = QLabel(wordWrap=True)  # type: ignore[call-overload]
        self.caption.setTextFormat(Qt.TextFormat.PlainText)
        self.caption.setProperty("role", "muted")
        self.caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        # A fixed size, so that changing words never move the plot.
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.caption.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 4)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.caption)
        self.setMinimumSize(300, 200)

    def add_curve(self, colour: str, width: float = 2) -> pg.PlotCurveItem:
        curve = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width) if width else None, antialias=True)
        self.plot.addItem(curve)
        return curve
