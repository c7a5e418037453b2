"""The cells at the border of a solid made of cells, and the solid's normal and openness at each.

Both come from the solid's density on a grid, blurred over about two diameters. The cells that are not part of the solid
are never looked up, and the grid takes a few bytes for every five cells of the tumor.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.pages import release_pages

VOXEL = 2.0
"""The side of the finest grid's boxes, in diameters."""

BURIED = 0.92
"""A cell is buried where the solid fills this share of its surroundings: 2.5 diameters under a flat face."""

BENNETT_FRACTION = 0.606
FULL = 64 * VOXEL**3 * BENNETT_FRACTION * 6 / math.pi
"""The value deep inside the solid: the sum of the blur's weights, times the cells in a box of Bennett's packing."""

CELLS_PER_BATCH = 1 << 19

Floats = NDArray[np.float32]
Grid = NDArray[np.uint16]


@dataclass(frozen=True, eq=False)
class Density:
    """Cubic grids centred on the origin, with boxes of 1, 2 and 4 times VOXEL."""

    near: Grid
    middle: Grid
    far: Grid

    @classmethod
    def of(
        cls, positions: Floats, solid: NDArray[np.bool_], reach: float, packing_fraction: float = BENNETT_FRACTION
    ) -> Self:
        """No cell may lie further than `reach` from the origin."""
        side = grid_side(reach)
        counts = np.zeros((side, side, side), np.uint16)
        for batch in batches(len(solid)):
            _count(positions[batch].compress(solid[batch], axis=0), counts)
            release_pages(positions)
        near = _blurred(counts)
        if packing_fraction != BENNETT_FRACTION:
            near = np.rint(near * np.float32(BENNETT_FRACTION / packing_fraction)).astype(np.uint16)
        middle = _halved(near)
        return cls(near, middle, _halved(middle))

    def border(self, positions: Floats, solid: NDArray[np.bool_]) -> NDArray[np.intp]:
        """The ascending indices of the solid's cells that are not buried."""
        members = np.flatnonzero(solid)
        exposed = np.empty(len(members), np.bool_)
        _mark_exposed(positions.take(members, axis=0), self.near, exposed)
        return members.compress(exposed)

    def measure_form(self, positions: Floats, form: Floats) -> None:
        """Fill (n, 4) with the solid's outward normal, short where it has no clear face, and openness from 0 to 1."""
        _measure_form(positions, self.near, self.middle, self.far, form)


def grid_side(reach: float) -> int:
    """Boxes enough to leave a margin for the blur, and to be halved twice."""
    return 8 * math.ceil((reach / VOXEL + 4) / 4)


def batches(count: int) -> list[slice]:
    """Ranges of cells whose scratch arrays stay small."""
    return [slice(first, first + CELLS_PER_BATCH) for first in range(0, max(count, 1), CELLS_PER_BATCH)]


def _blurred(grid: Grid) -> Grid:
    """With the weights 1, 2, 1 each way, in place."""
    for axis in range(3):
        layers = np.moveaxis(grid, axis, 0)
        pairs = layers[:-1] + layers[1:]
        np.add(pairs[:-1], pairs[1:], out=layers[1:-1])
        layers[0], layers[-1] = pairs[0], pairs[-1]
    return grid


def _halved(grid: Grid) -> Grid:
    """Blurred again, and on the same scale. The division comes in two parts, so that the sums fit in 16 bits."""
    grid = grid[::2] + grid[1::2]
    grid = grid[:, ::2] + grid[:, 1::2]
    grid = grid[:, :, ::2] + grid[:, :, 1::2]
    return (_blurred((grid + np.uint16(8)) // np.uint16(16)) + np.uint16(16)) // np.uint16(32)


@step
def _box(coordinate: float, side: int) -> np.uint64:
    return np.uint64(min(max(int(coordinate / VOXEL + side / 2), 0), side - 1))


@step
def box_before(coordinate: float, voxel: float, side: int) -> tuple[np.uint64, float]:
    """The last box whose centre is not past the coordinate, and the share of the way to the next."""
    place = min(max(coordinate / voxel + (side - 1) / 2, 0.0), side - 1.001)
    return np.uint64(int(place)), place - int(place)


@step
def density_at(grid: Grid | Floats, voxel: float, x: float, y: float, z: float) -> tuple[float, float, float, float]:
    """The trilinear density from 0 to 1, and its fall per box along each axis."""
    i, u = box_before(x, voxel, len(grid))
    j, v = box_before(y, voxel, len(grid))
    k, w = box_before(z, voxel, len(grid))
    one = np.uint64(1)
    a, fall_a = _along_row(grid, i, j, k, w)
    b, fall_b = _along_row(grid, i, j + one, k, w)
    c, fall_c = _along_row(grid, i + one, j, k, w)
    d, fall_d = _along_row(grid, i + one, j + one, k, w)
    before, after = _mix(a, b, v), _mix(c, d, v)
    fall_z = _mix(_mix(fall_a, fall_b, v), _mix(fall_c, fall_d, v), u)
    unit = 1 / FULL
    return _mix(before, after, u) * unit, (before - after) * unit, _mix(a - b, c - d, u) * unit, fall_z * unit


@step
def _along_row(grid: Grid | Floats, i: np.uint64, j: np.uint64, k: np.uint64, share: float) -> tuple[float, float]:
    first, second = float(grid[i, j, k]), float(grid[i, j, k + np.uint64(1)])
    return _mix(first, second, share), first - second


@step
def _mix(first: float, second: float, share: float) -> float:
    return first + (second - first) * share


@kernel
def _count(positions: Floats, counts: Grid) -> None:
    side = len(counts)
    for cell in range(len(positions)):
        x, y, z = positions[cell, 0], positions[cell, 1], positions[cell, 2]
        counts[_box(x, side), _box(y, side), _box(z, side)] += 1


@kernel
def _mark_exposed(positions: Floats, near: Grid, exposed: NDArray[np.bool_]) -> None:
    for cell in range(len(positions)):
        exposed[cell] = density_at(near, VOXEL, positions[cell, 0], positions[cell, 1], positions[cell, 2])[0] < BURIED


@kernel
def _measure_form(positions: Floats, near: Grid, middle: Grid, far: Grid, form: Floats) -> None:
    for cell in range(len(positions)):
        x, y, z = positions[cell, 0], positions[cell, 1], positions[cell, 2]
        crowding, near_x, near_y, near_z = density_at(near, VOXEL, x, y, z)
        _, middle_x, middle_y, middle_z = density_at(middle, 2 * VOXEL, x, y, z)
        out_x, out_y, out_z = near_x + 1.5 * middle_x, near_y + 1.5 * middle_y, near_z + 1.5 * middle_z
        # A flat face gives a length near 0.9, and a lone cell next to none.
        shrink = 1 / math.sqrt(out_x * out_x + out_y * out_y + out_z * out_z + 0.01)
        out_x, out_y, out_z = out_x * shrink, out_y * shrink, out_z * shrink
        overhang = density_at(far, 4 * VOXEL, x + 10 * out_x, y + 10 * out_y, z + 10 * out_z)[0]
        form[cell, 0], form[cell, 1], form[cell, 2] = out_x, out_y, out_z
        form[cell, 3] = min(1.65 - 1.3 * crowding, 1.0) * min(max(1.1 - 1.1 * overhang, 0.1), 1.0)
