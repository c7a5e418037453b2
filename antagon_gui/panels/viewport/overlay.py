"""What is written over the cells: the legend, the scale bar, and the card of the cell under the pointer."""

import math
from dataclasses import dataclass

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from antagon.model.brush import describe
from antagon.model.frame import DemeFrame, Frame
from antagon.model.numerals import with_minus
from antagon.model.strains import MUTANT, STRAINS
from antagon_gui.scene import palette
from antagon_gui.scene.annotations import length_label, round_length
from antagon_gui.scene.camera import View
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.drawable import Drawable
from antagon_gui.widgets.theme import Theme

_MARGIN, _PADDING, _SWATCH = 10, 7, 11
_LONGEST_BAR = 130
_SMALLEST_RING = 5


@dataclass(frozen=True)
class Inspected:
    cell: int
    pointer: QPointF
    pinned: bool


def cell_card(frame: Frame, cell: int) -> list[str]:
    """A cell's strain, generation, position and parents, in words. A deme has a head count instead."""
    facts = describe(frame, cell)
    on_lattice = frame.cells.ndim == 2

    def name(index: int) -> str:
        return "row {}, column {}".format(*divmod(index, frame.cells.shape[1])) if on_lattice else f"cell {index:,}"

    def strain(value: float) -> str:
        return f"{value:.1%} {STRAINS[MUTANT].name}" if isinstance(frame, DemeFrame) else STRAINS[int(value)].name

    position = ", ".join(with_minus(f"{coordinate:.2f}") for coordinate in facts.position)
    birth = f"Born in generation {facts.born:,}" if facts.born else "There from the start"
    if isinstance(frame, DemeFrame):
        size = frame.deme_size
        birth = _head_count(round(facts.strain * size), size) if math.isfinite(size) else "An infinite deme"
    lines = [f"{strain(facts.strain).capitalize()}: {name(cell)}", birth, f"At ({position})"]
    if facts.parents:
        lines.append(f"Parents, in generation {frame.generation - 1:,}:" if on_lattice else "Parents:")
        # A monolayer's parents are gone, and their strains with them.
        lines += [f"   {name(one)}" + ("" if on_lattice else f", {strain(frame.cells[one])}") for one in facts.parents]
    return lines


def _head_count(yellow: int, size: float) -> str:
    return f"{yellow:,} of {size:,} {'is' if 1 in (yellow, size) else 'are'} yellow"


class Overlay(QWidget):
    """Lies over the whole canvas, and lets the mouse through."""

    def __init__(self, canvas: CellCanvas, theme: Theme) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.theme = theme
        self.notice = ""
        """In place of the cells, while there are none."""
        self.remark = ""
        """Over the cells."""
        self.show_legend = self.show_scale_bar = True
        self.inspected: Inspected | None = None
        self._canvas = canvas

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            drawable, view = self._canvas.drawable, self._canvas.view
            if drawable is None or view is None:
                painter.setPen(QColor(self.theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.notice)
                return
            if self.remark:
                self._draw_remark(painter)
            if self.show_legend:
                self._draw_legend(painter, palette.legend(drawable.look, drawable.frame))
            if self.show_scale_bar:
                self._draw_scale_bar(painter, view, drawable.frame)
            if self.inspected is not None and self.inspected.cell < drawable.frame.cells.size:
                self._draw_card(painter, drawable, view, self.inspected)

    def _plate(self, painter: QPainter, content: QRectF) -> None:
        paper = QColor(self.theme.panel)
        paper.setAlpha(225)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paper)
        painter.drawRoundedRect(content.adjusted(-_PADDING, -_PADDING + 2, _PADDING, _PADDING - 2), 5, 5)
        painter.setPen(QColor(self.theme.text))

    def _draw_remark(self, painter: QPainter) -> None:
        inset, flags = 3 * _MARGIN, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        box = painter.boundingRect(QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), flags, self.remark)
        self._plate(painter, box)
        painter.drawText(box, flags, self.remark)

    def _draw_legend(self, painter: QPainter, legend: palette.Legend) -> None:
        metrics = self.fontMetrics()
        line, steps = metrics.height() + 2, len(legend.entries[0][1])
        swatches = _SWATCH * steps
        title = legend.title + (": {:,} to {:,}".format(*legend.ends) if legend.ends else "")
        titled = int(steps > 1)
        names = max(metrics.horizontalAdvance(name) for name, _ in legend.entries)
        width, height = (
            max(swatches + _PADDING + names, titled * metrics.horizontalAdvance(title)),
            line * (titled + len(legend.entries)),
        )
        box = QRectF(_MARGIN + _PADDING, self.height() - _MARGIN - _PADDING - height, width, height)
        self._plate(painter, box)
        painter.drawText(box, title * titled)
        for row, (name, colours) in enumerate(legend.entries, titled):
            top = box.top() + row * line
            for column, colour in enumerate(colours):
                swatch = QRectF(box.left() + column * _SWATCH, top + (line - _SWATCH) // 2, _SWATCH, _SWATCH)
                painter.fillRect(swatch, QColor.fromRgbF(*colour))
            painter.drawText(
                QRectF(box.left() + swatches + _PADDING, top, names + 2, line), Qt.AlignmentFlag.AlignVCenter, name
            )

    def _draw_scale_bar(self, painter: QPainter, view: View, frame: Frame) -> None:
        length = round_length(_LONGEST_BAR / view.scale)
        label, pixels = length_label(length, frame), length * view.scale
        width, line = max(pixels, self.fontMetrics().horizontalAdvance(label)), self.fontMetrics().height()
        inset = _MARGIN + _PADDING
        box = QRectF(self.width() - inset - width, self.height() - inset - line - 6, width, line + 6)
        self._plate(painter, box)
        painter.drawText(box, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, label)
        painter.fillRect(QRectF(box.center().x() - pixels / 2, box.bottom() - 3, pixels, 3), QColor(self.theme.text))

    def _draw_card(self, painter: QPainter, drawable: Drawable, view: View, inspected: Inspected) -> None:
        anchor, frame = inspected.pointer, drawable.frame
        if drawable.look.view != "space-time":
            x, y = view.pixel_of(describe(frame, inspected.cell).position)
            anchor = QPointF(x, self.height() - y)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            ring = max(view.scale / 2, _SMALLEST_RING)
            for colour, width in (("black", 3.5), ("white", 1.5)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawEllipse(anchor, ring, ring)
        text = "\n".join(cell_card(frame, inspected.cell))
        box = QRectF(self.fontMetrics().boundingRect(self.rect(), 0, text))
        away = 22 + min(view.scale / 2, 60)
        left = (
            anchor.x() + away
            if anchor.x() + away + box.width() < self.width() - _MARGIN
            else anchor.x() - away - box.width()
        )
        inset = _MARGIN + _PADDING
        left = min(max(left, inset), self.width() - inset - box.width())
        box.moveTo(left, min(max(anchor.y() - box.height() / 2, inset), self.height() - inset - box.height()))
        self._plate(painter, box)
        painter.drawText(box, text)
