"""A question that does not block the event loop."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox, QWidget

Button = QMessageBox.StandardButton


def ask(
    window: QWidget, title: str, text: str, details: str, buttons: list[Button], answered: Callable[[int], object]
) -> QMessageBox:
    """The first button is the default."""
    box = QMessageBox(window)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setInformativeText(details)
    for button in buttons:
        box.addButton(button)
    box.setDefaultButton(buttons[0])
    box.finished.connect(box.deleteLater)
    box.finished.connect(answered)
    box.open()
    return box
