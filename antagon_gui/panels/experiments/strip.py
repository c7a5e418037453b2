"""A strip above the canvas with a sentence and a few buttons."""

from collections.abc import Mapping
from html import escape

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget

from antagon_gui.widgets.actions import Act


class Strip(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("lesson")
        self.text = QLabel()
        self.text.setWordWrap(True)
        self.text.setTextFormat(Qt.TextFormat.PlainText)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons: dict[str, QPushButton] = {}
        self.close_button = _button("Close")
        self.close_button.clicked.connect(self.hide)
        row = QWidget()
        row.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # the window must not widen for it
        self._row = QHBoxLayout(row)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addStretch()
        layout = QGridLayout(self)
        layout.setContentsMargins(12, 6, 8, 6)
        layout.addWidget(self.text, 0, 0, 1, 2)
        layout.addWidget(row, 1, 0)
        layout.addWidget(self.close_button, 1, 1)
        layout.setColumnStretch(0, 1)
        self.hide()

    def say(self, text: str, acts: Mapping[str, Act]) -> None:
        self.text.setText(text)
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {words: _button(words) for words in acts}
        for place, (words, button) in enumerate(self.buttons.items()):
            button.clicked.connect(lambda _, act=acts[words]: act())
            self._row.insertWidget(place, button)
        self.show()


def _button(words: str) -> QPushButton:
    button = QPushButton(words.replace("&", "&&"))
    button.setToolTip(f"<p>{escape(words)}</p>")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, Space must still play
    return button
