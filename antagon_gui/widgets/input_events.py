"""Tells the kind of an event in a filter.

`isinstance` is not enough. VisPy keeps Qt's last events, and PyQt hands out such a stale wrapper again for any new
event that Qt puts at the same address.
"""

from typing import TypeGuard

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent

_Type = QEvent.Type
_MOUSE = (_Type.MouseButtonPress, _Type.MouseButtonRelease, _Type.MouseButtonDblClick, _Type.MouseMove)
_KEY = (_Type.KeyPress, _Type.KeyRelease, _Type.ShortcutOverride)


def is_mouse(event: QEvent | None) -> TypeGuard[QMouseEvent]:
    return isinstance(event, QMouseEvent) and event.type() in _MOUSE


def is_key(event: QEvent | None) -> TypeGuard[QKeyEvent]:
    return isinstance(event, QKeyEvent) and event.type() in _KEY


def is_wheel(event: QEvent | None) -> TypeGuard[QWheelEvent]:
    return isinstance(event, QWheelEvent) and event.type() == _Type.Wheel


def is_pinch(event: QEvent | None) -> TypeGuard[QNativeGestureEvent]:
    return (
        isinstance(event, QNativeGestureEvent)
        and event.type() == _Type.NativeGesture
        and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
    )
