"""The geometry of a tumor: a Bennett packing of equal spheres, in order of birth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

STEPS_PER_DIAMETER = 100
"""Radii are resolved to a hundredth of a cell diameter."""

NEWBORN_DEPTH = 0.5
"""A single mutant is drawn from the cells born within this distance outside the initial radius."""

NEIGHBOUR_DISTANCE = 1.4
"""Frontier cells this close count as neighbours."""


def radius_step(radius: float) -> int:
    return round(radius * STEPS_PER_DIAMETER)


@dataclass(frozen=True, eq=False)
class Packing:
    """All cells out to `radius`. The arrays are read-only, and often memory-mapped.

    Cells are born in radial order, but for rounding, and "inside R" means "born before the first cell at or
    beyond R". That makes every shell a range of indices, and a small packing a prefix of a large one.
    """

    seed: int
    positions: NDArray[np.float32]
    """(n, 3) centres, rounded from the float64 that placed them."""
    parents: NDArray[np.int32]
    """(n, 3) indices of the three cells that each one rests on, ascending; −1 for the four of the seed."""
    counts: NDArray[np.int64]
    """`counts[i]` cells are inside radius i / STEPS_PER_DIAMETER, judged in float64. The last entry is n."""

    @property
    def radius(self) -> float:
        return (len(self.counts) - 1) / STEPS_PER_DIAMETER

    def count_inside(self, radius: float) -> int:
        return int(self.counts[max(radius_step(radius), 0)])

    def inside(self, radius: float) -> "Packing":
        count = self.count_inside(radius)
        return Packing(self.seed, self.positions[:count], self.parents[:count], self.counts[: radius_step(radius) + 1])

    def shell(self, inner: float, outer: float) -> slice:
        """The cells with inner ≤ r < outer."""
        return slice(self.count_inside(inner), self.count_inside(outer))


def most_cells_inside(radius: float) -> int:
    """A safe bound: no packing of spheres is denser than 0.7405, and these all lie within radius + 1/2."""
    return int(0.7405 * 8 * (radius + 0.5) ** 3) + 1


def nominal_count(radius: float) -> int:
    """N(R): a rough tumor has the radius R when it has so many cells."""
    return round(4.4 * radius**3)


def nominal_counts(radius: float) -> NDArray[np.int64]:
    """A rough tumor's `Packing.counts`."""
    return np.array([nominal_count(step / STEPS_PER_DIAMETER) for step in range(radius_step(radius) + 1)], np.int64)
