"""The discs that a geometry has, and the size of one that survives half the time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.model import lattice
from antagon.model.scenario import Scenario, deme_size_of

_HALF = math.log(math.log(2))
_SURE = 0.05


class Disc(NamedTuple):
    """What became of the runs from one disc."""

    disc_radius: float
    """The value of the option that gives this disc."""
    equal_area_radius: float
    """Of the circle with its area, which is how `critical_radius` is measured."""
    sites: float
    """The whole number of cells or demes in it. For a cap, the mean number in the frontier."""
    runs: int
    survived: int
    undecided: int


@dataclass(frozen=True)
class Surface:
    """Turns radii into numbers of sites, and back."""

    sphere_radius: float | None = None
    frontier_cells: int = 0

    def sites_in_disc(self, radius: float) -> float:
        if self.sphere_radius is not None:
            return max(self.sites_in_area(radius), 1)
        side = 2 * math.ceil(radius / lattice.ROW_SPACING) + 4
        return int(np.count_nonzero(lattice.disc(side, side, 0, 0, radius)))

    def sites_in_area(self, radius: float) -> float:
        if self.sphere_radius is None:
            return math.pi * radius**2 / lattice.ROW_SPACING
        return self.frontier_cells * math.sin(radius / self.sphere_radius / 2) ** 2

    def disc(self, disc_radius: float, sites: float, *counts: float) -> Disc:
        """From the columns that a sweep stores, which are all but the equal-area radius."""
        sites = int(sites) if self.sphere_radius is None else sites
        return Disc(disc_radius, self.radius_of(sites), sites, *map(int, counts))

    def radius_of(self, sites: float) -> float:
        """Of the circle with their area."""
        if self.sphere_radius is None:
            return math.sqrt(sites * lattice.ROW_SPACING / math.pi)
        return 2 * self.sphere_radius * math.asin(math.sqrt(min(sites / self.frontier_cells, 1)))


def cells_per_site(scenario: Scenario) -> float:
    return deme_size_of(scenario) or 1


def half_way(discs: Sequence[Disc]) -> Measured[float]:
    """The sites at which survival is one half, from discs on both sides. NaN if they show no rise.

    Undecided runs are taken once as lost and once as survivors, and half the difference joins the error.
    """
    lost, kept = (_crossing(discs, share) for share in (0, 1))
    error = math.hypot(max(lost.error, kept.error), (lost.value - kept.value) / 2)
    return Measured((lost.value + kept.value) / 2, error)


def _crossing(discs: Sequence[Disc], undecided_share: float) -> Measured[float]:
    """Fits a line to ln(−ln(1 − P)) against ln n. It is exactly straight for Kimura's P = 1 − e^(−δn)."""
    *_, sites, runs, survived, undecided = np.array(discs, float).T
    survived += undecided_share * undecided
    share = survived / runs
    if np.all((share < _SURE) | (share > 1 - _SURE)):
        # Survival jumps between two discs, and the crossing could be anywhere between them.
        low, high = sites[share < 0.5].max(initial=0), sites[share > 0.5].min(initial=math.inf)
        is_bracketed = 0 < low < high < math.inf
        return Measured((low + high) / 2, (high - low) / math.sqrt(12)) if is_bracketed else UNKNOWN

    chance = (survived + 0.5) / (runs + 1)
    hazard = -np.log1p(-chance)
    weights = runs * (1 - chance) * hazard**2 / chance
    x, y = np.log(sites), np.log(hazard)
    x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
    spread = weights @ (x - x_mean) ** 2
    slope = weights @ ((x - x_mean) * y) / spread
    if slope * math.sqrt(spread) < 2:
        return UNKNOWN
    shift = (_HALF - y_mean) / slope
    # Discs of a lattice differ in shape too, which scatters them round the line.
    misfit = weights @ (y - y_mean - slope * (x - x_mean)) ** 2 / max(len(x) - 2, 1)
    variance = max(misfit, 1) * (1 / weights.sum() + shift**2 / spread) / slope**2
    crossing = math.exp(x_mean + shift)
    return Measured(crossing, crossing * math.sqrt(variance))
