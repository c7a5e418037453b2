"""One row of the form: a label, an editor, and room to explain a refused value."""

import re

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QStyledItemDelegate, QWidget

from antagon.model.numerals import Quantity, as_number, typed_number
from antagon.model.symbols import SYMBOLS

_LABEL_WIDTH_IN_LETTERS = 16
_WORDS = {"sigma": SYMBOLS["sigma"], "delta": SYMBOLS["delta"], "fps": "frame rate"}
PATTERNS = {"mixed": "Random mixture", "single": "Single mutant", "disc": "Disc", "stripe": "Stripe", "image": "Image"}


class Field(QWidget):
    """Emits `edited` with the user's value, unchecked: `Scenario` is the judge."""

    edited = pyqtSignal(object, arguments=["value"])
    entered = pyqtSignal(arguments=[])
    """Enter was pressed, and the value was not refused."""

    def __init__(self, label: str, tip: str, editor: QWidget) -> None:
        super().__init__()
        self.setToolTip(f"<p>{tip}</p>")
        self.editor = editor
        editor.setAccessibleName(label)
        name = QLabel(label)
        name.setBuddy(editor)
        name.setMinimumWidth(_LABEL_WIDTH_IN_LETTERS * self.fontMetrics().averageCharWidth())
        self.complaint = QLabel()
        self.complaint.setWordWrap(True)
        self.complaint.setTextFormat(Qt.TextFormat.PlainText)
        self.complaint.setProperty("role", "error")
        self.complaint.hide()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(1)
        self.grid.setColumnStretch(1, 1)
        self.grid.addWidget(name, 0, 0)
        self.grid.addWidget(editor, 0, 1)
        self.grid.addWidget(self.complaint, 2, 0, 1, 2)

    def show_value(self, value: object) -> None:
        """Show the scenario's value, without emitting `edited`."""
        raise NotImplementedError

    def complain(self, message: str) -> None:
        """Explain what is wrong with the value. An empty message clears the complaint."""
        if message == self.complaint.text():
            return
        self.complaint.setText(message)
        self.complaint.setVisible(bool(message))
        self.editor.setProperty("refused", bool(message))
        if style := self.editor.style():
            style.polish(self.editor)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """The editor passes Enter on once it has given up its value."""
        if event is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.complaint.text():
            self.entered.emit()
        super().keyPressEvent(event)


class TextField(Field):
    """Free text, taken on Enter or on leaving it. A spin box would silently change a value that is out of range."""

    def __init__(self, label: str, tip: str, quantity: Quantity = "count") -> None:
        self.line = QLineEdit()
        super().__init__(label, tip, self.line)
        self._quantity = quantity
        self.takes_numbers = True
        """Otherwise the text is passed on as it is, commas and all."""
        self.line.editingFinished.connect(self._finish)

    def show_value(self, value: object) -> None:
        self.line.setText("" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value))

    def _finish(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            text = self.line.text().strip()
            value = typed_number(text, self._quantity) if self.takes_numbers else text
            if value not in (text, as_number(text)):
                self.line.setText(str(value))
            self.edited.emit(value)


class ChoiceField(Field):
    def __init__(self, label: str, tip: str, titles: dict[str, str]) -> None:
        self.box = combo_box()
        super().__init__(label, tip, self.box)
        for value, title in titles.items():
            self.box.addItem(title, value)
        self.box.activated.connect(lambda: self.edited.emit(self.box.currentData()))

    def show_value(self, value: object) -> None:
        self.box.setCurrentIndex(self.box.findData(value))


def combo_box() -> QComboBox:
    box = QComboBox()
    box.setItemDelegate(QStyledItemDelegate(box))  # the default one ignores the style sheet
    return box


def in_plain_words(message: str) -> str:
    """The library names options as the command line does: --final-radius."""
    message = re.sub(r"(--sigma|--delta) (?=[-\d])", r"\1 = ", message)
    message = re.sub(rf"--start ({'|'.join(PATTERNS)})\b", lambda start: f"the {PATTERNS[start[1]]} pattern", message)
    message = re.sub(r"`([^`]*)`", r"“\1”", message)
    message = re.sub(r"--([a-z][a-z-]*)", lambda flag: _WORDS.get(flag[1], flag[1].replace("-", " ")), message)
    return message[0].upper() + message[1:] if message[0].isascii() else message
