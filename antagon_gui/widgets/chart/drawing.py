"""Lays a figure out and paints it. Any thread may do so, on a device of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QPolygonF

from antagon_gui.widgets.chart.marks import Area, Chart, Dots, Figure, Line, Mark, Raster, Text
from antagon_gui.widgets.chart.ticks import ticks
from antagon_gui.widgets.theme import Theme

_FONT_PIXELS = 11
_ROW = 15
"""The height of a line of text."""
_LEFT, _BOTTOM, _RIGHT, _GAP = 57, 33, 16, 10
_LOWEST_STACKED = 100
_SWATCH = 16
_TICK = 3
_FAR = 20
"""Points are kept within this many chart widths, since Qt dashes a line along all its length."""
_DIAMOND = ((-1, 0), (0, -1), (1, 0), (0, 1))
_STROKES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}


@dataclass(frozen=True, eq=False)
class Placed:
    """A chart, and the box inside its axes."""

    chart: Chart
    box: QRectF

    def points(self, x: ArrayLike, y: ArrayLike) -> list[QPointF | None]:
        """None where a coordinate is NaN."""
        across = self.box.left() + self.box.width() * self.chart.x.share(x).clip(-_FAR, _FAR)
        down = self.box.bottom() - self.box.height() * self.chart.y.share(y).clip(-_FAR, _FAR)
        pairs = zip(across.tolist(), down.tolist(), np.isnan(across + down).tolist(), strict=True)
        return [None if missing else QPointF(left, top) for left, top, missing in pairs]

    def polygon(self, x: ArrayLike, y: ArrayLike) -> QPolygonF:
        return QPolygonF([point for point in self.points(x, y) if point is not None])

    def pixel(self, x: float, y: float) -> QPointF:
        return self.polygon([x], [y]).first()

    def value(self, pixel: QPointF) -> tuple[float, float]:
        """For linear axes."""
        x, y, box = self.chart.x, self.chart.y, self.box
        return (
            x.low + (x.high - x.low) * (pixel.x() - box.left()) / box.width(),
            y.low + (y.high - y.low) * (box.bottom() - pixel.y()) / box.height(),
        )


def chart_font() -> QFont:
    font = QFont()
    font.setPixelSize(_FONT_PIXELS)
    font.setBold(False)
    return font


def place(figure: Figure, page: QRectF) -> list[Placed]:
    if figure.remarks:
        page = page.adjusted(0, 0, 0, -_remarks_box(figure, page).height() - _TICK)
    key = _key(figure, page)
    top = max((corner.y() + _ROW + 5 for _, corner in key), default=page.top() + 7)
    height = max(page.bottom() - _BOTTOM - top, 1)
    placed = []
    if figure.stacked:
        pitch = (height + _GAP) / len(figure.charts)
        for row, chart in enumerate(figure.charts):
            box = QRectF(page.left() + _LEFT, top + row * pitch, page.width() - _LEFT - _RIGHT, max(pitch - _GAP, 1))
            placed.append(Placed(chart, box))
        return placed
    if figure.may_stack and height > (width := max(page.width() - _LEFT - _RIGHT, 1)) + _LOWEST_STACKED:
        upper, lower = figure.charts
        below = top + width + _BOTTOM + _GAP
        left, rest = page.left() + _LEFT, min(top + height - below, width)
        return [Placed(upper, QRectF(left, top, width, width)), Placed(lower, QRectF(left, below, width, rest))]
    margins = [_LEFT if chart.y.label else _GAP for chart in figure.charts]
    margins[1:] = [margin + _GAP // 2 for margin in margins[1:]]
    room = max(page.width() - sum(margins) - _RIGHT, 1) / sum(chart.weight for chart in figure.charts)
    height = min([height, *(room * chart.weight / chart.aspect for chart in figure.charts if chart.aspect)])
    top += (page.bottom() - _BOTTOM - top - height) / 2
    widths = [height * chart.aspect if chart.aspect else room * chart.weight for chart in figure.charts]
    left = page.left() + (page.width() - sum(margins) - sum(widths) - _RIGHT) / 2
    for chart, margin, width in zip(figure.charts, margins, widths, strict=True):
        placed.append(Placed(chart, QRectF(left + margin, top, width, height)))
        left += margin + width
    return placed


def draw(painter: QPainter, figure: Figure, page: QRectF, theme: Theme) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(chart_font())
    for placed in place(figure, page):
        painter.fillRect(placed.box, QColor(theme.well))
        _draw_axes(painter, placed, theme, with_x=not figure.stacked or placed.chart is figure.charts[-1])
        for mark in placed.chart.marks:
            painter.save()
            painter.setClipRect(placed.box.adjusted(-1, -1, 1, 1))
            _draw_mark(painter, placed, mark, theme)
            painter.restore()
    for mark, corner in _key(figure, page):
        middle = corner + QPointF(0, _ROW / 2)
        if isinstance(mark, Line):
            painter.setPen(_pen(mark, theme))
            painter.drawLine(middle, middle + QPointF(_SWATCH, 0))
        else:
            _draw_dot(painter, middle + QPointF(_SWATCH / 2, 0), mark, theme)
        _write(painter, middle + QPointF(_SWATCH + 2, 0), mark.name, (1, 0), theme.text)
    painter.setPen(QColor(theme.text))
    painter.drawText(_remarks_box(figure, page), Qt.TextFlag.TextWordWrap, figure.remarks)


def _remarks_box(figure: Figure, page: QRectF) -> QRectF:
    needed = QFontMetricsF(chart_font()).boundingRect(page, Qt.TextFlag.TextWordWrap, figure.remarks)
    return page.adjusted(0, page.height() - needed.height() - 1, 0, 0)


def _key(figure: Figure, page: QRectF) -> list[tuple[Line | Dots, QPointF]]:
    """The named marks and their corners, in rows above the charts, where they hide nothing."""
    metrics, corner, entries = QFontMetricsF(chart_font()), page.topLeft(), []
    for mark in (mark for chart in figure.charts for mark in chart.marks):
        if isinstance(mark, Line | Dots) and mark.name:
            width = _SWATCH + 4 + metrics.horizontalAdvance(mark.name)
            if corner.x() + width > page.right():
                corner = QPointF(page.left(), corner.y() + _ROW)
            entries.append((mark, corner))
            corner = corner + QPointF(width + _GAP, 0)
    return entries


def _draw_axes(painter: QPainter, placed: Placed, theme: Theme, *, with_x: bool) -> None:
    box, x, y = placed.box, placed.chart.x, placed.chart.y
    marks = []
    for value, label in ticks(x, int(box.width() / (36 if x.log else 32))):
        foot = placed.pixel(value, y.low)
        marks.append(QLineF(foot, foot + QPointF(0, _TICK if label else _TICK / 2)))
        if with_x:
            _write(painter, foot + QPointF(0, _TICK), label, (0, -1), theme.muted)
    for value, label in ticks(y, int(box.height() / 22)):
        foot = placed.pixel(x.low, value)
        marks.append(QLineF(foot, foot - QPointF(_TICK if label else _TICK / 2, 0)))
        lifted = 0 if with_x else max(foot.y() + _FONT_PIXELS / 3 - box.bottom(), 0)  # clear of the chart below
        _write(painter, foot - QPointF(_TICK, lifted), label, (-1, 0), theme.muted)
    painter.setPen(QPen(QColor(theme.disabled), 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
    for line in marks:
        painter.drawLine(line)
    if with_x:
        _write(painter, QPointF(box.center().x(), box.bottom() + _BOTTOM), x.label, (0, 1), theme.text)
    painter.save()
    painter.translate(box.left() - _LEFT, box.center().y())
    painter.rotate(-90)
    _write(painter, QPointF(), y.label, (0, -1), theme.text)
    painter.restore()


def _draw_mark(painter: QPainter, placed: Placed, mark: Mark, theme: Theme) -> None:
    if isinstance(mark, Line):
        path, joined = QPainterPath(), False
        for point in placed.points(mark.x, mark.y):
            if point is not None:
                (path.lineTo if joined else path.moveTo)(point)
            joined = point is not None
        painter.strokePath(path, _pen(mark, theme))
    elif isinstance(mark, Area):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(_colour(mark.ink, theme, mark.opacity))
        painter.drawPolygon(placed.polygon(mark.x, mark.y))
    elif isinstance(mark, Dots):
        painter.setClipping(False)  # so that a dot on the edge is whole
        for point in placed.points(mark.x, mark.y):
            if point is not None and placed.box.adjusted(-1, -1, 1, 1).contains(point):
                _draw_dot(painter, point, mark, theme)
    elif isinstance(mark, Text):
        if placed.box.adjusted(-1, -1, 1, 1).contains(point := placed.pixel(mark.x, mark.y)):
            _write(painter, point, mark.words, mark.side, _colour(mark.ink, theme).name(), placed.box)
    else:
        _draw_raster(painter, placed, mark)


def _draw_raster(painter: QPainter, placed: Placed, raster: Raster) -> None:
    if raster.outline is not None:
        outline = QPainterPath()
        outline.addPolygon(placed.polygon(*raster.outline))
        painter.setClipPath(outline, Qt.ClipOperation.IntersectClip)
    height, width, _ = raster.pixels.shape
    data = raster.pixels.tobytes()
    image = QImage(data, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()
    painter.drawImage(placed.polygon(raster.x, raster.y).boundingRect(), image)


def _draw_dot(painter: QPainter, centre: QPointF, dots: Dots, theme: Theme) -> None:
    colour, radius = _colour(dots.ink, theme), dots.radius
    if dots.shape == "limit":
        painter.setPen(QPen(colour, 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolygon(QPolygonF([centre + radius * QPointF(*to) for to in ((-1.4, 0), (1.4, 0), (0, 2.2))]))
    elif dots.shape == "diamond":
        painter.setPen(QPen(colour, 1.3))
        painter.setBrush(QColor(theme.well))
        painter.drawPolygon(QPolygonF([centre + 1.5 * radius * QPointF(*to) for to in _DIAMOND]))
    else:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawEllipse(centre, radius, radius)


def _write(
    painter: QPainter, point: QPointF, words: str, side: tuple[int, int], colour: str, within: QRectF | None = None
) -> None:
    width = QFontMetricsF(painter.font()).horizontalAdvance(words) + 6
    left, top = point.x() + (side[0] - 1) * width / 2, point.y() - (side[1] + 1) * _ROW / 2
    if within is not None:
        left = max(min(left, within.right() - width), within.left())
        top = max(min(top, within.bottom() - _ROW), within.top())
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(left, top, width, _ROW), Qt.AlignmentFlag.AlignCenter, words)


def _pen(line: Line, theme: Theme) -> QPen:
    return QPen(_colour(line.ink, theme, line.opacity), line.width, _STROKES[line.stroke], Qt.PenCapStyle.FlatCap)


def _colour(ink: str, theme: Theme, opacity: float = 1.0) -> QColor:
    colour = QColor(ink if ink.startswith("#") else getattr(theme, ink))
    colour.setAlphaF(opacity)
    return colour
