"""Keeps the structure factor up with the visible run, on a small share of the processor, and remembers its past."""

import math
import time
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.model.frame import Frame, LatticeFrame
from antagon_gui.workers.worker import Ticket, Worker

if TYPE_CHECKING:
    from antagon.analysis.spectrum import Spectrum

_SHORTEST_REST = 0.15
_REST_PER_SECOND_OF_WORK = 3
_KEPT_APART = 1.08
"""The past is kept at generations this factor apart: 30 to a decade at most."""
_POINTS_PER_DECADE = 40
_NOISE_FLOOR = 1e-9
"""Below this, power is the rounding error of a uniform field."""

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Zone:
    kx: Floats
    ky: Floats
    power: Floats
    """Indexed [ky, kx]. NaN where there is no wave vector."""


@dataclass(frozen=True, eq=False)
class Measurement:
    generation: int
    spectrum: "Spectrum"
    curve: tuple[Floats, Floats]
    """k and S to draw: the outer rings are merged, and the empty ones left out."""
    k_hwhm: float
    zone: Zone | None
    """Only the newest measurement of a monolayer has one."""
    processor_seconds: float

    @property
    def domain_size(self) -> float:
        return 2 * math.pi / self.k_hwhm


class Spectra(QObject):
    """Measures the newest frame that it was offered, rests, and does so again. For the GUI thread."""

    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.history: list[Measurement] = []
        """In order of generation, up to the one on screen."""
        self.worker = Worker("The structure factor")
        self.worker.result.connect(self._receive)
        self._watchers: set[int] = set()
        self._offered: Frame | None = None
        self._due = self._measuring = False
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._measure_newest)

    def offer(self, frame: Frame) -> None:
        """If the run has gone back, what followed this frame is forgotten."""
        if frame is self._offered:
            return
        if self._offered is not None and frame.generation < self._offered.generation:
            self._forget_after(frame.generation)
        self._offered, self._due = frame, True
        self._measure_newest()

    def set_wanted(self, watcher: object, wanted: bool) -> None:
        """Nothing is measured while nobody looks."""
        (self._watchers.add if wanted else self._watchers.discard)(id(watcher))
        self._measure_newest()

    def clear(self) -> None:
        self._rest.stop()
        self._offered, self._due = None, False
        self._forget_after(-1)

    def _forget_after(self, generation: int) -> None:
        self.worker.cancel()
        self._measuring = False
        self.history = [kept for kept in self.history if kept.generation <= generation]
        self.changed.emit()

    def _measure_newest(self) -> None:
        if self._watchers and self._offered and self._due and not self._measuring and not self._rest.isActive():
            self.worker.submit(partial(_measure, self._offered))
            self._due, self._measuring = False, True

    def _receive(self, measurement: Measurement) -> None:
        self._measuring = False
        self._rest.start(round(1000 * max(_SHORTEST_REST, _REST_PER_SECOND_OF_WORK * measurement.processor_seconds)))
        past = [kept for kept in self.history if kept.generation < measurement.generation]
        if len(past) > 1 and past[-1].generation < _KEPT_APART * past[-2].generation:
            past.pop()
        self.history = [*past[:-1], *(replace(last, zone=None) for last in past[-1:]), measurement]
        self.changed.emit()


def _measure(frame: Frame, ticket: Ticket) -> None:
    from antagon.analysis.peak import half_width
    from antagon.analysis.spectrum import spectrum
    from antagon.analysis.structure_factor import ring_average, structure_factor
    from antagon.analysis.zone import zone_average, zone_axes

    began, zone = time.thread_time(), None
    if isinstance(frame, LatticeFrame):
        power, shape = structure_factor(frame.cells), frame.cells.shape
        ticket.check()
        rings, zone = ring_average(power, shape), Zone(*zone_axes(shape), zone_average(power, shape))
    else:
        rings = spectrum(frame)
    curve, k_hwhm = _merged(rings), half_width(rings)
    ticket.publish(Measurement(frame.generation, rings, curve, k_hwhm, zone, time.thread_time() - began))


def _merged(rings: "Spectrum") -> tuple[Floats, Floats]:
    _, bins = np.unique(np.floor(_POINTS_PER_DECADE * np.log10(rings.k)), return_inverse=True)
    k, power = (np.bincount(bins, rings.modes * of) / np.bincount(bins, rings.modes) for of in (rings.k, rings.power))
    return k[power > _NOISE_FLOOR], power[power > _NOISE_FLOOR]
