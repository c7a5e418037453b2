"""Writes a panel's figure, in inks for white paper, or its table. For a worker."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter

from antagon.io.outputs import atomic_write
from antagon.io.tables.writer import write_table
from antagon_gui.widgets.chart.drawing import draw, text_height
from antagon_gui.widgets.chart.marks import Figure, Table
from antagon_gui.widgets.theme import DARK

KINDS = {".png": "Picture", ".pdf": "Vector picture", ".csv": "Table"}

_PAPER = replace(DARK, well="#ffffff", text="#000000", muted="#444444", disabled="#666666")
_PAPER = replace(_PAPER, curve="#00876c", contrast="#d5461e")
_WIDTH, _HEIGHT, _MARGIN, _GAP = 500, 380, 10, 4
_LEAST_FOR_CHARTS = 260
"""With their key and margins. The page grows taller if its text would leave less."""
_PIXELS_PER_POINT = 4


def export(path: Path, figure: Figure, table: Table) -> None:
    """The suffix, one of `KINDS`, says what to write."""
    suffix = path.suffix.lower()
    if suffix == ".csv":
        write_table(path, table.columns, table.rows)
        return
    texts = figure.title, figure.remarks, figure.caption
    height = max(_HEIGHT, _LEAST_FOR_CHARTS + round(sum(map(_height_of, texts))))
    # Qt would not say why it failed to write a file, so it writes to memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".pdf":
        document = QPdfWriter(buffer)
        document.setPageSize(QPageSize(QSizeF(_WIDTH, height), QPageSize.Unit.Point))
        document.setPageMargins(QMarginsF())
        _draw_page(document, figure, height)
    else:
        image = QImage(_PIXELS_PER_POINT * _WIDTH, _PIXELS_PER_POINT * height, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        _draw_page(image, figure, height)
        image.save(buffer, "PNG")
    with atomic_write(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def _height_of(words: str) -> float:
    return text_height(words, _WIDTH - 2 * _MARGIN) + _GAP


def _draw_page(device: QPaintDevice, figure: Figure, height: int) -> None:
    page = QRectF(_MARGIN, _MARGIN, _WIDTH - 2 * _MARGIN, height - 2 * _MARGIN)
    middle = page.adjusted(0, _height_of(figure.title), 0, -_height_of(figure.caption))
    wrapped = Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip
    with QPainter(device) as painter:
        painter.scale(device.width() / _WIDTH, device.width() / _WIDTH)
        draw(painter, figure, middle, _PAPER)
        painter.setPen(QColor(_PAPER.text))
        painter.drawText(page, wrapped, figure.title)
        painter.setPen(QColor(_PAPER.muted))
        painter.drawText(page.translated(0, middle.bottom() + _GAP - page.top()), wrapped, figure.caption)
