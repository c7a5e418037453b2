"""Writes a panel's figure, in inks for white paper, or its table. For a worker."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter

from antagon.io.outputs import atomic_write
from antagon.io.tables.writer import write_table
from antagon_gui.widgets.chart.drawing import draw
from antagon_gui.widgets.chart.marks import Figure, Table
from antagon_gui.widgets.theme import DARK

KINDS = {".png": "Picture", ".pdf": "Vector picture", ".csv": "Table"}

_PAPER = replace(DARK, well="#ffffff", text="#000000", muted="#444444", disabled="#666666")
_PAPER = replace(_PAPER, accent="#c98500", curve="#0072b2")
_WIDTH, _HEIGHT, _MARGIN, _CAPTION = 500, 380, 10, 34
_PIXELS_PER_POINT = 4


def export(path: Path, figure: Figure, table: Table) -> None:
    """The suffix, one of `KINDS`, says what to write."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        write_table(path, table.columns, table.rows)
        return
    # Qt would not say why it failed to write a file, so it writes to memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".pdf":
        document = QPdfWriter(buffer)
        document.setPageSize(QPageSize(QSizeF(_WIDTH, _HEIGHT), QPageSize.Unit.Point))
        document.setPageMargins(QMarginsF())
        _draw_page(document, figure)
    else:
        image = QImage(_PIXELS_PER_POINT * _WIDTH, _PIXELS_PER_POINT * _HEIGHT, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        _draw_page(image, figure)
        image.save(buffer, "PNG")
    with atomic_write(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def _draw_page(device: QPaintDevice, figure: Figure) -> None:
    page = QRectF(_MARGIN, _MARGIN, _WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN - _CAPTION)
    with QPainter(device) as painter:
        painter.scale(device.width() / _WIDTH, device.width() / _WIDTH)
        draw(painter, figure, page, _PAPER)
        painter.setPen(QColor(_PAPER.muted))
        below = QRectF(page.left(), page.bottom() + 4, page.width(), _CAPTION)
        painter.drawText(below, Qt.TextFlag.TextWordWrap, figure.caption)
