"""What is written over the cells: the legend, the scale bar, a cell's card and her line of descent."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from antagon.model import lattice
from antagon.model.brush import describe
from antagon.model.frame import DemeFrame, Frame, LatticeFrame, TumorFrame, site_count, strains_in
from antagon.model.history import by_site
from antagon.model.numerals import with_minus
from antagon.model.strains import MUTANT
from antagon_gui.panels.viewport.descent_line import draw_descent
from antagon_gui.panels.viewport.selection import Selection
from antagon_gui.scene import palette
from antagon_gui.scene.annotations import length_label, round_length
from antagon_gui.scene.camera import View
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.drawable import Drawable
from antagon_gui.widgets.family import FAMILY_HEIGHT, draw_cell, draw_family
from antagon_gui.widgets.theme import Theme

_MARGIN, _PADDING, _SWATCH = 10, 7, 11
_LONGEST_BAR = 130
_SMALLEST_RING = 5
_SIDES = (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)
_SMALLEST_FAMILY_SCALE = 20
"""Pixels to a diameter. Parents are drawn at least this far out, or on small cells they would hide each other."""


@dataclass(frozen=True)
class Inspected:
    cell: int
    pointer: QPointF
    pinned: bool


def parents_of(frame: Frame, cell: int, previous: Frame | None) -> dict[int, float | None]:
    """The strain of each parent, or None where it is not known. A monolayer's are in the `previous` frame."""
    facts = describe(frame, cell)
    parents = facts.parents if facts.born else ()
    if isinstance(frame, TumorFrame):
        return {one: float(frame.cells[one]) if one >= frame.first_known else None for one in parents}
    return {one: None if previous is None else float(previous.cells.flat[one]) for one in parents}


def parent_offset(frame: Frame, cell: int, parent: int) -> tuple[float, ...]:
    """From a cell to its parent, in diameters."""
    offset = np.subtract(describe(frame, parent).position, describe(frame, cell).position)
    if isinstance(frame, LatticeFrame):  # the generation before is staggered, and may lie across the joined edges
        box = np.multiply(frame.cells.shape[1::-1], (1, lattice.ROW_SPACING))
        offset = (offset - frame.origin + lattice.stagger(frame.generation - 1) + box / 2) % box - box / 2
    return tuple(offset.tolist())


def cell_card(frame: Frame, cell: int, previous: Frame | None = None) -> list[str]:
    """A cell's strain, generation, position and parents, in words. A deme has a head count instead."""
    facts = describe(frame, cell)
    on_lattice, strains = isinstance(frame, LatticeFrame), strains_in(frame)

    def name(index: int) -> str:
        return "row {}, column {}".format(*divmod(index, frame.cells.shape[1])) if on_lattice else f"cell {index:,}"

    position = ", ".join(with_minus(f"{coordinate:.2f}") for coordinate in facts.position)
    if isinstance(frame, DemeFrame):
        held = by_site(frame.cells)[cell]
        shares = dict(enumerate(held.tolist())) if held.ndim else {MUTANT: float(held)}
        main, size = max(shares, key=shares.__getitem__), frame.deme_size
        title = f"{shares[main]:.1%} {strains[main].title}"
        listed = [(strains[strain].name, share) for strain, share in shares.items() if share or strain == main]
        if math.isfinite(size):
            details = [_head_count(round(share * size), size, strain) for strain, share in listed]
        else:
            details = ["An infinite deme", *(f"{share:.1%} {strain}" for strain, share in listed if held.ndim)]
    else:
        strain = strains[int(facts.strain)]
        title = strain.title.capitalize() if strain.role else strain.name
        details = [f"Born in generation {facts.born:,}" if facts.born else "There from the start"]
    lines = [f"{title}: {name(cell)}", *details, f"At ({position})"]
    if parents := parents_of(frame, cell, previous):
        lines.append(f"Parents, in generation {frame.generation - 1:,}:" if on_lattice else "Parents:")
        for one, value in parents.items():
            lines.append(
                f"   {name(one)}"
                + ("" if value is None else f": {strains[int(value)].role or strains[int(value)].name}")
            )
    return lines


def _head_count(count: int, size: float, name: str) -> str:
    return f"{count:,} of {size:,} {'is' if 1 in (count, size) else 'are'} {name}"


class Overlay(QWidget):
    """Lies over the whole canvas, and lets the mouse through."""

    def __init__(self, canvas: CellCanvas, selection: Selection, theme: Theme) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.theme = theme
        self.notice = ""
        """In place of the cells, while there are none."""
        self.remark = ""
        """Over the cells."""
        self.show_legend = self.show_scale_bar = True
        self.inspected: Inspected | None = None
        self.previous: Frame | None = None
        """The generation before the one on the canvas, if it is known."""
        self._canvas, self._selection = canvas, selection
        selection.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            drawable, view = self._canvas.drawable, self._canvas.view
            if drawable is None or view is None:
                painter.setPen(QColor(self.theme.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.notice)
                return
            inspected, descent = self.inspected, self._selection.descent
            if inspected is not None and inspected.cell >= site_count(drawable.frame):
                inspected = None
            anchor = None if inspected is None else self._mark_family(painter, drawable, view, inspected)
            line = np.empty((0, 2)) if descent is None else draw_descent(painter, descent, drawable, view)
            remark = "\n".join(filter(None, (self.remark, self._selection.note)))
            ceiling = self._draw_remark(painter, remark).bottom() if remark else 0
            taken = QRectF()
            if self.show_legend:
                taken = self._draw_legend(painter, palette.legend(drawable.look, drawable.frame))
            if self.show_scale_bar:
                self._draw_scale_bar(painter, view, drawable.frame, taken)
            if inspected is not None and anchor is not None:
                self._draw_card(painter, drawable.frame, view, inspected.cell, anchor, line, ceiling)

    def _plate(self, painter: QPainter, content: QRectF) -> None:
        paper = QColor(self.theme.panel)
        paper.setAlpha(225)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paper)
        painter.drawRoundedRect(content.adjusted(-_PADDING, -_PADDING + 2, _PADDING, _PADDING - 2), 5, 5)
        painter.setPen(QColor(self.theme.text))

    def _draw_remark(self, painter: QPainter, remark: str) -> QRectF:
        inset, flags = 3 * _MARGIN, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        box = painter.boundingRect(QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), flags, remark)
        self._plate(painter, box)
        painter.drawText(box, flags, remark)
        return box

    def _draw_legend(self, painter: QPainter, legend: palette.Legend) -> QRectF:
        """Returns the room that it took."""
        metrics = self.fontMetrics()
        line, steps = metrics.height() + 2, len(legend.entries[0][1])
        title = legend.title + (": {:,} to {:,}".format(*legend.ends) if legend.ends else "")
        titled = int(steps > 1)
        names = max(metrics.horizontalAdvance(name) for name, _ in legend.entries)
        room = self.width() - 2 * _MARGIN - 3 * _PADDING - names
        step = _SWATCH if steps == 1 else min(max(room // steps, 2), _SWATCH)
        swatches = step * steps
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
                swatch = QRectF(box.left() + column * step, top + (line - _SWATCH) // 2, step, _SWATCH)
                painter.fillRect(swatch, QColor.fromRgbF(*colour))
            painter.drawText(
                QRectF(box.left() + swatches + _PADDING, top, names + 2, line), Qt.AlignmentFlag.AlignVCenter, name
            )
        return box

    def _draw_scale_bar(self, painter: QPainter, view: View, frame: Frame, legend: QRectF) -> None:
        length = round_length(_LONGEST_BAR / view.scale)
        label, pixels = length_label(length, frame), length * view.scale
        width, line = max(pixels, self.fontMetrics().horizontalAdvance(label)), self.fontMetrics().height()
        inset = _MARGIN + _PADDING
        box = QRectF(self.width() - inset - width, self.height() - inset - line - 6, width, line + 6)
        if box.left() < legend.right() + 2 * _PADDING:
            box.moveTop(inset)
        self._plate(painter, box)
        painter.drawText(box, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, label)
        painter.fillRect(QRectF(box.center().x() - pixels / 2, box.bottom() - 3, pixels, 3), QColor(self.theme.text))

    def _mark_family(self, painter: QPainter, drawable: Drawable, view: View, inspected: Inspected) -> QPointF:
        """Rings the cell and her parents, and returns where she is."""
        anchor, frame, cell = inspected.pointer, drawable.frame, inspected.cell
        facts, parents = describe(frame, cell), parents_of(frame, cell, self.previous)
        if drawable.look.view != "space-time":
            x, y = view.pixel_of(facts.position)
            anchor = QPointF(x, self.height() - y)
            scale = max(view.scale, _SMALLEST_FAMILY_SCALE)
            if parents:  # dims the cells round them, or they would be lost in a fine mixture
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(0, 0, 0, 150))
                painter.drawEllipse(anchor, 1.2 * scale, 1.2 * scale)
            for parent, strain in parents.items():
                offset = parent_offset(frame, cell, parent)
                right, up = (view.pixel_of(np.add(facts.position, offset)) - (x, y)) * scale / view.scale
                centre = anchor + QPointF(right, -up)
                painter.setPen(QPen(QColor("white"), 1.5))
                painter.drawLine(anchor, centre)
                draw_cell(painter, centre, scale / 4, strain, QColor("white"), strains_in(frame))
                _draw_ring(painter, centre, scale / 4)
            ring = max(view.scale / 2, _SMALLEST_RING)
            if parents:
                draw_cell(painter, anchor, _SMALLEST_RING, facts.strain, QColor("white"), strains_in(frame))
            _draw_ring(painter, anchor, ring)
        return anchor

    def _draw_card(
        self,
        painter: QPainter,
        frame: Frame,
        view: View,
        cell: int,
        anchor: QPointF,
        line: NDArray[np.float64],
        ceiling: float,
    ) -> None:
        """Beside the anchor, below `ceiling`, and where it hides the fewest points of `line`."""
        facts, parents = describe(frame, cell), parents_of(frame, cell, self.previous)
        text = "\n".join(cell_card(frame, cell, self.previous))
        box = QRectF(self.fontMetrics().boundingRect(self.rect(), 0, text))
        box.setHeight(box.height() + bool(parents) * (FAMILY_HEIGHT + _PADDING))
        away = 24 + min(view.scale, 90)
        left = (
            anchor.x() + away
            if anchor.x() + away + box.width() < self.width() - _MARGIN
            else anchor.x() - away - box.width()
        )
        inset = _MARGIN + _PADDING
        left = max(min(left, self.width() - inset - box.width()), inset)
        top = anchor.y() - box.height() / 2
        if left - _MARGIN < anchor.x() < left + box.width() + _MARGIN:  # no room beside the cell
            top = anchor.y() + (away if anchor.y() < self.height() / 2 else -away - box.height())
        size = np.array([box.width(), box.height()])
        around = [(anchor.x(), anchor.y()) - size / 2 + side * (size / 2 + away) for side in np.array(_SIDES)]
        last = np.array([max(self.width() - inset - size[0], inset), self.height() - inset - size[1]])
        corners = np.clip([(left, top), *around], (inset, ceiling + inset), last)
        hidden = (abs(line[:, None] - corners - size / 2) < size / 2 + 2 * _PADDING).all(axis=2).sum(axis=0)
        box.moveTo(*corners[hidden.argmin()].tolist())
        self._plate(painter, box)
        painter.drawText(box, text)
        if parents:
            corner = box.bottomLeft() + QPointF(_MARGIN, -FAMILY_HEIGHT - 2)
            draw_family(
                painter, corner, list(parents.values()), facts.strain, QColor(self.theme.muted), strains_in(frame)
            )


def _draw_ring(painter: QPainter, centre: QPointF, radius: float) -> None:
    """White on black, to show on either strain and either background."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for colour, width in (("black", 3), ("white", 1.5)):
        painter.setPen(QPen(QColor(colour), width))
        painter.drawEllipse(centre, radius, radius)
