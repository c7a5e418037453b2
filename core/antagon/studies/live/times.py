"""The times of one scenario's clones, its critical size and its front, measured stage by stage."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from antagon.engines.runtime.threads import KernelPool
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, is_deterministic, seeded
from antagon.studies.live.budget import Budget
from antagon.theory.predictions import expected_critical_radius

if TYPE_CHECKING:
    from antagon.studies.times import Times

EFFORT = 10_000
"""The critical size and the front are those of a study of so many runs."""
MAX_RUNS = 10**8
ENOUGH_SURVIVORS = 1000
MAX_TIMED_SIDE = 1024

_LEAST_SIDE_IN_CELLS, _LEAST_SIDE_IN_DEMES = 64, 32
_RADII_IN_SIDE = 6
_FIRST_RUNS, _GROWTH = 10, 10
_FIXATIONS = (4, 20, 100)
_SHARES = {"extinction": 0.1, "critical_radius": 0.4, "front_speed": 0.2, "nucleation": 0.15, "fixation": 0.1}
"""Of the budget, for one try at a quantity."""
_QUICK = 0.002
"""While the first clones have cost less than this share of the budget, ten times as many are followed at once."""


@dataclass(frozen=True, eq=False)
class Timing:
    times: "Times"
    awaited: frozenset[str]
    """The quantities that have not been measured yet."""
    too_slow: frozenset[str]
    """Those that were given up."""


def timings(scenario: Scenario, budget: Budget) -> Iterator[Timing]:
    """A rough value of everything comes first. Then what is left of the budget goes to more clones."""
    stages = _Stages(_on_small_lattice(seeded(scenario)), budget)
    for _ in stages.improve():
        yield stages.timing()


def has_clones(scenario: Scenario) -> bool:
    """Infinite demes have no single mutant."""
    return scenario.start == "disc" or not is_deterministic(scenario)


def _on_small_lattice(scenario: Scenario) -> Scenario:
    """Fixation costs the cube of the side. But the edges must stay clear of the start and of the critical disc."""
    geometry = geometry_of(scenario)
    if not geometry.is_lattice:
        return scenario
    start = scenario.disc_radius if scenario.start == "disc" else 0
    if _RADII_IN_SIDE * start > MAX_TIMED_SIDE:
        raise InputError("This disc is too large to time in the window. Use the command “antagon times”.")
    critical = expected_critical_radius(scenario)
    radius = max(start, critical if scenario.delta > 0 and math.isfinite(critical) else 0)
    side = _LEAST_SIDE_IN_DEMES if geometry.has_demes else _LEAST_SIDE_IN_CELLS
    while side < min(_RADII_IN_SIDE * radius, MAX_TIMED_SIDE):
        side *= 2
    return scenario.replace(size=side)


class _Stages:
    def __init__(self, scenario: Scenario, budget: Budget) -> None:
        from antagon.studies.times.measurement import Measurement, Settings

        self._scenario, self._settings, self._budget = scenario, Settings(max(_FIXATIONS)), budget
        self._measurement = Measurement(scenario, self._settings, KernelPool(1), budget)
        self._awaited = set(_SHARES) if has_clones(scenario) else {"critical_radius", "front_speed"}
        self._too_slow: set[str] = set()
        self._runs = self._followed = 0
        self._may_fix = not geometry_of(scenario).grows

    def timing(self) -> Timing:
        from antagon.studies.times.result import summarise

        times = summarise(self._scenario, self._settings, self._measurement.arrays())
        return Timing(times, frozenset(self._awaited), frozenset(self._too_slow))

    def improve(self) -> Iterator[None]:
        """Yields after each change."""
        measurement = self._measurement
        yield
        if has_clones(self._scenario):
            yield from self._first_clones()
        self._try("critical_radius", partial(measurement.find_critical_size, EFFORT, self._budget))
        yield
        if self._runs:
            self._try("nucleation", partial(measurement.follow_clones, self._runs, self._budget))
            yield
        self._try("front_speed", partial(measurement.time_front, EFFORT, self._budget))
        yield
        if self._runs:
            yield from self._fixations()
            yield from self._more_clones()
        else:
            self._too_slow |= self._awaited
            self._awaited.clear()
        yield

    def _first_clones(self) -> Iterator[None]:
        runs, began = _FIRST_RUNS, self._budget.spent
        while self._try("extinction", partial(self._measurement.follow_clones, runs, self._budget)):
            self._runs = runs
            yield
            if self._has_enough() or self._budget.spent - began > _QUICK * self._budget.seconds:
                return
            runs *= _GROWTH

    def _more_clones(self) -> Iterator[None]:
        """Each round begins afresh, so one that could not be finished is not begun."""
        budget, growth = self._budget, 3.0
        while growth >= 1.5 and not self._has_enough():
            runs, began = min(int(growth * self._runs), MAX_RUNS), budget.spent
            self._measurement.follow_clones(runs, self._budget)
            self._runs, cost = runs, budget.spent - began
            self._too_slow.discard("nucleation")
            yield
            yield from self._fixations()
            growth = min(3, 0.7 * (budget.seconds - budget.spent) / max(cost, 1e-3))

    def _fixations(self) -> Iterator[None]:
        times = self.timing().times
        alive = times.survived + times.undecided
        if self._may_fix and not self._followed:
            (self._awaited.add if alive else self._awaited.discard)("fixation")
        for wanted in (min(count, alive) for count in _FIXATIONS):
            if self._may_fix and wanted > self._followed:
                self._may_fix = self._try(
                    "fixation", partial(self._measurement.follow_to_fixation, wanted, self._budget)
                )
                self._followed = wanted
                yield

    def _has_enough(self) -> bool:
        times = self.timing().times
        # Without an advantage, more runs would add little but deaths.
        most_runs = MAX_RUNS if self._scenario.delta > 0 else min(MAX_RUNS, 10**6)
        return is_deterministic(self._scenario) or times.survived >= ENOUGH_SURVIVORS or self._runs >= most_runs

    def _try(self, quantity: str, work: Callable[[], None]) -> bool:
        """If a second try is given up, the value of the first stands."""
        finished = self._budget.finishes(_SHARES[quantity], work)
        if not finished and quantity in self._awaited:
            self._too_slow.add(quantity)
        self._awaited.discard(quantity)
        return finished
