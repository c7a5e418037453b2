"""The rows of buttons above the canvas."""

from collections.abc import Sequence

from PyQt6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMainWindow, QToolBar, QToolButton, QWidget

from antagon_gui.window.commands import Commands

_Style = Qt.ToolButtonStyle


def add_toolbars(
    window: QMainWindow, commands: Commands, speed: QWidget, compare: QAction, paint: QToolBar, look: QToolBar
) -> QToolBar:
    """Returns the first, which plays the run and exports it."""
    toolbar = QToolBar("Toolbar")
    exports = [commands.snapshot, commands.movie, commands.record]
    toolbar.addActions([commands.play, commands.step, commands.reset])
    toolbar.addSeparator()
    toolbar.addWidget(speed)
    toolbar.addActions([compare, commands.fit, *exports])
    if play_button := toolbar.widgetForAction(commands.play):
        play_button.setObjectName("play")
    for name, bar in {"Toolbar": toolbar, "Paint": paint, "Look": look}.items():
        bar.setObjectName(name)
        bar.setMovable(False)
        bar.setIconSize(QSize(16, 16))
        bar.setToolButtonStyle(_Style.ToolButtonTextBesideIcon)
        window.addToolBar(bar)
    window.insertToolBarBreak(paint)
    _Row(window, [toolbar], [[commands.step, commands.reset, compare], [commands.fit, *exports]])
    _Row(window, [paint, look], [look.actions(), paint.actions()])
    return toolbar


class _Row(QObject):
    """Drops buttons' texts as the window narrows, where Qt would hide whole buttons in an overflow menu."""

    def __init__(self, window: QMainWindow, bars: Sequence[QToolBar], groups: Sequence[Sequence[QAction]]) -> None:
        """The last of the `groups` is the first to lose its texts."""
        super().__init__(window)  # type: ignore[arg-type]  # the stubs want a parent of this very class
        self._window, self._bars, self._groups = window, bars, groups
        self._due = QTimer(self)  # a filter sees a change before the bar has taken it in
        self._due.setSingleShot(True)
        self._due.timeout.connect(self._fit)
        for watched in (window, *bars):
            QObject.installEventFilter(watched, self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        cause = QEvent.Type.ActionChanged if isinstance(watched, QToolBar) else QEvent.Type.Resize
        if event is not None and event.type() == cause:
            self._due.start(0)
        return False

    def _fit(self) -> None:
        for group in self._groups:
            self._set_style(group, _Style.ToolButtonIconOnly)
        for bar in self._bars:
            bar.setMinimumWidth(bar.sizeHint().width())
        for group in self._groups:
            self._set_style(group, _Style.ToolButtonTextBesideIcon)
            if sum(bar.sizeHint().width() for bar in self._bars) > self._window.width():
                self._set_style(group, _Style.ToolButtonIconOnly)
                break

    def _set_style(self, group: Sequence[QAction], style: Qt.ToolButtonStyle) -> None:
        for bar in self._bars:
            for action in group:
                if isinstance(button := bar.widgetForAction(action), QToolButton) and not action.icon().isNull():
                    button.setToolButtonStyle(style)
            if (layout := bar.layout()) is not None:
                layout.invalidate()
