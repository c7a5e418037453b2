"""Actions for menus and toolbars."""

from collections.abc import Callable

from PyQt6.QtCore import QObject
from PyQt6.QtGui import QAction, QKeySequence

Act = Callable[[], object]


def action(
    owner: QObject, text: str, keys: str, tip: str, act: Act | None = None, *, checkable: bool = False
) -> QAction:
    """Its tooltip ends with its keys."""
    made = QAction(text, owner)
    made.setCheckable(checkable)
    made.setIconVisibleInMenu(False)
    made.setShortcut(QKeySequence(keys))
    native = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setToolTip(f"{tip} ({native})" if tip and keys else tip)
    if act is not None:
        made.triggered.connect(lambda: act())
    return made
