"""Lengths and circles along the cells, on screen."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainterPath

from antagon.model.brush import describe
from antagon.model.frame import Frame, TumorFrame
from antagon_gui.scene.camera import View as CameraView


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

    def point_of(self, cell: int) -> QPointF | None:
        """Where the surface above this cell appears. None on a tumor's far side."""
        position = np.array(describe(self.frame, cell).position)
        if isinstance(self.frame, TumorFrame):
            position *= self.frame.radius / np.linalg.norm(position)  # on a rough tumor, to its nominal sphere
            if position @ self.view.axes[2] < 0:
                return None
        x, y = self.view.pixel_of(position).tolist()
        return QPointF(x, self.view.size[1] - y)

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
