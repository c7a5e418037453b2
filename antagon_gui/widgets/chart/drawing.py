"""Lays a figure out and paints it. Any thread may do so, on a device of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QPolygonF, qGray

from antagon_gui.widgets.chart.marks import Area, Chart, Dots, Figure, Line, Mark, Raster, Text
from antagon_gui.widgets.chart.ticks import ticks
from antagon_gui.widgets.theme import Theme

_FONT_PIXELS = 11
_ROW = 15
"""The height of a line of text."""
_LEFT, _BOTTOM, _RIGHT, _GAP = 57, 33, 16, 10
_LOWEST_STACKED = 100
_LOWEST = 60
"""Remarks that would leave the charts less than this are cut short, down to their first line."""
_NARROW = 90
"""A narrower chart has room for symbols, but not for words."""
_SWATCH = 16
_TICK = 3
_LEAST_CONTRAST = 50
"""In levels of grey."""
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
        return self.points([x], [y])[0] or QPointF()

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


def text_height(words: str, width: float) -> float:
    box = QFontMetricsF(chart_font()).boundingRect(QRectF(0, 0, width, 0), Qt.TextFlag.TextWordWrap, words)
    return box.height() if words else 0


def place(figure: Figure, page: QRectF) -> list[Placed]:
    top = _top(figure, page)
    page = page.adjusted(0, 0, 0, -_remarks_box(figure, page).height())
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
        title = _elided(placed.chart.title, placed.box.width() + _GAP)
        _write(painter, QPointF(placed.box.center().x(), placed.box.top() - 1), title, (0, 1), theme.text)
        written: list[QRectF] = []
        for mark in placed.chart.marks:
            painter.save()
            painter.setClipRect(placed.box.adjusted(-1, -1, 1, 1))
            _draw_mark(painter, placed, mark, theme, written)
            painter.restore()
    for mark, corner in _key(figure, page):
        middle = corner + QPointF(0, _ROW / 2)
        if isinstance(mark, Line):
            painter.setPen(_pen(mark, theme))
            painter.drawLine(middle, middle + QPointF(_SWATCH, 0))
        else:
            _draw_dot(painter, middle + QPointF(_SWATCH / 2, 0), mark, theme)
        name = _elided(mark.name, page.width() - _SWATCH - 5)
        _write(painter, middle + QPointF(_SWATCH + 2, 0), name, (1, 0), theme.text)
    painter.setPen(QColor(theme.text))
    painter.drawText(_remarks_box(figure, page), Qt.TextFlag.TextWordWrap, figure.remarks)


def _top(figure: Figure, page: QRectF) -> float:
    """Of the charts, below the key and their titles."""
    top = max((corner.y() + _ROW + 5 for _, corner in _key(figure, page)), default=page.top() + 7)
    return top + _ROW * any(chart.title for chart in figure.charts)


def _remarks_box(figure: Figure, page: QRectF) -> QRectF:
    needed, line = text_height(figure.remarks, page.width()), text_height("x", page.width())
    room = page.bottom() - _BOTTOM - _LOWEST - _top(figure, page)
    height = needed if needed <= room else min(max(room // line, 1) * line, needed)
    return page.adjusted(0, page.height() - height, 0, 0)


def _elided(words: str, width: float) -> str:
    return QFontMetricsF(chart_font()).elidedText(words, Qt.TextElideMode.ElideRight, width)


def _key(figure: Figure, page: QRectF) -> list[tuple[Line | Dots, QPointF]]:
    """The named marks and their corners, in rows above the charts, where they hide nothing."""
    metrics, corner = QFontMetricsF(chart_font()), page.topLeft()
    entries: list[tuple[Line | Dots, QPointF]] = []
    for mark in (mark for chart in figure.charts for mark in chart.marks):
        if isinstance(mark, Line | Dots) and mark.name:
            width = _SWATCH + 4 + metrics.horizontalAdvance(mark.name)
            if entries and corner.x() + width > page.right():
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
    free_below = np.inf
    for value, label in ticks(y, int(box.height() / 22)):
        foot = placed.pixel(x.low, value)
        marks.append(QLineF(foot, foot - QPointF(_TICK if label else _TICK / 2, 0)))
        lifted = 0 if with_x else max(foot.y() + _FONT_PIXELS / 3 - box.bottom(), 0)  # clear of the chart below
        if label and foot.y() - lifted < free_below:
            _write(painter, foot - QPointF(_TICK, lifted), label, (-1, 0), theme.muted)
            free_below = foot.y() - lifted - _FONT_PIXELS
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


def _draw_mark(painter: QPainter, placed: Placed, mark: Mark, theme: Theme, written: list[QRectF]) -> None:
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
        _draw_text(painter, placed, mark, theme, written)
    else:
        _draw_raster(painter, placed, mark)


def _draw_text(painter: QPainter, placed: Placed, text: Text, theme: Theme, written: list[QRectF]) -> None:
    """It moves a row to avoid what is `written`. If that is not enough, it is left out."""
    point, within = placed.pixel(text.x, text.y), placed.box
    box = _text_box(point, text.words, text.side)
    if not within.adjusted(-1, -1, 1, 1).contains(point) or (within.width() < _NARROW and len(text.words) > 1):
        return
    box.moveLeft(max(min(box.left(), within.right() - box.width()), within.left()))
    box.moveTop(max(min(box.top(), within.bottom() - box.height()), within.top()))
    for moved in (box, box.translated(0, -text.side[1] * _FONT_PIXELS)):
        if not any(moved.adjusted(1, 2, -1, -2).intersects(other) for other in written):
            written.append(moved.adjusted(1, 2, -1, -2))
            painter.setPen(_colour(text.ink, theme))
            painter.drawText(moved, Qt.AlignmentFlag.AlignCenter, text.words)
            return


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


def _write(painter: QPainter, point: QPointF, words: str, side: tuple[int, int], colour: str) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(_text_box(point, words, side), Qt.AlignmentFlag.AlignCenter, words)


def _text_box(point: QPointF, words: str, side: tuple[int, int]) -> QRectF:
    lines = words.split("\n")
    width, height = max(map(QFontMetricsF(chart_font()).horizontalAdvance, lines)) + 6, _ROW * len(lines)
    return QRectF(point.x() + (side[0] - 1) * width / 2, point.y() - (side[1] + 1) * height / 2, width, height)


def _pen(line: Line, theme: Theme) -> QPen:
    colour, paper = _colour(line.ink, theme, line.opacity), QColor(theme.well)
    if line.any_ink and abs(qGray(colour.rgb()) - qGray(paper.rgb())) < _LEAST_CONTRAST:
        lightness = paper.lightness() + (2 if paper.lightness() < 128 else -2) * _LEAST_CONTRAST
        colour.setHsl(colour.hslHue(), colour.hsvSaturation() // 2, lightness, colour.alpha())
    return QPen(colour, line.width, _STROKES[line.stroke], Qt.PenCapStyle.FlatCap)


def _colour(ink: str, theme: Theme, opacity: float = 1.0) -> QColor:
    colour = QColor(ink if ink.startswith("#") else getattr(theme, ink))
    colour.setAlphaF(opacity)
    return colour
