"""A lattice of demes, and the division of its work among threads."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.community_kernel import advance_community_strips
from antagon.engines.demes.kernel import BLUE, MIXED, TILE_COLUMNS, TILE_DEMES, TILE_ROWS, YELLOW, advance_strips
from antagon.engines.runtime.random import Key
from antagon.engines.runtime.threads import KernelPool
from antagon.model.history import measured_columns
from antagon.model.matrices import zeros
from antagon.model.rule import Rule, rule_of_matrices

# With fewer binomials than this to draw, waking a thread for each generation costs more than it saves.
_DEMES_PER_THREAD = 262_144
_BANDS_PER_THREAD = 2  # for load balance: the mixed tiles may lie in few bands
_MAX_SUMS = 2**16


class DemeLattice:
    """A periodic triangular lattice of demes: their yellow fractions, or with more strains a last axis of shares."""

    def __init__(self, cells: NDArray[np.float64], deme_size: float, migration: float) -> None:
        self._size, self._migration = 0 if math.isinf(deme_size) else int(deme_size), migration
        self._demes, self._strains = math.prod(cells.shape[:2]), cells.shape[2] if cells.ndim == 3 else 2
        planes = np.moveaxis(cells, (0, 1), (-2, -1))
        self._layers = np.empty((2, *planes.shape[:-1], planes.shape[-1] + 2))
        layer = self._layers[0]
        layer[..., 1:-1], layer[..., 0], layer[..., -1] = planes, planes[..., -1], planes[..., 0]
        kinds = _tile_kinds(layer[..., 1:-1])
        self._kinds = np.stack([kinds, np.full_like(kinds, MIXED)])
        self._side = 0

    def cells(self) -> NDArray[np.float64]:
        """A fresh array, of the shape that was given."""
        return np.moveaxis(self._layers[self._side, ..., 1:-1], (-2, -1), (0, 1)).copy()

    def advance(
        self, generation: int, count: int, rule: Rule, key: Key, pool: KernelPool
    ) -> Iterator[NDArray[np.float64]]:
        """Go `count` generations on from `generation`, in passes.

        Each pass yields a row of `measured_columns` for each generation that it updated from.
        """
        last, model = generation + count, _model(rule, self._migration, self._size)
        working = [MIXED, *(strain for strain, rates in enumerate(rule.mutations) if any(rates))]
        while generation < last:
            measured = self._pass(generation + 1, last - generation, model, working, key, pool)
            self._side = (self._side + len(measured)) % 2
            generation += len(measured)
            yield measured

    def measure(self, pool: KernelPool) -> NDArray[np.float64]:
        """The row for the present generation, summed by one that is then thrown away."""
        model = _model(rule_of_matrices(zeros(self._strains)), 0.0, 0)
        return self._pass(0, 1, model, [MIXED], (np.uint64(0), np.uint64(0)), pool)

    def _pass(
        self, first: int, most: int, model: tuple[Any, ...], working: list[int], key: Key, pool: KernelPool
    ) -> NDArray[np.float64]:
        """Several threads make one generation; one thread makes up to `most`. `working` are the kinds never skipped."""
        kinds = self._kinds[self._side]
        tiles = sum(int(np.count_nonzero(kinds == kind)) for kind in working) if pool.size > 1 else 0
        threads, strips = min(pool.size, tiles * TILE_DEMES * (self._strains - 1) // _DEMES_PER_THREAD), len(kinds)
        bands = min(threads * _BANDS_PER_THREAD, strips) if threads > 1 else 1
        sums = np.empty((min(most, _MAX_SUMS // strips) if bands == 1 else 1, strips, measured_columns(self._strains)))
        advance: Callable[..., None] = advance_strips if self._strains == 2 else advance_community_strips

        def work(band: tuple[int, int]) -> None:
            advance(self._layers, self._kinds, self._side, band, first, model, key, sums)

        pool.map(work, list(pairwise(strips * band // bands for band in range(bands + 1))))
        counts = np.full(sums.shape[2], self._demes)
        counts[1] *= 3  # pairs
        # Unlike `sum`, `cumsum` adds in a fixed order, so the rounding is the same on every processor.
        return np.asarray(sums.cumsum(axis=1)[:, -1] / counts)


def _model(rule: Rule, migration: float, size: int) -> tuple[Any, ...]:
    """As the kernel for this many strains takes it."""
    if len(rule.payoffs) == 2:
        return rule.sigma, rule.delta, (rule.mutations[BLUE][YELLOW], rule.mutations[YELLOW][BLUE]), migration, size
    unchanged = np.diag([max(1 - math.fsum(rates), 0.0) for rates in rule.mutations])
    return np.array(rule.payoffs), unchanged + rule.mutations, migration, size


def _tile_kinds(planes: NDArray[np.float64]) -> NDArray[np.uint8]:
    if planes.ndim == 3:
        against_rest = np.array([_tile_kinds(plane) for plane in planes])
        is_alone = np.count_nonzero(against_rest != BLUE, axis=0) == 1
        return np.select(list(is_alone & (against_rest == YELLOW)), range(len(planes)), MIXED).astype(np.uint8)
    rows, columns = np.arange(0, len(planes), TILE_ROWS), np.arange(0, planes.shape[1], TILE_COLUMNS)
    blue, yellow = (
        np.logical_and.reduceat(np.logical_and.reduceat(planes == strain, columns, axis=1), rows) for strain in (0, 1)
    )
    return np.select([blue, yellow], [BLUE, YELLOW], MIXED).astype(np.uint8)
