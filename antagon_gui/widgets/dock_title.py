"""The bar by which a dock is dragged, floated and closed."""

from PyQt6.QtCore import QPointF, QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QDockWidget, QHBoxLayout, QLabel, QToolButton, QWidget

_GRIP_HEIGHT = 13


class DockTitle(QWidget):
    """Under a tab, which names the dock already, it shrinks to a grip. The mouse passes through it to the dock."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__()
        self.setToolTip("Drag to move this panel")
        self.name = QLabel(dock.windowTitle())
        self.name.setObjectName("dock-name")
        self.float_button, self.close_button = QToolButton(), QToolButton()
        self.float_button.clicked.connect(lambda: dock.setFloating(not dock.isFloating()))
        self.close_button.clicked.connect(dock.close)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 0, 4, 0)
        layout.setSpacing(0)
        layout.addWidget(self.name)
        layout.addStretch()
        for button, name, tip in (
            (self.float_button, "float-dock", "Float this panel, or put it back"),
            (self.close_button, "close-dock", "Close this panel. The View menu brings it back"),
        ):
            button.setObjectName(name)
            button.setToolTip(tip)
            button.setAccessibleName(tip)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setIconSize(QSize(_GRIP_HEIGHT, _GRIP_HEIGHT))
            button.setFixedSize(20, _GRIP_HEIGHT)
            layout.addWidget(button)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self.name.isHidden():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self.palette().placeholderText())
                for step in range(-2, 3):
                    painter.drawEllipse(QPointF(self.width() / 2 + 5 * step, self.height() / 2), 0.9, 0.9)
