"""The arrays of the packer's `Grid`, for a tumor whose final shape is unknown: they widen as it grows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import FLOAT_LANES as LANES
from antagon.engines.runtime.simd import pointer
from antagon.engines.sphere.packer.grid import BIN, BLOCK, FAR, SPILL, Grid
from antagon.engines.sphere.packer.pocket import Point

_MARGIN = 3
"""Bins between a cell and the edge. A search reads one beyond the cell's own."""
_CELLS_PER_BLOCK = 7
"""A bin inside the tumor holds 8.4."""
_CACHE_LINE = 64


class Space:
    def __init__(self, cells: int) -> None:
        self._bins = np.zeros((4 * _MARGIN,) * 3, np.int32)
        self._allocate(cells // _CELLS_PER_BLOCK + SPILL + 1)
        self.clear()

    @property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        """For `grid_of`."""
        return self._bins, self._coordinates, self._members, self._filled

    def clear(self) -> None:
        self._bins[:] = 0
        self._coordinates[: SPILL + 1] = FAR
        self._filled[: SPILL + 1] = SPILL, 0
        self._prepared = SPILL + 1

    def reserve(self, cells: int) -> None:
        """Have empty blocks ready for so many more cells. Those beyond stay untouched, and cost no memory."""
        ready, needed = self._prepared, int(self._filled[0]) + cells + 1
        if needed > len(self._filled):
            old = self.arrays[1:]
            self._allocate(needed + needed // 2)
            for new, kept in zip(self.arrays[1:], old, strict=True):
                new[:ready] = kept[:ready]
        self._coordinates[ready:needed] = FAR
        self._filled[ready:needed] = 0
        self._prepared = max(ready, needed)

    def cover(self, distance: float) -> None:
        """Reach at least this far along each axis."""
        half = len(self._bins) // 2
        if (missing := int(distance / BIN) + 1 + _MARGIN - half) > 0:
            self._bins = np.pad(self._bins, missing + half // 8)

    def _allocate(self, blocks: int) -> None:
        self._coordinates = _aligned_rows(blocks, BLOCK).view(np.float32)
        self._members = _aligned_rows(blocks, LANES)
        self._filled = np.empty(blocks, np.int32)


def _aligned_rows(rows: int, width: int) -> NDArray[np.int32]:
    """Each begins a cache line."""
    memory = np.empty(rows * width + _CACHE_LINE, np.int32)
    start = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[start : start + rows * width].reshape(rows, width)


@step
def grid_of(arrays: Any) -> Grid:
    bins, coordinates, members, filled = arrays
    side = len(bins)
    low = -BIN * (side // 2)
    return Grid(
        (low, low, low), side * side, side, pointer(bins), pointer(coordinates), pointer(members), pointer(filled)
    )


@step
def extent(point: Point) -> float:
    return max(abs(point[0]), abs(point[1]), abs(point[2]))


@step
def covers(grid: Grid, point: Point) -> bool:
    return extent(point) < -grid.corner[0] - BIN * _MARGIN
