"""The rows of buttons above the canvas."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMainWindow, QToolBar, QWidget

from antagon_gui.window.commands import Commands


def add_toolbars(
    window: QMainWindow, commands: Commands, speed: QWidget, compare: QAction, paint: QToolBar, look: QToolBar
) -> QToolBar:
    """Returns the first, which plays the run and exports it."""
    toolbar = QToolBar("Toolbar")
    toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    toolbar.addActions([commands.play, commands.step, commands.reset])
    toolbar.addSeparator()
    toolbar.addWidget(speed)
    toolbar.addActions([compare, commands.fit, commands.snapshot, commands.movie, commands.record])
    if play_button := toolbar.widgetForAction(commands.play):
        play_button.setObjectName("play")
    for name, bar in {"Toolbar": toolbar, "Paint": paint, "Look": look}.items():
        bar.setObjectName(name)
        bar.setMovable(False)
        bar.setIconSize(QSize(18, 18))
        window.addToolBar(bar)
    window.insertToolBarBreak(paint)
    return toolbar
