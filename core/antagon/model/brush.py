"""Single cells of a frame, and those round them, by their index in the flattened `Frame.cells`."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.frame import DemeFrame, Frame, SphereFrame, origin_of
from antagon.model.packing import STEPS_PER_DIAMETER

PAINT_DEPTH = 2.0
"""A brush on a tumor reaches this deep: all that can be seen from outside, which includes all that can still divide."""


@dataclass(frozen=True)
class Cell:
    yellow: float
    """0 or 1, or the yellow fraction of a deme."""
    born: int
    position: tuple[float, ...]
    parents: tuple[int, ...]
    """Indices: of earlier cells in a tumor, and into the generation before in a monolayer. Starts and demes: none."""


def describe(frame: Frame, cell: int) -> Cell:
    yellow = float(frame.cells.reshape(-1)[cell])
    if isinstance(frame, SphereFrame):
        packing = frame.packing
        radius = (int(np.searchsorted(packing.counts, cell, side="right")) - 1) / STEPS_PER_DIAMETER
        born = min(max(math.floor(round(radius - frame.initial_radius, 2)) + 1, 0), frame.generation)
        parents = tuple(parent for parent in packing.parents[cell].tolist() if parent >= 0)
        return Cell(yellow, born, tuple(packing.positions[cell].tolist()), parents)
    height, width = frame.cells.shape
    row, column = divmod(cell, width)
    x, y = origin_of(frame)
    has_parents = frame.generation and not isinstance(frame, DemeFrame)
    above = lattice.parents(row, column, frame.generation, width, height) if has_parents else []
    position = (x + column + row % 2 / 2, y + row * lattice.ROW_SPACING)
    return Cell(yellow, frame.generation, position, tuple(r * width + c for r, c in above))


def cells_near(frame: Frame, cell: int, radius: float) -> NDArray[np.int64]:
    """What a round brush on this cell covers. On a tumor it is a cap of the outside, measured along the surface."""
    if not isinstance(frame, SphereFrame):
        height, width = frame.cells.shape
        return np.flatnonzero(lattice.disc(width, height, cell // width, cell % width, radius))
    outside = frame.outer_shell(PAINT_DEPTH)
    positions, centre = frame.positions[outside], frame.positions[cell].astype(np.float64)
    lengths = np.sqrt(np.einsum("ij,ij->i", positions, positions, dtype=np.float64))
    least_cosine = math.cos(min(radius / frame.radius, math.pi)) - 1e-12
    covered = positions @ (centre / np.linalg.norm(centre)) >= least_cosine * lengths
    if cell >= outside.start:
        covered[cell - outside.start] = True
    return np.arange(outside.start, outside.stop)[np.flatnonzero(covered)]
