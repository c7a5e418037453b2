"""Keeps some costly view of the visible run up to date, on a small share of the processor."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.model.frame import Frame
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.worker import JobHandle, Worker

_REST_PER_SECOND_OF_WORK = 3


def follow_run(sides: Sides, session: Session, offer: Callable[[Frame], None], clear: Callable[[], None]) -> None:
    """Calls `offer` with each frame of one side, and `clear` once its run is gone: replaced, or no longer shown."""
    session.view_changed.connect(lambda view: offer(view.frame) if session in sides.shown else None)
    session.restarted.connect(clear)
    sides.changed.connect(lambda: None if session in sides.shown else clear())


class Throttle(QObject):
    """Measures the newest frame that it was offered, rests, and does so again. For the GUI thread."""

    measured = pyqtSignal(object, arguments=["result"])

    def __init__(self, subject: str, measure: Callable[[Any, JobHandle], object], shortest_rest: float) -> None:
        """`measure` gets the frame, on the worker. The rest is in seconds."""
        super().__init__()
        self.worker = Worker(subject)
        self.worker.result.connect(self._receive)
        self.offered: Frame | None = None
        self._measure, self._shortest_rest = measure, shortest_rest
        self._wanted = self._due = self._measuring = False
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._measure_newest)

    def offer(self, frame: Frame) -> None:
        if frame is not self.offered:
            self.offered, self._due = frame, True
            self._measure_newest()

    def set_wanted(self, wanted: bool) -> None:
        """Nothing is measured while nobody looks."""
        self._wanted = wanted
        self._measure_newest()

    def cancel(self) -> None:
        """Drop the frame and the measurement that is under way, but not the rest that is owed."""
        self.worker.cancel()
        self.offered, self._due, self._measuring = None, False, False

    def clear(self) -> None:
        self._rest.stop()
        self.cancel()

    def _measure_newest(self) -> None:
        if self._wanted and self._due and not self._measuring and not self._rest.isActive():
            self.worker.submit(partial(self._timed, self.offered))
            self._due, self._measuring = False, True

    def _timed(self, frame: Frame | None, handle: JobHandle) -> None:
        began = time.thread_time()
        result = self._measure(frame, handle)
        handle.publish((result, time.thread_time() - began))

    def _receive(self, timed: tuple[object, float]) -> None:
        result, seconds = timed
        self._measuring = False
        self._rest.start(round(1000 * max(self._shortest_rest, _REST_PER_SECOND_OF_WORK * seconds)))
        self.measured.emit(result)
