"""Lets Qt start safely on a bare X server, such as that of `xvfb-run`."""

import ctypes
import os
from functools import cache

_ATTEMPTS = 3


@cache  # one connection for each process
def hold_x_server() -> None:
    """Stay connected to this machine's X server until the process ends. Call it once the display is known to answer.

    With no desktop on it, a server resets when its last client leaves, and turns away whoever is connecting just then.
    Qt aborts if it is turned away, so this connects first, with retries. Any other failure is left for Qt to meet.
    """
    if not os.environ.get("DISPLAY", "").startswith(":") or os.environ.get("WAYLAND_DISPLAY"):
        return  # a remote display or a Wayland session, which has a desktop on it
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return
    xcb.xcb_connect.restype = ctypes.c_void_p
    for _ in range(_ATTEMPTS):
        connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
        if not xcb.xcb_connection_has_error(connection):
            return  # and leave it open
        xcb.xcb_disconnect(connection)
