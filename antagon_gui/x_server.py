"""Keeps a bare X server, such as that of `xvfb-run`, from resetting between a trial of Qt and its real start."""

import ctypes
import os
from functools import cache

_ATTEMPTS = 3


@cache
def hold_x_server() -> None:
    """Stay connected to this machine's X server until the process ends. Call it once the display is known to answer.

    With no desktop on it, a server resets when its last client leaves, and turns away whoever is connecting just then.
    Qt would abort at that; this tries again. Any other failure is left for Qt to meet.
    """
    if not os.environ.get("DISPLAY", "").startswith(":") or os.environ.get("WAYLAND_DISPLAY"):
        return
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return
    xcb.xcb_connect.restype = ctypes.c_void_p
    for _ in range(_ATTEMPTS):
        connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
        if not xcb.xcb_connection_has_error(connection):
            return
        xcb.xcb_disconnect(connection)
