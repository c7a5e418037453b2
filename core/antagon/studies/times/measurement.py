"""All the runs of one point, in the order that they depend on each other, and the arrays that they come down to."""

import math
from collections import Counter
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.demes_model import counted_individuals
from antagon.model import checks
from antagon.model.scenario import Scenario, is_deterministic
from antagon.studies.coarsening.result import Measured
from antagon.studies.survival import Criterion
from antagon.studies.survival.point import prepare
from antagon.studies.sweep import Arrays
from antagon.studies.times.clones import delay_per_size, take_census, time_fixations
from antagon.studies.times.crew import Crew
from antagon.studies.times.discs import Disc, Surface, half_way
from antagon.studies.times.front import front_speed
from antagon.studies.times.search import Unmeasurable, critical_discs, surface_of

_MOST_FIXATIONS = 1_000_000
_RUNS_FOR_DELAY = 100


@dataclass(frozen=True)
class Settings:
    fixations: int = 100
    max_generations: int = Criterion.max_generations

    def __post_init__(self) -> None:
        object.__setattr__(self, "fixations", checks.whole("fixations", self.fixations, 0, _MOST_FIXATIONS))
        object.__setattr__(self, "max_generations", Criterion(max_generations=self.max_generations).max_generations)

    def criterion(self, scenario: Scenario) -> Criterion:
        """On a lattice, the runs are those of a survival study that goes on to fixation."""
        return Criterion(None if scenario.geometry == "sphere" else 1, self.max_generations)


def measure(scenario: Scenario, settings: Settings, runs: int, crew: Crew) -> Arrays:
    """A pure function of its first three arguments. `summarise` reads the result."""
    point = prepare(scenario, settings.criterion(scenario), crew.threads, crew.progress)
    surface = surface_of(scenario, crew)
    found: dict[str, Any] = {"frontier_cells": surface.frontier_cells}

    discs: list[Disc] = []
    critical_size, size_error = None, 0.0
    try:
        discs, sites = _critical(scenario, surface, settings, runs, crew.stage(0, 0.25))
        critical_size = math.ceil(sites.value * counted_individuals(scenario))
        size_error = critical_size * sites.error / sites.value
    except Unmeasurable as reason:
        found["no_critical_size"] = str(reason)
    found["discs"] = np.array(discs, float).reshape(-1, len(Disc._fields))

    try:
        found["front"] = astuple(front_speed(scenario, runs, crew.stage(0.25, 0.45)))
    except Unmeasurable as reason:
        found["no_front"] = str(reason)

    followed = 0 if scenario.geometry == "sphere" else settings.fixations
    kept = max(followed, _RUNS_FOR_DELAY)
    census = take_census(point, 1 if is_deterministic(scenario) else runs, critical_size, kept, crew.stage(0.45, 0.75))
    found["nucleation_error"] = 0.0
    if critical_size is not None:
        first = census.first_alive[:_RUNS_FOR_DELAY]
        found["nucleation_error"] = size_error * delay_per_size(
            point, first, critical_size, crew.stage(0.75, 0.75).progress
        )
    fixation, unfixed = time_fixations(point, census.first_alive[:followed], crew.stage(0.75, 1))
    found |= {"extinction": _table(census.extinction), "nucleation": _table(census.nucleation)}
    found |= {"fixation": _table(fixation), "survived": census.survived, "undecided": census.undecided}
    return {name: np.asarray(value) for name, value in (found | {"unfixed": unfixed}).items()}


def _critical(
    scenario: Scenario, surface: Surface, settings: Settings, runs: int, crew: Crew
) -> tuple[list[Disc], Measured[float]]:
    discs = critical_discs(scenario, surface, settings.max_generations, _disc_runs(runs), crew)
    sites = half_way(discs)
    if math.isnan(sites.value):
        raise Unmeasurable("The survival of discs did not rise clearly with their size. More --runs may resolve it.")
    return discs, sites


def _disc_runs(runs: int) -> int:
    """A disc costs far more than a mutant, and its chance is not small: a few are enough."""
    return max(math.isqrt(runs), 200)


def _table(by_generation: Counter[int]) -> NDArray[np.int64]:
    """Rows of generations and of counts."""
    return np.array(sorted(by_generation.items()), np.int64).reshape(-1, 2).T
