"""Live recordings of what the window shows. Pictures are taken on the GUI thread, and written off it."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, pyqtSignal

from antagon.geometry import geometry_of
from antagon.model.scenario import strains_of
from antagon_gui.export.side_by_side import Label, side_by_side, side_size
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
        self._sides, self._canvases = sides, canvases
        self._background = canvases()[0].background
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
        session, size = self._session, self._shown_size()
        self._background = self._canvases()[0].background
        if session.runner is not None and (session.ended or self._second_has_ended()):
            session.seek(0)
        elif session.ended:
            session.restart(session.view.scenario.seed if session.view else None)
        colours = [strain.colour for side in self._sides.shown for strain in strains_of(side.scenario)]
        self.recording = Recording(path, size, min(session.speed, FRAMES_PER_SECOND), colours)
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

    def _shown_size(self) -> tuple[int, int]:
        """In device pixels, and even, as video needs."""
        widths, heights = zip(*(canvas.physical_size for canvas in self._canvases()), strict=True)
        width, height = (max(2, int(side) // 2 * 2) for side in (sum(widths), max(heights)))
        return width, height

    def _second_has_ended(self) -> bool:
        """Beside a run of its own kind the second is extended. Beside another, its end is that of both."""
        first, second = self._sides.both
        if not self._sides.comparing or second.runner is None or second.view is None:
            return False
        return (
            second.view.finished and geometry_of(first.scenario).dimensions != geometry_of(second.scenario).dimensions
        )

    def _begin_take(self) -> None:
        """A take is one run's part in one movie. Its token tells its views from any that are still on their way."""
        self._take = None if self.recording is None else object()
        if self._session.runner is not None:
            self._session.runner.record_for(self._take)

    def _record(self, view: RunView) -> None:
        runner = self._session.runner
        if self.recording is None or runner is None or view.take is not self._take:
            return
        try:
            picture = self._picture(view, self.recording.size)
        except Exception:
            self.stop_recording()  # or the run would wait for this frame for ever
            raise
        self.recording.add(picture, partial(runner.recorded, view.take))
        self.recording_changed.emit()
        if view.finished or self._second_has_ended():
            self.stop_recording()

    def _picture(self, first: RunView, size: tuple[int, int]) -> NDArray[np.uint8]:
        """A movie keeps its size, so a comparison that begins or ends in it divides the picture anew."""
        sides, canvases = self._sides, self._canvases()
        each = side_size(size) if sides.comparing else size
        if self._offscreen is None or self._offscreen.size != each:
            self._gl_objects.close()
            offscreen = OffscreenRenderer(each, canvases[0], background=self._background)
            self._offscreen = self._gl_objects.enter_context(offscreen)
        if not sides.comparing:
            return self._offscreen.picture(first.drawable, canvases[0].camera)
        pictures, labels = [], []
        rules = [session.view.rule if session.view else session.scenario.rule for session in sides.both]
        for session, canvas, rule, other in zip(sides.both, canvases, rules, rules[::-1], strict=True):
            view, label = session.view, Label.from_facts(sides.name(session), sides.facts(session))
            generation = view.frame.generation if view else None
            pictures.append(self._offscreen.picture(view.drawable, canvas.camera) if view else None)
            labels.append(label.lines(rule, other, generation, first.frame.generation))
        return side_by_side(pictures, labels, size, self._background)

    def _stop_if_broken(self) -> None:
        if self.recording is not None and self.recording.broken:
            self.stop_recording()

    def _stop_with_the_run(self) -> None:
        if self._session.runner is None:
            self.stop_recording()
