"""A lattice of demes, and the division of its work among threads."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.kernel import BLUE, MIXED, TILE_COLUMNS, TILE_ROWS, YELLOW, Model, advance_strips
from antagon.engines.runtime.random import Key
from antagon.engines.runtime.threads import KernelPool
from antagon.model.rule import Rule

# With fewer demes than this in mixed tiles, waking a thread for each generation costs more than it saves.
_DEMES_PER_THREAD = 262_144
_BANDS_PER_THREAD = 2  # for load balance: the mixed tiles may lie in few bands
_MAX_SUMS = 2**16


class DemeLattice:
    """The yellow fractions of a periodic triangular lattice of demes."""

    def __init__(self, fractions: NDArray[np.float64], deme_size: float, migration: float) -> None:
        self._size, self._migration = 0 if math.isinf(deme_size) else int(deme_size), migration
        self._demes = fractions.size
        self._layers = np.empty((2, fractions.shape[0], fractions.shape[1] + 2))
        layer = self._layers[0]
        layer[:, 1:-1], layer[:, 0], layer[:, -1] = fractions, fractions[:, -1], fractions[:, 0]
        kinds = _tile_kinds(fractions)
        self._kinds = np.stack([kinds, np.full_like(kinds, MIXED)])
        self._side = 0

    def cells(self) -> NDArray[np.float64]:
        """A fresh (height, width) array."""
        return self._layers[self._side, :, 1:-1].copy()

    def advance(
        self, generation: int, count: int, rule: Rule, key: Key, pool: KernelPool
    ) -> Iterator[NDArray[np.float64]]:
        """Go `count` generations on from `generation`, in passes.

        Each pass yields a row for each generation that it updated from: yellow fraction and interface density.
        """
        last, model = generation + count, (rule.sigma, rule.delta, self._migration, self._size)
        while generation < last:
            measured = self._pass(generation + 1, last - generation, model, key, pool)
            self._side = (self._side + len(measured)) % 2
            generation += len(measured)
            yield measured

    def measure(self, pool: KernelPool) -> NDArray[np.float64]:
        """The yellow fraction and interface density now, summed by a generation that is then thrown away."""
        return self._pass(0, 1, (0.0, 0.0, 0.0, 0), (np.uint64(0), np.uint64(0)), pool)

    def _pass(self, first: int, most: int, model: Model, key: Key, pool: KernelPool) -> NDArray[np.float64]:
        """Several threads make one generation; one thread makes up to `most`."""
        kinds = self._kinds[self._side]
        mixed = int(np.count_nonzero(kinds == MIXED)) * TILE_ROWS * TILE_COLUMNS if pool.size > 1 else 0
        threads, strips = min(pool.size, mixed // _DEMES_PER_THREAD), len(kinds)
        bands = min(threads * _BANDS_PER_THREAD, strips) if threads > 1 else 1
        sums = np.empty((min(most, _MAX_SUMS // strips) if bands == 1 else 1, strips, 2))

        def work(band: tuple[int, int]) -> None:
            advance_strips(self._layers, self._kinds, self._side, band, first, model, key, sums)

        pool.map(work, list(pairwise(strips * band // bands for band in range(bands + 1))))
        # Unlike `sum`, `cumsum` adds in a fixed order, so the rounding is the same on every processor.
        return np.asarray(sums.cumsum(axis=1)[:, -1] / (self._demes, 3 * self._demes))


def _tile_kinds(fractions: NDArray[np.float64]) -> NDArray[np.uint8]:
    rows, columns = np.arange(0, len(fractions), TILE_ROWS), np.arange(0, fractions.shape[1], TILE_COLUMNS)
    blue, yellow = (
        np.logical_and.reduceat(np.logical_and.reduceat(fractions == strain, columns, axis=1), rows)
        for strain in (0, 1)
    )
    return np.select([blue, yellow], [BLUE, YELLOW], MIXED).astype(np.uint8)
