"""A monolayer at halving resolutions, so that a view of any lattice needs only about a texel for each pixel."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SMALLEST_SIDE = 8
_CELLS_PER_STRIP = 1 << 18
"""Levels are made in strips that stay in the processor's cache, and take no memory to speak of."""


@dataclass(frozen=True, eq=False)
class Pyramid:
    levels: tuple[NDArray[Any], ...]
    """Level 0 is the frame's own array, or RGBA for each cell. Level k has a texel for each 2^k by 2^k cells."""

    @property
    def coloured(self) -> bool:
        return self.levels[0].ndim == 3

    def window(self, level: int, rows: range, columns: range) -> NDArray[np.uint8]:
        """Part of a level, from 0 for blue to 255 for yellow unless it is coloured."""
        part = self.levels[level][rows.start : rows.stop, columns.start : columns.stop]
        return np.ascontiguousarray(part if level or self.coloured else _as_bytes(part))


def build_pyramid(cells: NDArray[Any]) -> Pyramid:
    levels = [cells]
    while max(levels[-1].shape[:2]) > _SMALLEST_SIDE:
        levels.append(_halved(levels[-1], of_cells=len(levels) == 1 and cells.ndim == 2))
    return Pyramid(tuple(levels))


def _as_bytes(cells: NDArray[Any]) -> NDArray[np.uint8]:
    scaled: NDArray[Any] = cells * 255 + 0.5 if cells.dtype.kind == "f" else cells * np.uint8(255)
    return scaled.astype(np.uint8, copy=False)


def _halved(level: NDArray[Any], *, of_cells: bool) -> NDArray[np.uint8]:
    """Filter with the weights 1, 3, 3, 1 each way. A plain mean of four would let fine patterns through as moiré."""
    height, width = ((side + 1) // 2 for side in level.shape[:2])
    halved = np.empty((height, width, *level.shape[2:]), np.uint8)
    strip_rows = max(_CELLS_PER_STRIP // (4 * width), 4)
    for first in range(0, height, strip_rows):
        last = min(first + strip_rows, height)
        strip = level.take(np.arange(2 * first - 1, 2 * last + 1), axis=0, mode="clip")
        rows = _weighted_pairs((_as_bytes(strip) if of_cells else strip).astype(np.uint16))
        padded = np.concatenate([rows[:, :1], rows, rows[:, -1:], rows[:, -1:]], axis=1)[:, : 2 * width + 2]
        halved[first:last] = (_weighted_pairs(padded.swapaxes(0, 1)).swapaxes(0, 1) + 32) >> 6
    return halved


def _weighted_pairs(rows: NDArray[np.uint16]) -> NDArray[np.uint16]:
    return rows[:-3:2] + np.uint16(3) * (rows[1:-2:2] + rows[2:-1:2]) + rows[3::2]
