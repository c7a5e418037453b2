"""Packing outward from a rim. The cells are the same whatever the thickness of the shells."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.random import random_choice, stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.patch import deepest_needed
from antagon.engines.sphere.packer.tiles import first_reaching, pack_tiled, squared_radii, tile_boxes
from antagon.model.packing import STEPS_PER_DIAMETER, radius_step

SEED_RADIUS = 0.8
"""Whatever its offset, the tetrahedron lies inside this radius (0.79 at most) and its pockets outside (0.84)."""

RIM_DEPTH = 2.5
"""How deep the cache and run files keep cells in float64. Packing needs only those from `deepest_needed` on."""

_MAX_OFFSET = 0.1


@dataclass(frozen=True, eq=False)
class Shell:
    """The cells born on the way out to `radius`."""

    radius: float
    positions: NDArray[np.float64]
    parents: NDArray[np.int32]
    counts: NDArray[np.int64]
    """The entries that it adds to `Packing.counts`."""


@dataclass(frozen=True, eq=False)
class Rim:
    """All that is needed to go on packing from `radius`: the last cells born, from number `first` on."""

    radius: float
    first: int
    positions: NDArray[np.float64]

    @property
    def count(self) -> int:
        """The number of cells in the whole packing."""
        return self.first + len(self.positions)

    def after(self, shell: Shell) -> "Rim":
        """The rim once `shell` lies on this one."""
        floor = max(shell.radius - RIM_DEPTH, 0.0)
        buried = first_reaching(self.positions, floor)
        return Rim(shell.radius, self.first + buried, np.concatenate([self.positions[buried:], shell.positions]))


def seed_shell(seed: int) -> Shell:
    """The first four cells, nearest the origin first."""
    draws = np.array([random_choice(stream_key(seed, "packing", axis), 2**53) for axis in range(3)])
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / math.sqrt(8)
    positions = corners + (draws / 2**52 - 1) * _MAX_OFFSET
    positions = positions[np.argsort(squared_radii(positions), kind="stable")]
    counts = _counts(positions, 0, radius_step(SEED_RADIUS))
    return Shell(SEED_RADIUS, positions, np.full((4, 3), -1, np.int32), counts)


def seed_rim(seed: int) -> Rim:
    return Rim(SEED_RADIUS, 0, seed_shell(seed).positions)


def pack_shell(rim: Rim, radius: float, pool: KernelPool, check_cancelled: Callable[[], None] = lambda: None) -> Shell:
    """The cells from the rim out to `radius`, which is at most one diameter further.

    `check_cancelled` is called now and then on the calling thread, and may raise to abandon the shell.
    """
    inner, outer = radius_step(rim.radius), radius_step(radius)
    if not inner < outer <= inner + STEPS_PER_DIAMETER:
        raise ValueError(f"A shell on radius {rim.radius} must end within one diameter beyond it, not at {radius}.")
    radius = outer / STEPS_PER_DIAMETER
    old = np.require(rim.positions, np.float64, ["C", "W"])
    floor = inner / STEPS_PER_DIAMETER
    is_inside = old.shape[1:] == (3,) and first_reaching(old, floor + 0.01) == len(old)
    if not is_inside or (buried := first_reaching(old, deepest_needed(floor))) == len(old):
        raise ValueError(f"The rim's positions are not those of cells inside radius {rim.radius}.")
    positions, parents = pack_tiled(old[buried:], floor, radius, tile_boxes(radius), pool, check_cancelled)
    parents = parents + np.int32(rim.first + buried)
    return Shell(radius, positions, parents, rim.count + _counts(positions, inner + 1, outer))


def _counts(positions: NDArray[np.float64], first_step: int, last_step: int) -> NDArray[np.int64]:
    """For each step of radius, how many cells come before the first that is at or beyond it."""
    radii = np.arange(first_step, last_step + 1) / STEPS_PER_DIAMETER
    return np.searchsorted(np.maximum.accumulate(squared_radii(positions)), radii * radii).astype(np.int64)
