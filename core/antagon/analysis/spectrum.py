"""The spectrum of any frame."""

from antagon.analysis.angular_power import angular_power
from antagon.analysis.structure_factor import Spectrum, ring_average, structure_factor
from antagon.model.frame import Frame, SphereFrame

__all__ = ["Spectrum", "spectrum"]


def spectrum(frame: Frame) -> Spectrum:
    """S(k) by rings on a lattice, and the angular power of the frontier on a sphere."""
    if isinstance(frame, SphereFrame):
        return angular_power(frame.positions[frame.frontier], frame.cells[frame.frontier], frame.radius)
    return ring_average(structure_factor(frame.cells), frame.cells.shape)
