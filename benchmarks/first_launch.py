"""Prints the seconds from the start of `python main.py` until its tumor has grown in the window. Needs a display."""

import subprocess
import sys
import time
from pathlib import Path

MAIN = Path(__file__).resolve().parents[1] / "main.py"
PATIENCE_SECONDS = 600
# It imports nothing ahead of the application, since what is loaded when is part of what is measured.
WATCHED_MAIN = """
import builtins, os, runpy, sys, time

def import_and_watch(*arguments, plain_import=builtins.__import__, **options):
    module = plain_import(*arguments, **options)
    application = getattr(sys.modules.get("PyQt6.QtWidgets"), "QApplication", None)
    if application and builtins.__import__ is import_and_watch:
        builtins.__import__ = plain_import
        application.exec = lambda app, plain_exec=application.exec: watch(app) or plain_exec()
    return module

def watch(app):
    from PyQt6.QtCore import QTimer

    for name in "antagon", "antagon_cli", "antagon_gui":
        assert sys.modules[name].__file__.startswith(os.path.dirname(sys.argv[0])), name

    def end(*words, file):
        print(*words, file=file, flush=True)
        app.exit()

    def look(view):
        if view is not None and view.finished:
            QTimer.singleShot(0, lambda: end("grown", time.time(), file=sys.stdout))

    [session] = {widget.session for widget in app.topLevelWidgets() if hasattr(widget, "close_without_asking")}
    session.view_changed.connect(look)
    session.failed.connect(lambda message: end(message, file=sys.stderr))

builtins.__import__ = import_and_watch
del sys.argv[0]
sys.path[0] = os.path.dirname(sys.argv[0])
runpy.run_path(sys.argv[0], run_name="__main__")
"""

if __name__ == "__main__":
    began = time.time()
    command = [sys.executable, "-c", WATCHED_MAIN, MAIN]
    said = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=PATIENCE_SECONDS, check=True).stdout
    if "grown" not in said:
        sys.exit("The window closed before the tumor had grown.")
    print(float(said.partition("grown")[2].split()[0]) - began)
