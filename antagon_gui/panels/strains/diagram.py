"""Who harms or helps whom, or who mutates to whom: the strains on a ring, with arrows between them."""

import math

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PyQt6.QtWidgets import QWidget

from antagon.model.scenario import Scenario, strains_of
from antagon.model.strains import Strain
from antagon_gui.panels.strains.parts import draw_dot
from antagon_gui.session.communities import effects
from antagon_gui.widgets.theme import DARK, LIGHT

_DOT_RADIUS = 10
_NAME_WIDTH = 58
_LANE = 4.5
"""Arrows that run both ways lie this far to each side."""


class Diagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.arrows: dict[tuple[int, int], tuple[str, float]] = {}
        """By (from, to): the kind, and a weight up to 1."""
        self._strains: tuple[Strain, ...] = ()
        self._absence = ""
        self.setToolTip(
            "<p>A strain harms another if that one grows more slowly beside it than beside its own kind, and helps it "
            "if faster. Thicker lines are stronger.</p>"
        )

    def show_scenario(self, scenario: Scenario, *, mutations: bool = False) -> None:
        self._strains, found = strains_of(scenario), effects(scenario.payoffs)
        if mutations or not found:
            pairs = [(i, j) for i, row in enumerate(scenario.mutations) for j, rate in enumerate(row) if rate]
            self.arrows = dict.fromkeys(pairs, ("mutates to", 0.25))
        else:
            strongest = max(map(abs, found.values()))
            self.arrows = {
                (j, i): ("helps" if effect > 0 else "harms", abs(effect) / strongest)
                for (i, j), effect in found.items()
            }
        self._absence = "No strain mutates" if mutations else "No strain harms or helps another"
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        line, count = self.fontMetrics().height(), len(self._strains)
        theme = DARK if self.palette().window().color().lightnessF() < 0.5 else LIGHT
        inks = {"harms": QColor(theme.contrast), "helps": QColor(theme.curve), "mutates to": QColor(theme.muted)}
        # No strain stands at the very top or bottom of an even ring, so every name can go to the side.
        angles = [2 * math.pi * (strain - 0.5 * (count % 2 == 0)) / count for strain in range(count)]
        ring = [QPointF(math.sin(angle), -math.cos(angle)) for angle in angles]
        if not ring:
            return
        extent, room = QPolygonF(ring).boundingRect(), QRectF(self.rect()).adjusted(0, 2, 0, -line - 6)
        radius = min(
            (room.width() - 2 * (_NAME_WIDTH + _DOT_RADIUS + 4)) / extent.width(),
            (room.height() - 2 * _DOT_RADIUS - 2) / max(extent.height(), 0.1),
        )
        places = [room.center() + (point - extent.center()) * radius for point in ring]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for (source, target), (kind, weight) in self.arrows.items():
                path = QLineF(places[source], places[target])
                along = (path.p2() - path.p1()) / max(path.length(), 1)
                aside = QPointF(-along.y(), along.x()) * _LANE * ((target, source) in self.arrows)
                gap = along * (_DOT_RADIUS + 4)
                _draw_arrow(painter, path.p1() + gap + aside, path.p2() - gap + aside, kind, inks[kind], weight)
            for number, (strain, place, point) in enumerate(zip(self._strains, places, ring, strict=True)):
                draw_dot(painter, place, _DOT_RADIUS, number, strain, QColor(theme.muted))
                painter.setPen(QColor(theme.text))
                self._draw_name(painter, strain.name, place, on_left=point.x() < 0)
            self._draw_key(painter, inks, QColor(theme.muted))

    def _draw_name(self, painter: QPainter, name: str, place: QPointF, *, on_left: bool) -> None:
        gap, line = _DOT_RADIUS + 4, self.fontMetrics().height()
        left, right = (0, place.x() - gap) if on_left else (place.x() + gap, self.width())
        side = Qt.AlignmentFlag.AlignRight if on_left else Qt.AlignmentFlag.AlignLeft
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, int(right - left))
        painter.drawText(QRectF(left, place.y() - line / 2, right - left, line), side, name)

    def _draw_key(self, painter: QPainter, inks: dict[str, QColor], muted: QColor) -> None:
        metrics = self.fontMetrics()
        foot = QRectF(0, self.height() - metrics.height(), self.width(), metrics.height())
        widths = {kind: metrics.horizontalAdvance(kind) + 38 for kind, _ in sorted(self.arrows.values())}
        left, middle = (self.width() - sum(widths.values()) + 12) / 2, foot.center().y()
        for kind, width in widths.items():
            _draw_arrow(painter, QPointF(left, middle), QPointF(left + 20, middle), kind, inks[kind], 0.3)
            painter.setPen(muted)
            painter.drawText(foot.translated(left + 26, 0), kind)
            left += width
        if not widths:
            painter.setPen(muted)
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, self._absence)


def _draw_arrow(painter: QPainter, tail: QPointF, tip: QPointF, kind: str, ink: QColor, weight: float) -> None:
    """Harm ends in a bar, as inhibition does in biology, so the kinds differ by more than colour."""
    along = (tip - tail) / max(QLineF(tail, tip).length(), 1)
    across, pen = QPointF(-along.y(), along.x()) * 4, QPen(ink, 0.9 + 1.5 * weight)
    painter.setPen(pen)
    if kind == "harms":
        painter.drawLine(tip - across, tip + across)
    else:
        head, tip = tip, tip - along * 7
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        painter.drawPolygon(QPolygonF([head, tip + across, tip - across]))
        pen.setStyle(Qt.PenStyle.DashLine if kind == "mutates to" else Qt.PenStyle.SolidLine)
        painter.setPen(pen)
    painter.drawLine(tail, tip)
