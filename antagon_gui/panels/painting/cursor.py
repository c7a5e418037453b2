"""The outline of the paint tool over the cells, with the theory's critical radius to hold it against."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from antagon.model.frame import DemeFrame, Frame, TumorFrame
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT, STRAINS
from antagon.theory.predictions import Regime, expected_critical_radius, regime_of
from antagon_gui.scene.camera import View as CameraView

_TOOL_INK, _THEORY_INK, _SHADE = QColor("white"), QColor("#ff9ad5"), QColor(10, 12, 18, 215)
_GAP = 12


def critical_radius(scenario: Scenario, frame: Frame, strain: int) -> tuple[float | None, str]:
    """For a disc of this strain in the other, painted now, and the same in words."""
    painted = scenario.replace(delta=scenario.delta if strain == MUTANT else -scenario.delta)
    if isinstance(frame, TumorFrame):
        painted = painted.replace(initial_radius=min(frame.radius, painted.final_radius))
    if regime_of(painted) not in (Regime.NUCLEATION, Regime.COARSENING):
        return None, "Theory: no barrier, so no critical radius"
    if isinstance(frame, DemeFrame) and not frame.migration:
        return None, "Theory: no migration, so no critical radius"
    if not math.isfinite(radius := expected_critical_radius(painted)):
        return None, f"Theory: every {STRAINS[strain].name} disc shrinks"
    return radius, f"Theory: critical radius {radius:,.1f}"


@dataclass(frozen=True)
class Surface:
    """Lengths along the cells, as a camera shows them. Points are a widget's, from the upper left."""

    frame: Frame
    view: CameraView

    def distance(self, start: QPointF, end: QPointF) -> float:
        if isinstance(self.frame, TumorFrame):
            return self.frame.radius * math.acos(np.clip(self._direction(start) @ self._direction(end), -1, 1))
        return math.hypot((end - start).x(), (end - start).y()) / self.view.scale

    def circle(self, centre: QPointF, radius: float) -> QPainterPath:
        """On a tumor, the part of a cap's rim that faces the camera."""
        path, scale = QPainterPath(), self.view.scale
        if not isinstance(self.frame, TumorFrame):
            if radius * scale < 4 * max(self.view.size):  # dashes round a vast circle take long
                path.addEllipse(centre, radius * scale, radius * scale)
            return path
        axis, angle = self._direction(centre), min(radius / self.frame.radius, math.pi)
        across = np.cross(axis, (0.0, 1.0, 0.0) if abs(axis[1]) < 0.9 else (1.0, 0.0, 0.0))
        across /= np.linalg.norm(across)
        turns = np.linspace(0, 2 * math.pi, 97)[:, None]
        rim = math.cos(angle) * axis + math.sin(angle) * (
            np.cos(turns) * across + np.sin(turns) * np.cross(axis, across)
        )
        joined, middle = False, self._middle()
        for x, y, toward in (rim * self.frame.radius * scale).tolist():
            (path.lineTo if joined and toward >= 0 else path.moveTo)(middle + QPointF(x, y))
            joined = toward >= 0
        return path

    def _middle(self) -> QPointF:
        x, y = self.view.pixel_of((0.0, 0.0, 0.0)).tolist()
        return QPointF(x, self.view.size[1] - y)

    def _direction(self, point: QPointF) -> NDArray[np.float64]:
        """From the tumor's centre to its surface under the point, or to its limb: right, down and at the viewer."""
        assert isinstance(self.frame, TumorFrame)
        offset = (point - self._middle()) / (self.frame.radius * self.view.scale)
        x, y = offset.x(), offset.y()
        direction = np.array([x, y, math.sqrt(max(1 - x * x - y * y, 0))])
        direction /= np.linalg.norm(direction)
        return direction


class PaintCursor(QWidget):
    """It lies over the canvas and lets the mouse through."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)  # type: ignore[arg-type]  # the stubs want a parent of this very class
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.lines = ("", "")
        self._canvas = canvas
        self._centre = QPointF()
        self._tool = self._theory = QPainterPath()
        self.hide()

    def place(self, surface: Surface, centre: QPointF, radius: float, scenario: Scenario, strain: int) -> None:
        critical, words = critical_radius(scenario, surface.frame, strain)
        self.lines = (f"Radius {radius:g}", words)
        self._centre, self._tool = centre, surface.circle(centre, radius)
        self._theory = QPainterPath() if critical is None else surface.circle(centre, critical)
        self.setGeometry(self._canvas.rect())
        self.show()
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for path, pen in (
                (self._theory, QPen(_THEORY_INK, 1.6, Qt.PenStyle.DashLine)),
                (self._tool, QPen(_TOOL_INK, 1.6)),
            ):
                painter.strokePath(path, QPen(_SHADE, 3.4))
                painter.strokePath(path, pen)
            box, spacing = self._label_box(), self.fontMetrics().lineSpacing()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(_SHADE)
            painter.drawRoundedRect(box, 5, 5)
            for row, (line, ink) in enumerate(zip(self.lines, (_TOOL_INK, _THEORY_INK), strict=True)):
                painter.setPen(ink)
                painter.drawText(box.adjusted(8, 4 + row * spacing, 0, 0), line)

    def _label_box(self) -> QRectF:
        """Above the circles, where the card of the cell under the pointer is not, and inside the canvas."""
        metrics = self.fontMetrics()
        width, height = max(map(metrics.horizontalAdvance, self.lines)) + 18, 2 * metrics.lineSpacing() + 8
        tops = [path.boundingRect().top() for path in (self._tool, self._theory) if not path.isEmpty()]
        top = max(min([self._centre.y(), *tops]), self._centre.y() - 140) - height - _GAP
        left = min(self._centre.x() - width / 2, self.width() - width - 4)
        return QRectF(max(left, 4), max(top, 4), width, height)
