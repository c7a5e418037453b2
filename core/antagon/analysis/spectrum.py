"""The spectrum of any frame."""

from functools import singledispatch
from typing import NamedTuple

import numpy as np

from antagon.analysis.angular_power import angular_power
from antagon.analysis.structure_factor import Floats, Spectrum, ring_average, second_moment, structure_factor
from antagon.analysis.zone import zone_average
from antagon.model.frame import Frame, LatticeFrame, RoughFrame, TumorFrame, unknown_kind

__all__ = ["Spectra", "Spectrum", "spectra", "spectrum"]


class Spectra(NamedTuple):
    rings: Spectrum
    n_s: float
    """The mean of k² S."""
    zone: Floats
    """S in bins over the Brillouin zone. Empty on a tumor, which has none."""


@singledispatch
def spectrum(frame: Frame) -> Spectrum:
    """S(k) by rings on a lattice, and the angular power of the frontier on a tumor."""
    unknown_kind(frame)


@singledispatch
def spectra(frame: Frame, threads: int = 1) -> Spectra:
    """`spectrum`, with all else that the same transform gives."""
    rings = spectrum(frame)
    return Spectra(rings, float(np.average(rings.k**2 * rings.power, weights=rings.modes)), np.empty((0, 0)))


@spectrum.register
def _of_tumor(frame: TumorFrame) -> Spectrum:
    return angular_power(frame.positions[frame.frontier], frame.cells[frame.frontier], frame.radius)


@spectrum.register
def _of_rough_tumor(frame: RoughFrame) -> Spectrum:
    """By direction from the centroid, with wave numbers on the sphere of the frontier's mean height."""
    positions = frame.positions[frame.frontier] - np.array(frame.centre)
    return angular_power(positions, frame.cells[frame.frontier], float(frame.heights.mean()))


@spectrum.register
def _of_lattice(frame: LatticeFrame) -> Spectrum:
    return ring_average(structure_factor(frame.cells), frame.cells.shape)


@spectra.register
def _all_of_lattice(frame: LatticeFrame, threads: int = 1) -> Spectra:
    power, shape = structure_factor(frame.cells, threads), frame.cells.shape
    return Spectra(ring_average(power, shape), second_moment(power, shape), zone_average(power, shape))
