"""The small widgets that the list of strains and the matrices are made of."""

import html
import re

from PyQt6.QtCore import QPointF, QRectF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QColor, QFocusEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PyQt6.QtWidgets import QGridLayout, QLineEdit, QSizePolicy, QWidget

from antagon.model.numerals import typed_number, with_minus
from antagon.model.strains import Strain

ROW_HEIGHT = 21
_DOT_RADIUS = 8


def draw_dot(painter: QPainter, centre: QPointF, radius: float, number: int, strain: Strain, rim: QColor) -> None:
    """With the strain's number, by which refusals name it."""
    red, green, blue = strain.colour
    painter.setPen(QPen(rim, 0.7))
    painter.setBrush(QColor.fromRgbF(red, green, blue))
    painter.drawEllipse(centre, radius, radius)
    painter.setPen(QColor("black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.5 else "white"))
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(number))


def set_state(widget: QWidget, name: str, value: object) -> None:
    """A property that the style sheet selects by."""
    if widget.property(name) != value and (style := widget.style()):
        widget.setProperty(name, value)
        style.polish(widget)


def empty(grid: QGridLayout) -> None:
    while item := grid.takeAt(0):
        if widget := item.widget():
            widget.blockSignals(True)  # one that loses the focus would hand in its text
            widget.hide()
            widget.deleteLater()


class Tag(QWidget):
    """Heads a row or a column with a strain's dot, and its name if there is room."""

    def __init__(self, number: int, name_width: int = 0) -> None:
        super().__init__()
        self._number, self._name_width = number, name_width
        self._strain: Strain | None = None
        self.setMinimumSize(2 * _DOT_RADIUS + 2 + name_width, ROW_HEIGHT)

    def show_strain(self, strain: Strain) -> None:
        self._strain = strain
        self.setToolTip(f"<p>{html.escape(strain.name)}</p>")
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self._strain is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            name = self.fontMetrics().elidedText(self._strain.name, Qt.TextElideMode.ElideRight, self._name_width - 5)
            if self._name_width:
                painter.drawText(
                    self.rect().adjusted(2 * _DOT_RADIUS + 5, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name
                )
            centre = QPointF(_DOT_RADIUS + 1 if self._name_width else self.width() / 2, self.height() / 2)
            draw_dot(painter, centre, _DOT_RADIUS, self._number, self._strain, self.palette().placeholderText().color())


class Entry(QLineEdit):
    """Taken on Enter or on leaving it. Until then, and while it is refused, the run cannot overwrite its text."""

    edited = pyqtSignal(str, arguments=["text"])

    def __init__(self) -> None:
        super().__init__()
        self.value: str | float = ""
        self.setObjectName("entry")
        self.setFixedHeight(ROW_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.editingFinished.connect(self._finish)

    def show_value(self, value: str | float) -> None:
        self.value = value
        if not self.isModified() and not self.property("refused") and (text := self._written()) != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def set_refused(self, refused: bool) -> None:
        set_state(self, "refused", refused)
        self.show_value(self.value)

    def _written(self) -> str:
        return str(self.value)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.edited.emit(self.text())


class NumberEntry(Entry):
    """It is rounded to fit, since a cut number reads as another. With the focus it has all its digits."""

    def __init__(self) -> None:
        super().__init__()
        self.value = 0.0
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)

    @property
    def typed(self) -> float | str:
        return typed_number(self.text().strip() or "0", "small")

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.show_value(self.value)

    def focusInEvent(self, event: QFocusEvent | None) -> None:
        super().focusInEvent(event)
        self.show_value(self.value)
        self.selectAll()
        if event is not None and event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self.selectAll)  # the click is still to place the cursor

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        self.show_value(self.value)

    def _written(self) -> str:
        if self.hasFocus():
            return f"{self.value:.10g}"
        texts = []
        for digits in (4, 3, 2, 1):
            text = re.sub(r"e([-+])0", r"e\1", f"{self.value:.{digits}g}")
            power = re.sub(r"e([-+])0", r"e\1", f"{self.value:.{digits - 1}e}")
            short = re.sub(r"^(-?)0\.", r"\1.", text)
            texts += [short, power] if self.property("small") else [with_minus(text), short, power]
        room = self.width() - 6
        return next((text for text in texts if self.fontMetrics().horizontalAdvance(text) <= room), "…")
