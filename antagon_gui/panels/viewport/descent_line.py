"""A line of descent on screen. It lies over the cells, so that no view can hide it."""

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QLineF, QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF

from antagon.model import lattice
from antagon.model.frame import TumorFrame
from antagon_gui.scene.camera import View, bounds
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.lattice.visual import StackDrawable
from antagon_gui.session.descent import Descent

_INK = QColor("#ff4fa3")
_MAX_POINTS = 2000
"""A longer line is drawn through so many of its ancestors, or moving the camera would lag."""
_MARK = 6
_BEHIND_OPACITY = 0.6


def segments_of(descent: Descent, drawable: Drawable, view: View) -> NDArray[np.float64]:
    """(n, 2, 2): the ends of each piece, from the cell back, in pixels from the upper left.

    Each step comes in two halves, so one that crosses a periodic edge leaves on one side and enters on the other.
    """
    frame, count = drawable.frame, len(descent.positions)
    kept = np.linspace(0, count - 1, min(max(count, 2), _MAX_POINTS)).round().astype(int)
    points = descent.positions[kept]
    steps = np.diff(points, axis=0)
    if not isinstance(frame, TumorFrame):
        box = np.multiply(frame.cells.shape[1::-1], (1, lattice.ROW_SPACING))
        steps = (steps + box / 2) % box - box / 2
    if isinstance(drawable, StackDrawable):
        heights = [drawable.stack.height_of(generation) for generation in descent.generations[kept].tolist()]
        points = np.column_stack([points - np.mean(bounds(frame), axis=0), heights])
        steps = np.column_stack([steps, np.diff(heights)])
    ends = np.stack([points[:-1], points[:-1] + steps / 2, points[1:] - steps / 2, points[1:]], axis=1)
    pixels: NDArray[np.float64] = view.pixel_of(ends).reshape(-1, 2, 2) * (1, -1) + (0, view.size[1])
    return pixels


def draw_descent(painter: QPainter, descent: Descent, drawable: Drawable, view: View) -> NDArray[np.float64]:
    """A disc marks the cell, and a diamond the far end. Returns the pixels that it passes through."""
    segments = segments_of(descent, drawable, view)
    lines = [QLineF(*ends) for ends in segments.reshape(-1, 4).tolist()]
    is_behind = isinstance(drawable.frame, TumorFrame) and descent.positions[0] @ view.axes[2] < 0
    painter.save()
    painter.setOpacity(_BEHIND_OPACITY if is_behind else 1)
    for colour, width in ((QColor("black"), 8), (QColor("white"), 5.5), (_INK, 3)):  # the edges show on any strain
        painter.setPen(QPen(colour, width, cap=Qt.PenCapStyle.RoundCap))
        painter.drawLines(lines)
    painter.setOpacity(1)
    painter.setPen(QPen(QColor("black"), 1.5))
    painter.setBrush(QColor("white"))
    corners = [lines[-1].p2() + QPointF(x, y) * 1.3 * _MARK for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    painter.drawPolygon(QPolygonF(corners))
    painter.setBrush(_INK)
    painter.drawEllipse(lines[0].p1(), _MARK + 2, _MARK + 2)
    painter.restore()
    return segments.reshape(-1, 2)
