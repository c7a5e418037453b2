"""S(k) over the whole hexagonal Brillouin zone, averaged in square bins."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.structure_factor import ZONE_CORNER, ZONE_EDGE, Floats, binned_sums, wave_vectors
from antagon.model.lattice import ROW_SPACING

_MAX_BINS_TO_THE_CORNER = 50


def zone_axes(shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """kx and ky at the bins' centres: at most 101 by 87, and never finer than the box's own wave vectors."""
    side = _bin_side(shape)
    across, up = (round(reach / side) for reach in (ZONE_CORNER, ZONE_EDGE))
    return side * np.arange(-across, across + 1.0), side * np.arange(-up, up + 1.0)


def zone_average(power: NDArray[Any], shape: tuple[int, ...]) -> Floats:
    """The mean of S in each bin, indexed [ky, kx], without k = 0. NaN where a bin holds no wave vector."""
    bins, modes = _bins(shape)
    sums = _with_mirror_image(binned_sums(power, bins, shape[1], modes.size + 1), modes.shape)
    return sums / np.where(modes > 0, modes, np.nan)


def _bin_side(shape: tuple[int, ...]) -> float:
    return max(ZONE_CORNER / _MAX_BINS_TO_THE_CORNER, 2 * np.pi / min(shape[1], shape[0] * ROW_SPACING))


@lru_cache(maxsize=2)
def _bins(shape: tuple[int, ...]) -> tuple[NDArray[np.uint16], Floats]:
    """The bin of each wave vector, with one spare bin at the end for k = 0; and the number of modes in each."""
    columns, rows = (len(axis) for axis in zone_axes(shape))
    column, row = (
        (np.rint(k / _bin_side(shape)).astype(np.intp) + count // 2).clip(0, count - 1)
        for k, count in zip(wave_vectors(shape), (columns, rows), strict=True)
    )
    bins = row * columns + column
    bins[0, 0] = rows * columns
    modes = binned_sums(np.ones(bins.shape, np.float32), bins.ravel(), shape[1], rows * columns + 1)
    # In few bytes, since the cache outlives the run.
    return bins.ravel().astype(np.uint16), _with_mirror_image(modes, (rows, columns))


def _with_mirror_image(sums: Floats, grid: tuple[int, ...]) -> Floats:
    """S(−k) = S(k), and only one of the two was computed."""
    half = sums[:-1].reshape(grid)
    return half + half[::-1, ::-1]
