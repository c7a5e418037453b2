"""A script that starts Qt and OpenGL, and exits with 0 if the window could. `display.diagnose` reads what it prints."""

import ctypes
import os
import sys
from pathlib import Path


def main() -> None:
    from PyQt6.QtCore import QLibraryInfo, QtMsgType, qInstallMessageHandler
    from PyQt6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

    def report(kind: QtMsgType, context: object, message: str | None) -> None:
        print((message or "").strip().partition("\n")[0], flush=True)
        if kind != QtMsgType.QtFatalMsg:
            return
        plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
        try:
            if plugin.exists():
                ctypes.CDLL(str(plugin))  # Qt does not say which library its plugin lacks; the loader does
        except OSError as error:
            print(error, flush=True)
        os._exit(1)  # before Qt aborts, which would dump core or open a crash report

    qInstallMessageHandler(report)
    app = QGuiApplication(["antagon"])
    if app.platformName() in ("offscreen", "minimal"):
        sys.exit(f"its {app.platformName()} platform shows no window")
    print("Qt has started", flush=True)
    surface, context = QOffscreenSurface(), QOpenGLContext()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        sys.exit("no context could be made")
    if context.isOpenGLES() or context.format().version() < (2, 1):
        major, minor = context.format().version()
        sys.exit(f"it has OpenGL {'ES ' if context.isOpenGLES() else ''}{major}.{minor}")
    _try_vispy()
    os._exit(0)  # the window is waiting, and there is nothing to tidy


def _try_vispy() -> None:
    """VisPy loads the system's GL itself. On Windows with no driver, Qt's context comes from a library of Qt's own."""
    from vispy.gloo import gl

    version = gl.glGetParameter(gl.GL_VERSION)
    if not version[:1].isdigit() or version < "2.1":
        sys.exit(f"the system's OpenGL library offers {version or 'no driver'}")


if __name__ == "__main__":
    main()
