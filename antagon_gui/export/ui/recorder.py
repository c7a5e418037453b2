"""Live recordings of what a session shows. Pictures are taken on the GUI thread, and written off it."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from antagon_gui.export.ui.recording import Recording
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.session.runner import FRAMES_PER_SECOND
from antagon_gui.session.sides import Sides
from antagon_gui.session.view import RunView


class Recorder(QObject):
    saved = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])
    recording_changed = pyqtSignal(arguments=[])
    """A recording has begun, gained a frame or ended."""

    def __init__(self, sides: Sides, canvases: Callable[[], list[CellCanvas]]) -> None:
        super().__init__()
        self.recording: Recording | None = None
        self._session = session = sides.first
        self._canvas = canvases()[0]
        self._offscreen: OffscreenRenderer | None = None
        self._gl_objects = ExitStack()
        self._unfinished: list[Recording] = []
        self._take: object | None = None
        session.restarted.connect(self._begin_take)
        session.view_changed.connect(self._record)
        session.failed.connect(self._stop_with_the_run)

    def start_recording(self, path: Path) -> None:
        """Film from the present generation until the run ends. A finished run is filmed from its start."""
        if self.recording is not None:
            return
        session, size = self._session, self._canvas_size()
        offscreen = OffscreenRenderer(size, self._canvas, background=self._canvas.background)
        self._offscreen = self._gl_objects.enter_context(offscreen)
        if session.runner is not None and session.ended:
            session.seek(0)
        elif session.ended:
            session.restart(session.view.scenario.seed if session.view else None)
        self.recording = Recording(path, size, min(session.speed, FRAMES_PER_SECOND))
        self.recording.failed.connect(self._stop_if_broken)
        self.recording.saved.connect(self.saved)
        self.recording.failed.connect(self.failed)
        self._unfinished = [*(other for other in self._unfinished if other.encoder.is_alive()), self.recording]
        self.recording.encoder.start()
        self._begin_take()
        session.set_playing(True)
        self.recording_changed.emit()

    def stop_recording(self) -> None:
        if self.recording is not None:
            self.recording.finish()
            self.recording = self._offscreen = None
            self._gl_objects.close()
            self._begin_take()
            self.recording_changed.emit()

    def join(self) -> None:
        """Wait until every file is whole."""
        self.stop_recording()
        for recording in self._unfinished:
            recording.encoder.join()

    def _canvas_size(self) -> tuple[int, int]:
        """In device pixels, and even, as video needs."""
        width, height = (max(2, int(side) // 2 * 2) for side in self._canvas.physical_size)
        return width, height

    def _begin_take(self) -> None:
        """A take is one run's part in one movie. Its token tells its views from any that are still on their way."""
        self._take = None if self.recording is None else object()
        if self._session.runner is not None:
            self._session.runner.record_for(self._take)

    def _record(self, view: RunView) -> None:
        runner = self._session.runner
        if self.recording is None or self._offscreen is None or runner is None or view.take is not self._take:
            return
        try:
            picture = self._offscreen.picture(view.drawable, self._canvas.camera)
        except Exception:
            self.stop_recording()  # or the run would wait for this frame for ever
            raise
        self.recording.add(picture, partial(runner.recorded, view.take))
        self.recording_changed.emit()
        if view.finished:
            self.stop_recording()

    def _stop_if_broken(self) -> None:
        if self.recording is not None and self.recording.broken:
            self.stop_recording()

    def _stop_with_the_run(self) -> None:
        if self._session.runner is None:
            self.stop_recording()
