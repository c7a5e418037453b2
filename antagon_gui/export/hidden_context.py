"""A GL context with nothing on screen, for batch work: EGL where there is EGL, and a hidden Qt window elsewhere."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from vispy import app
from vispy.gloo import gl

from antagon.errors import AntagonError
from antagon_gui.x_server import hold_x_server

_LINUX = sys.platform not in ("darwin", "win32")
_MEND = (
    "Install Mesa's EGL, which needs no display or graphics card "
    "(Debian and Ubuntu: apt install libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri)."
    if _LINUX
    else "Run antagon from a desktop session, with a graphics driver that has OpenGL 2.1."
)

_gl_process: int | None = None
"""The process that started GL. A fork inherits the driver without its threads, and would wait for them for ever."""


@dataclass(frozen=True)
class GLDescription:
    vendor: str
    renderer: str
    version: str
    source: str
    """What provides the context: "EGL" or "Qt"."""


@contextmanager
def hidden_context() -> Iterator[app.Canvas]:
    """Make a context current, or raise an AntagonError. Where Qt provides it, only the main thread may call this."""
    global _gl_process
    if _gl_process not in (None, os.getpid()):
        raise AntagonError(
            "OpenGL cannot draw in a process that was forked after its parent had drawn. Start the workers with "
            'spawn, as in multiprocessing.get_context("spawn").Pool().'
        )
    sources = {"EGL": _egl_canvas, "Qt": _qt_canvas} if _LINUX else {"Qt": _qt_canvas}
    causes = []
    # A thread cannot hold an EGL context beside Qt's own, so a program that already runs Qt tries that first.
    for name in sorted(sources, reverse=_qt_is_running()):
        with ExitStack() as closing:
            try:
                canvas = sources[name](closing)
                _check_version()
            except Exception as error:
                causes.append(f"{name}: {' '.join(str(error).split()).rstrip('.')}")
                continue
            _gl_process = os.getpid()
            yield canvas
            return
    raise AntagonError(f"Pictures need OpenGL, and it could not be started ({'; '.join(causes)}). {_MEND}")


def describe_gl() -> GLDescription:
    """The driver that batch pictures are drawn with. Raises an AntagonError if there is none."""
    with hidden_context() as canvas:
        vendor, renderer, version = map(gl.glGetParameter, (gl.GL_VENDOR, gl.GL_RENDERER, gl.GL_VERSION))
        return GLDescription(vendor, renderer, version, "EGL" if canvas.app.backend_name == "egl" else "Qt")


def _egl_canvas(closing: ExitStack) -> app.Canvas:
    # EGL reads this once, as VisPy's backend is imported. Left behind, it would mislead Qt and child processes.
    with ExitStack() as environment:
        if "EGL_PLATFORM" not in os.environ:
            os.environ["EGL_PLATFORM"] = "surfaceless"
            environment.callback(os.environ.pop, "EGL_PLATFORM")
        if "DISPLAY" in os.environ:  # VisPy unsets it meanwhile, and leaves it so if EGL fails
            environment.callback(os.putenv, "DISPLAY", os.environ["DISPLAY"])
        from vispy.app.backends import _egl as backend
    if not backend.available:
        raise RuntimeError(backend.why_not)
    canvas = app.Canvas(app=app.Application("egl"), size=(1, 1), dpi=96)
    # VisPy would keep the context for ever, and current, which stops Qt from making one of its own current later.
    display, context = backend._EGL_DISPLAY, canvas.native._native_context
    closing.callback(backend.egl._lib.eglDestroyContext, display, context)
    closing.callback(backend.egl.eglMakeCurrent, display, None, None, None)
    closing.callback(canvas.close)
    return canvas


def _qt_canvas(closing: ExitStack) -> app.Canvas:
    if _LINUX and not _qt_is_running():
        _check_display()
        hold_x_server()
    from PyQt6 import sip
    from PyQt6.QtCore import Qt

    canvas = app.Canvas(app=app.Application("pyqt6"), size=(16, 16), dpi=96)
    # Left to the collector, the widget would go at any moment, and take whichever context is current with it.
    closing.callback(sip.delete, canvas.native)
    closing.callback(canvas.close)
    canvas.native.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.native.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    canvas.native.show()
    canvas.native.grabFramebuffer()  # makes the context now, with no event loop
    if not canvas.native.isValid():
        raise RuntimeError("the display offers no OpenGL")
    canvas.set_current()
    return canvas


def _qt_is_running() -> bool:
    widgets = sys.modules.get("PyQt6.QtWidgets")
    return widgets is not None and widgets.QApplication.instance() is not None


def _check_display() -> None:
    """Qt aborts the process when it cannot use the display, so another process tries first."""
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise RuntimeError("there is no display")
    trial = [sys.executable, "-c", "from PyQt6.QtGui import QGuiApplication; QGuiApplication([])"]
    if subprocess.run(trial, capture_output=True, timeout=30, check=False).returncode:
        raise RuntimeError("the display cannot be opened")


def _check_version() -> None:
    version = gl.glGetParameter(gl.GL_VERSION)
    if not version[:1].isdigit() or version < "2.1":
        raise RuntimeError(f"desktop OpenGL 2.1 is needed, and the driver offers {version or 'none'}")
