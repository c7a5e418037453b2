"""Keeps the structure factor up with the visible run, on a small share of the processor, and remembers its past."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, pyqtSignal

from antagon.model.frame import Frame, LatticeFrame, one_against_rest
from antagon.model.rule import strain_count
from antagon_gui.scene.look import DEFAULT_LOOK, Look
from antagon_gui.session.throttle import Throttle
from antagon_gui.session.worker import JobHandle

if TYPE_CHECKING:
    from antagon.analysis.spectrum import Spectrum

LARGEST_SIDE = 4096
"""Of a lattice with more sites than its square, only the middle is measured: the transform takes 25 bytes a site."""

_SHORTEST_REST = 0.15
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
    part: str
    """Such as "the middle 4,096 × 4,096 sites". Empty if all were measured."""

    @property
    def domain_size(self) -> float:
        return 2 * math.pi / self.k_hwhm


class Spectra(QObject):
    """Several panels may watch it. For the GUI thread."""

    changed = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self.history: list[Measurement] = []
        """In order of generation, up to the one on screen."""
        self._throttle = Throttle("The structure factor", self._measure_strain, _SHORTEST_REST)
        self._throttle.measured.connect(self._receive)
        self.worker = self._throttle.worker
        self._watchers: set[int] = set()
        self._look = DEFAULT_LOOK

    def offer(self, frame: Frame) -> None:
        """If the run has gone back, what followed this frame is forgotten."""
        offered = self._throttle.offered
        if offered is not None and frame.generation < offered.generation:
            self._throttle.cancel()
            self._forget_after(frame.generation)
        self._throttle.offer(frame)

    def set_look(self, look: Look) -> None:
        """Its strain is the one measured. Two strains have the same spectrum, so there the past is kept."""
        before, self._look, frame = self._look, look, self._throttle.offered
        count = 2 if frame is None else strain_count(frame.rule)
        if frame is not None and count > 2 and before.strain_among(count) != look.strain_among(count):
            self.clear()
            self.offer(frame)

    def set_wanted(self, watcher: object, wanted: bool) -> None:
        (self._watchers.add if wanted else self._watchers.discard)(id(watcher))
        self._throttle.set_wanted(bool(self._watchers))

    def clear(self) -> None:
        self._throttle.clear()
        self._forget_after(-1)

    def _measure_strain(self, frame: Frame, handle: JobHandle) -> Measurement:
        """Runs on the worker."""
        count = strain_count(frame.rule)
        return _measure(one_against_rest(frame, self._look.strain_among(count)) if count > 2 else frame, handle)

    def _forget_after(self, generation: int) -> None:
        self.history = [kept for kept in self.history if kept.generation <= generation]
        self.changed.emit()

    def _receive(self, measurement: Measurement) -> None:
        past = [kept for kept in self.history if kept.generation < measurement.generation]
        if len(past) > 1 and past[-1].generation < _KEPT_APART * past[-2].generation:
            past.pop()
        self.history = [*past[:-1], *(replace(last, zone=None) for last in past[-1:]), measurement]
        self.changed.emit()


def _measure(frame: Frame, handle: JobHandle) -> Measurement:
    from antagon.analysis.peak import half_width
    from antagon.analysis.spectrum import spectrum

    rings, zone, part = _of_lattice(frame, handle) if isinstance(frame, LatticeFrame) else (spectrum(frame), None, "")
    return Measurement(frame.generation, rings, _merged(rings), half_width(rings), zone, part)


def _of_lattice(frame: LatticeFrame, handle: JobHandle) -> tuple["Spectrum", Zone, str]:
    from antagon.analysis.structure_factor import middle_part, ring_average, structure_factor, windowed_structure_factor
    from antagon.analysis.zone import zone_average, zone_axes

    cells = middle_part(frame.cells, LARGEST_SIDE)
    shape, is_whole = cells.shape, cells.size == frame.cells.size
    power, independent = (structure_factor(cells), 1.0) if is_whole else windowed_structure_factor(cells)
    handle.check()
    rings = ring_average(power, shape)
    handle.check()
    zone = Zone(*zone_axes(shape), zone_average(power, shape))
    part = "" if is_whole else f"the middle {shape[1]:,} × {shape[0]:,} sites"
    return replace(rings, modes=independent * rings.modes), zone, part


def _merged(rings: "Spectrum") -> tuple[Floats, Floats]:
    _, bins = np.unique(np.floor(_POINTS_PER_DECADE * np.log10(rings.k)), return_inverse=True)
    k, power = (np.bincount(bins, rings.modes * of) / np.bincount(bins, rings.modes) for of in (rings.k, rings.power))
    return k[power > _NOISE_FLOOR], power[power > _NOISE_FLOOR]
