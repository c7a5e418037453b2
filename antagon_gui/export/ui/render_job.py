"""One picture or movie being made by `render_process`, so that the window stays live."""

import json
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.errors import AntagonError
from antagon.io.outputs import replace_file, scratch_folder
from antagon_gui.export.replay import Recipe
from antagon_gui.export.settings import Settings
from antagon_gui.session.worker import Activity, describe_failure


class RenderJob(QObject):
    """It writes into a temporary folder beside `path`, so that the process can be killed at any moment."""

    activity = pyqtSignal(object, arguments=["activity"])
    saved = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])
    ended = pyqtSignal(arguments=[])

    def __init__(self, recipe: Recipe, settings: Settings, path: Path) -> None:
        super().__init__()
        self.path = path
        self._recipe = recipe
        self._settings = settings
        self._cancelled = False
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = threading.Thread(target=self._run, name=f"antagon: {path.name}")

    def start(self) -> None:
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled = True
        if self._process is not None:
            self._process.kill()

    def join(self) -> None:
        self._thread.join()

    def _run(self) -> None:
        try:
            with scratch_folder(self.path) as folder:
                draft = folder.absolute() / self.path.name
                self._render(draft)
                if not self._cancelled:
                    replace_file(draft, self.path)
                    self.saved.emit(f"Saved {self.path}")
        except Exception as error:
            self.failed.emit(describe_failure(f"Saving {self.path.name}", error))
        self.ended.emit()

    def _render(self, draft: Path) -> None:
        command = [sys.executable, "-P", "-m", "antagon_gui.export.render_process"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}  # antagon may be running uninstalled
        failure = None
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as process:
            assert process.stdin is not None
            assert process.stdout is not None
            self._process = process
            if self._cancelled:
                process.kill()
            with suppress(OSError), process.stdin:  # if it has ended already, its exit status tells
                pickle.dump((self._recipe, self._settings, draft), process.stdin)
            for line in process.stdout:
                with suppress(ValueError):  # a graphics driver may print too
                    match json.loads(line):
                        case [task, done, total]:
                            self.activity.emit(Activity(task, done, total))
                        case str(message):
                            failure = message
        if process.returncode and not self._cancelled:
            raise AntagonError(failure or f"its process ended with status {process.returncode}. Try a smaller size.")
