"""A monolayer at halving resolutions, so that a view of any lattice needs only about a texel for each pixel."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SMALLEST_SIDE = 8
_CELLS_PER_STRIP = 1 << 18
"""Levels are made in strips that stay in the processor's cache, and take no memory to speak of."""


Texels = Callable[[NDArray[Any]], NDArray[np.uint8]]
"""Turns rows of a level into one byte for each site, or four."""


@dataclass(frozen=True, eq=False)
class Pyramid:
    levels: tuple[NDArray[Any], ...]
    """Level 0 is the frame's own array, or RGBA for each cell. Level k has a texel for each 2^k by 2^k cells."""
    texels: Texels
    """For level 0."""

    def window(self, level: int, rows: range, columns: range) -> NDArray[np.uint8]:
        """Part of a level: RGBA, or from 0 for strain 0 to 255 for strain 1."""
        part = self.levels[level][rows.start : rows.stop, columns.start : columns.stop]
        return np.ascontiguousarray(part if level else self.texels(part))


def _as_bytes(cells: NDArray[Any]) -> NDArray[np.uint8]:
    scaled: NDArray[Any] = cells * 255 + 0.5 if cells.dtype.kind == "f" else cells * np.uint8(255)
    return scaled.astype(np.uint8, copy=False)


def build_pyramid(cells: NDArray[Any], texels: Texels = _as_bytes) -> Pyramid:
    levels = [cells]
    while max(levels[-1].shape[:2]) > _SMALLEST_SIDE:
        levels.append(_halved(levels[-1], texels if len(levels) == 1 else np.asarray))
    return Pyramid(tuple(levels), texels)


def _halved(level: NDArray[Any], texels: Texels) -> NDArray[np.uint8]:
    """Filter with the weights 1, 3, 3, 1 each way. A plain mean of four would let fine patterns through as moiré."""
    height, width = ((side + 1) // 2 for side in level.shape[:2])
    channels = texels(level[:1, :1]).shape[2:]
    halved = np.empty((height, width, *channels), np.uint8)
    strip_rows = max(_CELLS_PER_STRIP // (4 * width * math.prod(channels)), 4)
    for first in range(0, height, strip_rows):
        last = min(first + strip_rows, height)
        strip = level.take(np.arange(2 * first - 1, 2 * last + 1), axis=0, mode="clip")
        rows = _weighted_pairs(texels(strip).astype(np.uint16))
        if channels:  # as one number, since numpy is slow over a short last axis
            rows = rows.view(np.uint64)[..., 0]
        padded = np.concatenate([rows[:, :1], rows, rows[:, -1:], rows[:, -1:]], axis=1)[:, : 2 * width + 2]
        sums = np.ascontiguousarray(_weighted_pairs(padded.T).T).view(np.uint16)
        halved[first:last] = (sums.reshape(-1, width, *channels) + 32) >> 6
    return halved


def _weighted_pairs(rows: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(rows[:-3:2] + np.uint16(3) * (rows[1:-2:2] + rows[2:-1:2]) + rows[3::2])
