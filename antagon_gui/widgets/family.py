"""The small picture of the rule: three parents, an arrow, and their daughter."""

from collections.abc import Sequence

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from antagon.model.strains import MUTANT, Strain

FAMILY_WIDTH, FAMILY_HEIGHT = 68, 28

_TRIANGLE = (QPointF(14, 7.5), QPointF(7, 20), QPointF(21, 20))
_WHOLE_TURN = 360 * 16  # Qt's angles are in sixteenths of a degree


def draw_family(
    painter: QPainter,
    corner: QPointF,
    parents: Sequence[float | None],
    daughter: float,
    ink: QColor,
    strains: Sequence[Strain],
) -> None:
    """Each is given as to `draw_cell`. A deme is its own single parent."""
    middle = corner + QPointF(0, FAMILY_HEIGHT / 2)
    if len(parents) == 1:
        draw_cell(painter, middle + QPointF(16, 0), 10, parents[0], ink, strains)
    else:
        for place, parent in zip(_TRIANGLE, parents, strict=False):
            draw_cell(painter, corner + place, 6.5, parent, ink, strains)
    tip = middle + QPointF(43, 0)
    painter.setPen(QPen(ink, 1.3))
    for tail in (QPointF(11, 0), QPointF(4, 3.5), QPointF(4, -3.5)):
        painter.drawLine(QLineF(tip - tail, tip))
    draw_cell(painter, middle + QPointF(FAMILY_WIDTH - 10, 0), 10, daughter, ink, strains)


def draw_cell(
    painter: QPainter, centre: QPointF, radius: float, held: float | None, ink: QColor, strains: Sequence[Strain]
) -> None:
    """`held` is a strain's number. Between 0 and 1 it makes a pie of those two, and None an empty ring."""
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    if held is None:
        painter.setPen(QPen(ink, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(box)
        return
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor.fromRgbF(*strains[int(held)].colour))
    painter.drawEllipse(box)
    if 0 < held < 1:
        painter.setBrush(QColor.fromRgbF(*strains[MUTANT].colour))
        painter.drawPie(box, _WHOLE_TURN // 4, -round(_WHOLE_TURN * held))
