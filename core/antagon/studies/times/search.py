"""Looks for the discs that survive about half the time, and then measures them with fresh runs."""

import math

import numpy as np

from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, is_deterministic
from antagon.progress import Progress, stage
from antagon.studies.survival import Criterion, survival_tally
from antagon.studies.times.discs import Disc, Surface
from antagon.theory.predictions import tumor_radius_of

_SCOUTING_RUNS, _PROBING_RUNS = 8, 64
_LOWER, _UPPER = 0.3, 0.7
"""The discs that are measured span about these chances of survival."""
_MAX_DISCS = 5
_LEAST_REACH, _MAX_WIDENINGS = 0.12, 3
"""If the search was misled, discs are added until survival lies this far from one half on either side."""
_FIRST_FRESH_RUN = 1024
_FINEST_STEP = 0.02
_MAX_UNDECIDED = 0.1
_LARGEST_RADIUS = 1024
_LARGEST_MUTUALIST_RADIUS = 16
"""Without line tension, a disc this large has no disadvantage left to outgrow."""


class Unmeasurable(Exception):
    """Its text says why a quantity has no value."""


def surface_of(scenario: Scenario, threads: int, progress: Progress) -> Surface:
    return Surface(tumor_radius_of(scenario), geometry_of(scenario).first_frontier(scenario, threads, progress))


def critical_discs(
    scenario: Scenario, surface: Surface, max_generations: int, runs: int, threads: int, progress: Progress
) -> list[Disc]:
    """A few discs round the critical one, with `runs` runs each. Raises `Unmeasurable`."""
    if not geometry_of(scenario).grows and scenario.sigma >= 0 >= scenario.delta:
        raise Unmeasurable("With δ ≤ 0 and σ ≥ 0 no disc grows for ever on an unbounded lattice.")
    search = _Search(scenario, surface, Criterion(max_generations=max_generations), threads)
    radii = search.radii_round_half(stage(progress, 0, 0))
    # The search picked these discs by their luck, so its runs are not used again.
    fresh = range(_FIRST_FRESH_RUN, _FIRST_FRESH_RUN + runs)
    discs = [
        search.disc(radius, fresh, stage(progress, index / len(radii), (index + 1) / len(radii)))
        for index, radius in enumerate(radii)
    ]
    for _ in range(_MAX_WIDENINGS):
        if discs[0].survived > (0.5 - _LEAST_REACH) * discs[0].runs and discs[0].sites > 1:
            discs.insert(0, search.disc(search.next_radius(discs[0], -1), fresh, stage(progress, 1, 1)))
        if discs[-1].survived < (0.5 + _LEAST_REACH) * discs[-1].runs:
            discs.append(search.disc(search.next_radius(discs[-1], 1), fresh, stage(progress, 1, 1)))
    return discs


class _Search:
    def __init__(self, scenario: Scenario, surface: Surface, criterion: Criterion, threads: int) -> None:
        self._scenario, self._surface, self._criterion, self._threads = scenario, surface, criterion, threads
        self._chances: dict[float, float] = {}
        """By the number of sites, since many radii give one disc."""

    def radii_round_half(self, progress: Progress) -> list[float]:
        if self._chance(0, progress) > _LOWER:
            smallest = self.disc(0, range(_FIRST_FRESH_RUN), progress)
            if smallest.survived >= smallest.runs / 2:
                site = "deme" if geometry_of(self._scenario).has_demes else "cell"
                raise Unmeasurable(f"One yellow {site} already survives half the time, and no disc is smaller.")
        top = self._large_enough(progress)
        low, _ = self._bracket(_LOWER, 0, top, progress)
        _, high = self._bracket(_UPPER, low, top, progress)
        by_sites = {self._surface.sites_in_disc(radius): radius for radius in np.linspace(high, low, _MAX_DISCS)}
        return sorted(round(float(radius), 6) for radius in by_sites.values())

    def next_radius(self, disc: Disc, direction: int) -> float:
        """Of a disc that is a little larger or smaller."""
        radius = disc.disc_radius
        while radius > 0 and self._surface.sites_in_disc(radius) == disc.sites:
            radius = max(round(radius + direction * 0.1 * max(radius, 1), 3), 0)
        return radius

    def disc(self, radius: float, replicates: range, progress: Progress) -> Disc:
        if is_deterministic(self._scenario):
            replicates = replicates[:1]  # without drift, all runs are the same
        scenario = self._scenario.replace(disc_radius=radius)
        tally = survival_tally(scenario, self._criterion, replicates, threads=self._threads, progress=progress)
        if tally.undecided > _MAX_UNDECIDED * tally.runs:
            raise Unmeasurable(
                f"Discs of radius {radius:.3g} had often neither died nor won after "
                f"{self._criterion.max_generations:,} generations. A larger --max-generations may decide them."
            )
        sites = self._surface.sites_in_disc(radius)
        return self._surface.disc(radius, sites, tally.runs, tally.survived, tally.undecided)

    def _chance(self, radius: float, progress: Progress) -> float:
        """Roughly. A few runs are enough for a disc far from the critical size, and those cost most."""
        sites = self._surface.sites_in_disc(radius)
        if sites not in self._chances:
            disc = self.disc(radius, range(_SCOUTING_RUNS), progress)
            if 0 < disc.survived < disc.runs or sites < _PROBING_RUNS:
                disc = self.disc(radius, range(_PROBING_RUNS), progress)
            self._chances[sites] = disc.survived / disc.runs
        return self._chances[sites]

    def _large_enough(self, progress: Progress) -> float:
        largest: float = _LARGEST_MUTUALIST_RADIUS if self._scenario.sigma < 0 else _LARGEST_RADIUS
        if self._surface.sphere_radius is not None:
            largest = math.pi * self._surface.sphere_radius
        radius = 1.0
        while self._chance(radius, progress) < _UPPER:
            if radius == largest:
                raise Unmeasurable(f"No disc up to radius {largest:.4g} survives most of the time.")
            radius = min(round(radius * math.sqrt(2), 3), largest)
        return radius

    def _bracket(self, chance: float, low: float, high: float, progress: Progress) -> tuple[float, float]:
        """Two close radii, of which the larger survives this often and the smaller does not."""
        while high - low > _FINEST_STEP * max(high, 1):
            middle = round((low + high) / 2, 3)
            is_larger = self._surface.sites_in_disc(middle) > self._surface.sites_in_disc(0)
            low, high = (low, middle) if is_larger and self._chance(middle, progress) >= chance else (middle, high)
        return low, high
