"""The surface of a rough tumor: where the density of its cells falls to a half.

A level of the density needs no centre, so it follows grooves and overhangs. Unlike in `borders`, each cell is shared
among eight boxes: whole counts would be noisier than the bumps of a neutral tumor are high.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.spatial.borders import FULL, VOXEL, Floats, box_before, density_at, grid_side

PACKING_FRACTION = 0.55

DEEP = 99.0
"""The depth of a buried cell. The density tells depths only to about 3 diameters."""

_BURIED = 0.95
_CORE = 0.87
"""About 2 diameters under a flat surface."""
_WEIGHT = FULL / (VOXEL**3 * PACKING_FRACTION * 6 / math.pi)

Mask = NDArray[np.bool_]


class Form(NamedTuple):
    """The surface over each of n points."""

    places: Floats
    """(n, 4): the outward normal and the depth."""
    broad_normals: Floats
    """(n, 3): those of a surface that is smoothed over twice the distance."""
    enclosure: Floats
    """How much solid stands round the spot: a half on a plane, less on a bulge and more in a hollow."""


@dataclass(frozen=True, eq=False)
class RoughSurface:
    """Cubic grids centred on the origin, with boxes of 1, 2 and 4 times VOXEL."""

    near: Floats
    middle: Floats
    far: Floats

    @classmethod
    def of(cls, positions: Floats, reach: float, *, hollow: bool = False) -> Self:
        """No cell may lie further than `reach` from the origin. The inside of a `hollow` shell of cells is filled."""
        grid = np.zeros((grid_side(reach),) * 3, np.float32)
        _spread(positions, grid)
        if hollow:
            shell = grid > FULL / 4
            whole = ndimage.binary_fill_holes(shell)
            grid[ndimage.binary_dilation(whole & ~shell, iterations=2) & ndimage.binary_erosion(whole)] = FULL
        near = _blurred(grid)
        middle = _halved(near)
        return cls(near, middle, _halved(middle))

    @property
    def inside(self) -> Mask:
        return self.near > FULL / 2

    @property
    def core(self) -> Mask:
        """The boxes that lie wholly under the outermost cells."""
        return self.near > FULL * _CORE

    def exposed(self, positions: Floats, density: float = _BURIED) -> NDArray[np.intp]:
        """The ascending indices of those that lie where the solid fills less than this share of the surroundings."""
        found = np.empty(len(positions), np.bool_)
        _mark_exposed(positions, self.near, density, found)
        return np.flatnonzero(found)

    def measure(self, points: Floats) -> Form:
        count = len(points)
        form = Form(np.zeros((count, 4), np.float32), np.zeros((count, 3), np.float32), np.zeros(count, np.float32))
        _measure(points, self.near, self.middle, self.far, *form)
        return form


def box_centres(side: int) -> Floats:
    """Along any one axis."""
    return ((np.arange(side) - (side - 1) / 2) * VOXEL).astype(np.float32)


def boxes_hold(mask: Mask, points: NDArray[np.float64]) -> Mask:
    """Whether each point lies in one of the marked boxes."""
    i, j, k = np.clip(points / VOXEL + len(mask) / 2, 0, len(mask) - 1).astype(np.intp).T
    return np.asarray(mask[i, j, k])


def walls_of(mask: Mask) -> Floats:
    """(3 n, 3): the corners of triangles that enclose the marked boxes, anticlockwise as seen from outside."""
    square = np.array([(0, 0, 0), (0, 1, 0), (0, 1, 1), (0, 0, 0), (0, 1, 1), (0, 0, 1)], np.float32)
    walls = []
    for axis in range(3):
        steps = np.diff(mask.view(np.int8), axis=axis, prepend=np.int8(0))
        for sign in -1, 1:
            boxes = np.column_stack(np.unravel_index(np.flatnonzero(steps == sign), mask.shape)).astype(np.float32)
            walls.append((boxes[:, None] + np.roll(square[::-sign], axis, axis=1)).reshape(-1, 3))
    return np.asarray((np.concatenate(walls) - len(mask) / 2) * VOXEL, np.float32)


def _blurred(grid: Floats) -> Floats:
    """With the weights 1, 2, 1 each way, in place."""
    for axis in range(3):
        layers = np.moveaxis(grid, axis, 0)
        pairs = layers[:-1] + layers[1:]
        np.add(pairs[:-1], pairs[1:], out=layers[1:-1])
    grid /= 64
    return grid


def _halved(grid: Floats) -> Floats:
    grid = grid[::2] + grid[1::2]
    grid = grid[:, ::2] + grid[:, 1::2]
    return _blurred((grid[:, :, ::2] + grid[:, :, 1::2]) / np.float32(8))


@kernel
def _spread(positions: Floats, grid: Floats) -> None:
    for cell in range(len(positions)):
        i, u = box_before(positions[cell, 0], VOXEL, len(grid))
        j, v = box_before(positions[cell, 1], VOXEL, len(grid))
        k, w = box_before(positions[cell, 2], VOXEL, len(grid))
        for a in range(2):
            for b in range(2):
                share = _WEIGHT * (u if a else 1 - u) * (v if b else 1 - v)
                grid[i + np.uint64(a), j + np.uint64(b), k] += share * (1 - w)
                grid[i + np.uint64(a), j + np.uint64(b), k + np.uint64(1)] += share * w


@kernel
def _mark_exposed(positions: Floats, near: Floats, density: float, found: Mask) -> None:
    for cell in range(len(positions)):
        found[cell] = density_at(near, VOXEL, positions[cell, 0], positions[cell, 1], positions[cell, 2])[0] < density


@step
def _outward(grid: Floats, voxel: float, x: float, y: float, z: float) -> tuple[float, float, float]:
    """By differences across a box. The interpolation's own slope jumps between boxes, which would show as facets."""
    half = voxel / 2
    out_x = density_at(grid, voxel, x - half, y, z)[0] - density_at(grid, voxel, x + half, y, z)[0]
    out_y = density_at(grid, voxel, x, y - half, z)[0] - density_at(grid, voxel, x, y + half, z)[0]
    out_z = density_at(grid, voxel, x, y, z - half)[0] - density_at(grid, voxel, x, y, z + half)[0]
    shrink = 1 / math.sqrt(out_x * out_x + out_y * out_y + out_z * out_z + 1e-9)
    return out_x * shrink, out_y * shrink, out_z * shrink


@kernel
def _measure(
    points: Floats, near: Floats, middle: Floats, far: Floats, places: Floats, broad: Floats, enclosure: Floats
) -> None:
    for point in range(len(points)):
        x, y, z = float(points[point, 0]), float(points[point, 1]), float(points[point, 2])
        density = max(density_at(near, VOXEL, x, y, z)[0], 0.02)
        if density >= _BURIED:
            places[point, 3], enclosure[point] = DEEP, 1.0
            continue
        out_x, out_y, out_z = _outward(near, VOXEL, x, y, z)
        depth = math.log(density / (1 - density))  # this blur makes a flat surface a logistic step of unit width
        x, y, z = x + depth * out_x, y + depth * out_y, z + depth * out_z
        places[point, 0], places[point, 1], places[point, 2], places[point, 3] = out_x, out_y, out_z, depth
        broad[point, 0], broad[point, 1], broad[point, 2] = _outward(middle, 2 * VOXEL, x, y, z)
        enclosure[point] = (density_at(middle, 2 * VOXEL, x, y, z)[0] + density_at(far, 4 * VOXEL, x, y, z)[0]) / 2
