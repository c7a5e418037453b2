"""Keeps the structure factor up with the visible run, on a small share of the processor."""

import time
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.model.frame import Frame
from antagon_gui.workers.worker import Ticket, Worker

if TYPE_CHECKING:
    from antagon.analysis.spectrum import Spectrum

_SHORTEST_REST = 0.2
_REST_PER_SECOND_OF_WORK = 3


@dataclass(frozen=True, eq=False)
class Measurement:
    frame: Frame
    spectrum: "Spectrum"
    processor_seconds: float


class Spectra(QObject):
    """Measures the newest frame that it was offered, rests, and does so again. For the GUI thread."""

    measured = pyqtSignal(object, arguments=["measurement"])
    """A `Measurement`, or None when a new run has made the last one meaningless."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker("The structure factor")
        self.worker.result.connect(self._receive)
        self._wanted = True
        self._newest: Frame | None = None
        self._measuring = False
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._measure_newest)

    def offer(self, frame: Frame) -> None:
        self._newest = frame
        self._measure_newest()

    def set_wanted(self, wanted: bool) -> None:
        """Nothing is measured while nobody looks."""
        self._wanted = wanted
        self._measure_newest()

    def clear(self) -> None:
        self.worker.cancel()
        self._rest.stop()
        self._newest, self._measuring = None, False
        self.measured.emit(None)

    def _measure_newest(self) -> None:
        if self._wanted and self._newest is not None and not self._measuring and not self._rest.isActive():
            self.worker.submit(partial(_measure, self._newest))
            self._newest, self._measuring = None, True

    def _receive(self, measurement: Measurement) -> None:
        self._measuring = False
        self._rest.start(round(1000 * max(_SHORTEST_REST, _REST_PER_SECOND_OF_WORK * measurement.processor_seconds)))
        self.measured.emit(measurement)


def _measure(frame: Frame, ticket: Ticket) -> None:
    from antagon.analysis.spectrum import spectrum

    began = time.thread_time()
    ticket.publish(Measurement(frame, spectrum(frame), time.thread_time() - began))
