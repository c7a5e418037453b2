"""One picture or movie being made by `render_process`, so that the window stays live."""

import threading
from contextlib import closing
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.io.outputs import replace_file, scratch_folder
from antagon_gui.export.render_process import RenderProcess
from antagon_gui.export.settings import Settings
from antagon_gui.export.shown_runs import ShownRun
from antagon_gui.session.worker import Activity, describe_failure


class RenderJob(QObject):
    """It writes into a temporary folder beside `path`, so that the process can be killed at any moment."""

    activity = pyqtSignal(object, arguments=["activity"])
    saved = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])
    ended = pyqtSignal(arguments=[])

    def __init__(self, runs: tuple[ShownRun, ...], settings: Settings, path: Path) -> None:
        super().__init__()
        self.path = path
        self._runs = runs
        self._settings = settings
        self._cancelled = False
        self._process: RenderProcess | None = None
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
            if not self._cancelled:
                self.failed.emit(describe_failure(f"Saving {self.path.name}", error))
        self.ended.emit()

    def _render(self, draft: Path) -> None:
        with closing(RenderProcess(self._runs)) as process:
            self._process = process
            if not self._cancelled:
                process.render(self._settings, draft, lambda *activity: self.activity.emit(Activity(*activity)))
