"""All the runs of one point, in the order that they depend on each other, and the arrays that they come down to."""

import math
from collections import Counter
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.measured import Measured
from antagon.engines.demes.clone_model import counted_individuals
from antagon.engines.runtime.threads import KernelPool
from antagon.geometry import geometry_of
from antagon.model import checks
from antagon.model.scenario import Scenario, is_deterministic
from antagon.progress import Progress, stage
from antagon.studies.survival import Criterion
from antagon.studies.survival.point import Point, prepare
from antagon.studies.sweep import Arrays
from antagon.studies.times.clones import FateCounts, count_fates, delay_per_size, time_fixations
from antagon.studies.times.discs import Disc, Surface, half_way
from antagon.studies.times.front import front_speed
from antagon.studies.times.search import Unmeasurable, critical_discs, surface_of

_MAX_FIXATIONS = 1_000_000
_RUNS_FOR_DELAY = 100


@dataclass(frozen=True)
class Settings:
    fixations: int = 100
    max_generations: int = Criterion.max_generations

    def __post_init__(self) -> None:
        object.__setattr__(self, "fixations", checks.whole("fixations", self.fixations, 0, _MAX_FIXATIONS))
        object.__setattr__(self, "max_generations", Criterion(max_generations=self.max_generations).max_generations)

    def criterion(self, scenario: Scenario) -> Criterion:
        """On a lattice, the runs are those of a survival study that goes on to fixation."""
        return Criterion(None if geometry_of(scenario).grows else 1, self.max_generations)


def measure(scenario: Scenario, settings: Settings, runs: int, threads: int, progress: Progress) -> Arrays:
    """A pure function of its first three arguments. `summarise` reads the result."""
    prepare(scenario, settings.criterion(scenario), threads, progress)  # a refusal comes before any work
    with KernelPool(threads) as pool:
        measurement = Measurement(scenario, settings, pool, progress)
        measurement.find_critical_size(runs, stage(progress, 0, 0.25))
        measurement.time_front(runs, stage(progress, 0.25, 0.45))
        measurement.follow_clones(runs, stage(progress, 0.45, 0.75))
        measurement.follow_to_fixation(settings.fixations, stage(progress, 0.75, 1))
    return measurement.arrays()


class Measurement:
    """The stages of one point. `runs` are always those of the whole study. A stage that is stopped changes nothing."""

    def __init__(self, scenario: Scenario, settings: Settings, pool: KernelPool, progress: Progress) -> None:
        self._scenario, self._settings, self._pool = scenario, settings, pool
        self._surface = surface = surface_of(scenario, pool.size, progress)
        self._critical_size: int | None = None
        self._size_error = 0.0
        self._totals = FateCounts()
        self._found: dict[str, Any] = {"frontier_cells": surface.frontier_cells, "nucleation_error": 0.0}
        self._found |= {"discs": _disc_table([]), "fixation": _table(Counter()), "unfixed": 0}

    def find_critical_size(self, runs: int, progress: Progress) -> None:
        try:
            discs, sites = _critical(self._scenario, self._surface, self._settings, runs, self._pool.size, progress)
        except Unmeasurable as reason:
            self._found["no_critical_size"] = str(reason)
        else:
            self._found["discs"] = _disc_table(discs)
            self._critical_size = math.ceil(sites.value * counted_individuals(self._scenario))
            self._size_error = self._critical_size * sites.error / sites.value

    def time_front(self, runs: int, progress: Progress) -> None:
        try:
            self._found["front"] = astuple(front_speed(self._scenario, runs, self._pool, progress))
        except Unmeasurable as reason:
            self._found["no_front"] = str(reason)

    def follow_clones(self, runs: int, progress: Progress) -> None:
        """Survivors are timed to the critical size, if that has been found. It replaces any earlier clones."""
        point, size = self._point(progress), self._critical_size
        kept = max(self._settings.fixations, _RUNS_FOR_DELAY)
        totals = count_fates(point, 1 if is_deterministic(self._scenario) else runs, size, kept, self._pool, progress)
        if size is not None:
            delay = delay_per_size(point, totals.first_alive[:_RUNS_FOR_DELAY], size, stage(progress, 1, 1))
            self._found["nucleation_error"] = self._size_error * delay
        self._totals = totals

    def follow_to_fixation(self, survivors: int, progress: Progress) -> None:
        """The first so many of the clones that were followed, up to the settings' number."""
        if not geometry_of(self._scenario).grows:
            fixation, unfixed = time_fixations(
                self._point(progress), self._totals.first_alive[:survivors], self._pool, progress
            )
            self._found |= {"fixation": _table(fixation), "unfixed": unfixed}

    def arrays(self) -> Arrays:
        totals = self._totals
        found = self._found | {"extinction": _table(totals.extinction), "nucleation": _table(totals.nucleation)}
        found |= {"survived": totals.survived, "undecided": totals.undecided}
        return {name: np.asarray(value) for name, value in found.items()}

    def _point(self, progress: Progress) -> Point:
        return prepare(self._scenario, self._settings.criterion(self._scenario), self._pool.size, progress)


def _critical(
    scenario: Scenario, surface: Surface, settings: Settings, runs: int, threads: int, progress: Progress
) -> tuple[list[Disc], Measured[float]]:
    discs = critical_discs(scenario, surface, settings.max_generations, _disc_runs(runs), threads, progress)
    sites = half_way(discs)
    if math.isnan(sites.value):
        raise Unmeasurable("The survival of discs did not rise clearly with their size. More --runs may resolve it.")
    return discs, sites


def _disc_runs(runs: int) -> int:
    """A disc costs far more than a mutant, and its chance is not small: a few are enough."""
    return max(math.isqrt(runs), 200)


def _disc_table(discs: list[Disc]) -> NDArray[np.float64]:
    return np.delete(np.array(discs, float).reshape(-1, len(Disc._fields)), Disc._fields.index("equal_area_radius"), 1)


def _table(by_generation: Counter[int]) -> NDArray[np.int64]:
    """Rows of generations and of counts."""
    return np.array(sorted(by_generation.items()), np.int64).reshape(-1, 2).T
