"""Single cells of a frame, and those round them, by their index in the flattened `Frame.cells`."""

import math
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.frame import Frame, LatticeFrame, RoughFrame, TumorFrame, unknown_kind
from antagon.model.packing import STEPS_PER_DIAMETER

PAINT_DEPTH = 2.0
"""A brush on a tumor reaches this deep: all that can be seen from outside, which includes all that can still divide."""
_THINNEST = 0.5
"""A narrower band could pass between cells."""


@dataclass(frozen=True)
class Cell:
    strain: float
    """Its number. A deme has its yellow fraction here, or with more than two strains the number of the commonest."""
    born: int
    position: tuple[float, ...]
    parents: tuple[int, ...]
    """Indices: of earlier cells in a tumor, and into the generation before in a monolayer. Starts and demes: none."""


@singledispatch
def describe(frame: Frame, cell: int) -> Cell:
    unknown_kind(frame)


@singledispatch
def cells_near(frame: Frame, cell: int, radius: float) -> NDArray[np.int64]:
    """What a round brush on this cell covers. On a tumor it is a cap of the outside, measured along the surface."""
    unknown_kind(frame)


@singledispatch
def cells_along(frame: Frame, previous: int, cell: int, radius: float) -> NDArray[np.int64]:
    """What a brush adds on its way from `previous` to `cell`: a band, and the disc at its end."""
    unknown_kind(frame)


@singledispatch
def distances(frame: Frame, centre: int, cells: NDArray[np.intp]) -> NDArray[np.float64]:
    """The shortest way: round a periodic lattice, or along a tumor's surface."""
    unknown_kind(frame)


@distances.register
def _across_lattice(frame: LatticeFrame, centre: int, cells: NDArray[np.intp]) -> NDArray[np.float64]:
    height, width = frame.cells.shape[:2]
    (row, column), (rows, columns) = divmod(centre, width), np.divmod(cells, width)
    across, up = np.abs(columns - column + (rows % 2 - row % 2) / 2), np.abs(rows - row)
    return np.asarray(np.hypot(np.minimum(across, width - across), np.minimum(up, height - up) * lattice.ROW_SPACING))


@distances.register
def _along_tumor(frame: TumorFrame, centre: int, cells: NDArray[np.intp]) -> NDArray[np.float64]:
    return frame.radius * _angles(frame.positions[cells].astype(np.float64), frame.positions[centre])


@distances.register
def _along_rough_tumor(frame: RoughFrame, centre: int, cells: NDArray[np.intp]) -> NDArray[np.float64]:
    axis = frame.positions[centre] - np.array(frame.centre)
    return float(np.linalg.norm(axis)) * _angles(frame.positions[cells] - np.array(frame.centre), axis)


def _angles(points: NDArray[np.float64], axis: NDArray[np.floating[Any]]) -> NDArray[np.float64]:
    return np.asarray(np.arctan2(np.linalg.norm(np.cross(points, axis), axis=1), points @ axis))


@describe.register
def _site_of_lattice(frame: LatticeFrame, cell: int) -> Cell:
    width = frame.cells.shape[1]
    (row, column), (x, y) = divmod(cell, width), frame.origin
    position = (x + column + row % 2 / 2, y + row * lattice.ROW_SPACING)
    parents = tuple(r * width + c for r, c in frame.parents_of(row, column))
    held = frame.cells[row, column]
    return Cell(float(held.argmax() if held.ndim else held), frame.generation, position, parents)


@cells_near.register
def _disc_on_lattice(frame: LatticeFrame, cell: int, radius: float) -> NDArray[np.int64]:
    height, width = frame.cells.shape[:2]
    return np.flatnonzero(lattice.disc(width, height, cell // width, cell % width, radius))


@cells_along.register
def _band_on_lattice(frame: LatticeFrame, previous: int, cell: int, radius: float) -> NDArray[np.int64]:
    start, end = (np.array(describe(frame, each).position) for each in (previous, cell))
    reach = max(radius, _THINNEST)
    height, width = frame.cells.shape[:2]
    length = math.dist(start, end)
    ahead_x, ahead_y = (end - start) / length
    start, end = (point - frame.origin for point in (start, end))
    (left, bottom), (right, top) = np.minimum(start, end) - reach - 1, np.maximum(start, end) + reach + 1
    rows = np.arange(int(bottom / lattice.ROW_SPACING), int(top / lattice.ROW_SPACING) + 1)[:, None]
    columns = np.arange(int(left), int(right) + 1)
    found = [cells_near(frame, cell, radius)]
    for part in np.array_split(rows, 1 + rows.size * columns.size // 10**6):  # to bound the memory
        x, y = columns + part % 2 / 2 - start[0], part * lattice.ROW_SPACING - start[1]
        along, across = x * ahead_x + y * ahead_y, x * ahead_y - y * ahead_x
        covered = (along >= 0) & (along <= length) & (np.abs(across) <= reach + 1e-9)
        found.append((part % height * width + columns % width)[covered])
    return np.concatenate(found)


@describe.register
def _cell_of_tumor(frame: TumorFrame, cell: int) -> Cell:
    packing = frame.packing
    radius = (int(np.searchsorted(packing.counts, cell, side="right")) - 1) / STEPS_PER_DIAMETER
    born = min(max(math.floor(round(radius - frame.initial_radius, 2)) + 1, 0), frame.generation)
    parents = tuple(parent for parent in packing.parents[cell].tolist() if parent >= 0)
    return Cell(float(frame.cells[cell]), born, tuple(packing.positions[cell].tolist()), parents)


@cells_near.register
def _cap_on_tumor(frame: TumorFrame, cell: int, radius: float) -> NDArray[np.int64]:
    outside = frame.outer_shell(PAINT_DEPTH)
    positions, centre = frame.positions[outside], frame.positions[cell].astype(np.float64)
    lengths = np.sqrt(np.einsum("ij,ij->i", positions, positions, dtype=np.float64))
    least_cosine = math.cos(min(radius / frame.radius, math.pi)) - 1e-12
    covered = positions @ (centre / np.linalg.norm(centre)) >= least_cosine * lengths
    if cell >= outside.start:
        covered[cell - outside.start] = True
    return np.arange(outside.start, outside.stop)[np.flatnonzero(covered)]


@cells_along.register
def _band_on_tumor(frame: TumorFrame, previous: int, cell: int, radius: float) -> NDArray[np.int64]:
    """It follows the great circle between the two cells."""
    start, end = (point / np.linalg.norm(point) for point in frame.positions[[previous, cell]].astype(np.float64))
    reach = max(radius, _THINNEST)
    angle, outside = min(reach / frame.radius, math.pi), frame.outer_shell(PAINT_DEPTH)
    # A drag calls this many times, so a cheap test first rules out the distant cells.
    farthest = min(math.acos(np.clip(start @ end, -1, 1)) + angle, math.pi)
    least_height = frame.radius * math.cos(farthest) - PAINT_DEPTH - 1
    near = np.flatnonzero(frame.positions[outside] @ end.astype(np.float32) >= least_height) + int(outside.start)
    return near[np.flatnonzero(_in_band(frame.positions[near].astype(np.float64), start, end, angle))]


@cells_near.register
def _cap_on_rough_tumor(frame: RoughFrame, cell: int, radius: float) -> NDArray[np.int64]:
    return _swept_on_rough_tumor(frame, cell, cell, radius)


@cells_along.register
def _band_on_rough_tumor(frame: RoughFrame, previous: int, cell: int, radius: float) -> NDArray[np.int64]:
    return _swept_on_rough_tumor(frame, previous, cell, max(radius, _THINNEST))


def _swept_on_rough_tumor(frame: RoughFrame, previous: int, cell: int, radius: float) -> NDArray[np.int64]:
    """As seen from the centre. Depth is measured from the frontier, since a cell's age does not tell it."""
    from scipy.spatial import KDTree

    centre = np.array(frame.centre)
    ends = frame.positions[[previous, cell]] - centre
    start, end = ends / np.linalg.norm(ends, axis=1, keepdims=True)
    angle = min(radius / float(np.linalg.norm(ends[1])), math.pi)
    cosine = math.cos(min(math.acos(np.clip(start @ end, -1, 1)) + angle, math.pi))
    least_height = min(cosine * frame.heights.min(), cosine * frame.heights.max()) - PAINT_DEPTH + centre @ end
    heights = frame.positions[frame.first_known :] @ end.astype(np.float32)
    near = np.flatnonzero(heights >= least_height) + frame.first_known
    near = near[_in_band(frame.positions[near] - centre, start, end, angle)]
    frontier = frame.frontier_cells[heights[frame.frontier_cells - frame.first_known] >= least_height - PAINT_DEPTH]
    depths = KDTree(frame.positions[frontier]).query(frame.positions[near], distance_upper_bound=PAINT_DEPTH)[0]
    return np.union1d(near[np.isfinite(depths)], [cell])


def _in_band(
    points: NDArray[np.float64], start: NDArray[np.float64], end: NDArray[np.float64], angle: float
) -> NDArray[np.bool_]:
    """Within `angle` of the arc between two directions, or of its end."""
    directions = points / np.linalg.norm(points, axis=1, keepdims=True)
    pole = np.cross(start, end)
    between = (directions @ np.cross(pole, start) > 0) & (directions @ np.cross(end, pole) > 0)
    beside = np.abs(directions @ pole) <= math.sin(min(angle, math.pi / 2)) * np.linalg.norm(pole)
    return np.asarray(between & beside | (directions @ end >= math.cos(angle)))
