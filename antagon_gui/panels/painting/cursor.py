"""The outline of the paint tool over the cells, with the critical radius to hold it against."""

from collections.abc import Sequence

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from antagon_gui.panels.painting.surface import Surface

_SHADE = QColor(10, 12, 18, 215)
_INKS = QColor("white"), QColor("#ff9ad5"), QColor("#aab2c0")
"""Of the tool, the measured radius and the paper's."""
_GAP = 12


def stroke(painter: QPainter, path: QPainterPath, pen: QPen) -> None:
    """With a dark edge, so that it shows on any strain."""
    painter.strokePath(path, QPen(_SHADE, pen.widthF() + 1.8))
    painter.strokePath(path, pen)


def label(painter: QPainter, canvas: QWidget, foot: QPointF, lines: Sequence[str]) -> None:
    """Above the point, and inside the canvas."""
    metrics = canvas.fontMetrics()
    width, height = max(map(metrics.horizontalAdvance, lines)) + 14, len(lines) * metrics.lineSpacing() + 6
    left = min(foot.x() - width / 2, canvas.width() - width - 4)
    box = QRectF(max(left, 4), max(foot.y() - height, 4), width, height)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_SHADE)
    painter.drawRoundedRect(box, 5, 5)
    for row, (line, ink) in enumerate(zip(lines, _INKS, strict=False)):
        painter.setPen(ink)
        painter.drawText(box.adjusted(7, 3 + row * metrics.lineSpacing(), 0, 0), line)


class PaintCursor(QWidget):
    """It lies over the canvas and lets the mouse through."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)  # type: ignore[arg-type]  # the stubs want a parent of this very class
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.lines: list[str] = []
        self._canvas = canvas
        self._centre = QPointF()
        self._tool = self._critical = QPainterPath()
        self.hide()

    def place(self, surface: Surface, centre: QPointF, radius: float, critical: float | None, words: list[str]) -> None:
        self.lines = [f"Radius {radius:g}", *words]
        self._centre, self._tool = centre, surface.circle(centre, radius)
        self._critical = QPainterPath() if critical is None else surface.circle(centre, critical)
        self.setGeometry(self._canvas.rect())
        self.show()
        self.raise_()
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        tops = [path.boundingRect().top() for path in (self._tool, self._critical) if not path.isEmpty()]
        top = max(min([self._centre.y(), *tops]), self._centre.y() - 140)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            stroke(painter, self._critical, QPen(_INKS[1], 1.6, Qt.PenStyle.DashLine))
            stroke(painter, self._tool, QPen(_INKS[0], 1.6))
            label(painter, self, QPointF(self._centre.x(), top - _GAP), self.lines)
