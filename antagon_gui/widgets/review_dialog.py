"""A picture and some text to look over, before the user accepts them."""

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QImage, QPixmap
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

_PICTURE_SIZE = QSize(680, 350)


class ReviewDialog(QDialog):
    def __init__(self, window: QWidget, title: str, accepting: str) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.picture = QLabel()
        self.picture.setObjectName("preview")
        self.picture.setFixedSize(_PICTURE_SIZE)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setFixedHeight(7 * self.fontMetrics().lineSpacing())
        self.controls = QVBoxLayout()
        self.accept_button, cancel = QPushButton(accepting), QPushButton("Cancel")
        buttons = QDialogButtonBox()
        buttons.addButton(self.accept_button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(cancel, QDialogButtonBox.ButtonRole.RejectRole)
        for button, act in ((self.accept_button, self.accept), (cancel, self.reject)):
            button.setAutoDefault(False)  # Enter is for a field
            button.clicked.connect(act)
        layout = QGridLayout(self)
        layout.addWidget(self.picture, 0, 0)
        layout.addLayout(self.controls, 0, 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self.text, 1, 0, 1, 2)
        layout.addWidget(buttons, 2, 0, 1, 2)

    def say(self, text: str, *, ready: bool) -> None:
        self.text.setPlainText(text)
        self.accept_button.setEnabled(ready)

    def show_picture(self, pixels: NDArray[np.uint8]) -> None:
        """RGB, fitted into its place."""
        (height, width, _), ratio = pixels.shape, self.devicePixelRatioF()
        image = QImage(pixels.tobytes(), width, height, 3 * width, QImage.Format.Format_RGB888).copy()
        fitted = image.scaled(
            _PICTURE_SIZE * ratio, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        fitted.setDevicePixelRatio(ratio)
        self.picture.setPixmap(QPixmap.fromImage(fitted))
