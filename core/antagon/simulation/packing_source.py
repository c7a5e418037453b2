"""Where a tumor's geometry comes from: the shared cache, or the cells of a run file."""

import math
from typing import Protocol

import numpy as np

from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.exact import exact_rim
from antagon.engines.sphere.packer.shells import Rim, pack_shell
from antagon.io.capacity import require_memory
from antagon.io.packing.cache import cached_radius, load_packing
from antagon.model.packing import Packing, most_cells_inside, radius_step
from antagon.progress import Progress

_BYTES_PER_CELL = 24
_FILLED = 0.83  # the share of `most_cells_inside` that a Bennett packing reaches


class PackingSource(Protocol):
    def reach(self, radius: float, pool: KernelPool, progress: Progress) -> Packing:
        """The packing out to the next whole radius. Radii never go down."""

    def rim(self, packing: Packing) -> Rim:
        """The rim of the packing that `reach` last gave."""


class CachedSource:
    def __init__(self, seed: int, final_radius: float) -> None:
        self._seed, self._final_radius = seed, final_radius
        self._mapped: Packing | None = None
        self._rim: Rim | None = None

    def reach(self, radius: float, pool: KernelPool, progress: Progress) -> Packing:
        if self._mapped is None or self._mapped.radius < radius:
            # Opening the cache costs more than a generation, so look ahead; but pack no more than is needed now.
            ahead = min(self._final_radius, cached_radius(self._seed))
            self._mapped = load_packing(max(radius, ahead), self._seed, threads=pool.size, progress=progress)
        return self._mapped.inside(math.ceil(radius))

    def rim(self, packing: Packing) -> Rim:
        self._rim = exact_rim(packing, self._rim)
        return self._rim


class InMemorySource:
    """Packs on from a stored rim, in memory. Nothing inside the rim is packed again."""

    def __init__(self, stored: Packing, first_known: int, rim: Rim, final_radius: float) -> None:
        room = most_cells_inside(max(math.ceil(final_radius), rim.radius))
        needed = _BYTES_PER_CELL * (room * _FILLED - first_known)
        require_memory(needed, f"Growing on to radius {final_radius:g}", "Run `antagon pack` to that radius first.")
        self._seed, self._counts, self._rim = stored.seed, stored.counts, rim
        self._positions, self._parents = np.zeros((room, 3), np.float32), np.zeros((room, 3), np.int32)
        known = slice(first_known, rim.count)
        self._positions[known], self._parents[known] = stored.positions[known], stored.parents[known]

    def reach(self, radius: float, pool: KernelPool, progress: Progress) -> Packing:
        while radius_step(self._rim.radius) < radius_step(radius):
            shell = pack_shell(self._rim, self._rim.radius + 1, pool, lambda: progress("Packing cells", 0, 0))
            new = slice(self._rim.count, self._rim.count + len(shell.positions))
            self._positions[new], self._parents[new] = shell.positions, shell.parents
            self._counts, self._rim = np.concatenate([self._counts, shell.counts]), self._rim.after(shell)
        positions, parents = self._positions[: self._rim.count], self._parents[: self._rim.count]
        positions.flags.writeable = parents.flags.writeable = False
        return Packing(self._seed, positions, parents, self._counts)

    def rim(self, packing: Packing) -> Rim:
        return self._rim


def resumed_source(
    stored: Packing, first_known: int, rim: Rim, final_radius: float, pool: KernelPool, progress: Progress
) -> PackingSource:
    """The cache if it already holds the very same rim, since it may reach further; else the stored cells."""
    if cached_radius(stored.seed) >= rim.radius:
        cached = CachedSource(stored.seed, final_radius)
        theirs = cached.rim(cached.reach(rim.radius, pool, progress))
        if theirs.first == rim.first and np.array_equal(theirs.positions, rim.positions):
            return cached
    return InMemorySource(stored, first_known, rim, final_radius)
