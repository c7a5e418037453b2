"""The final survival probability along one option: by direct runs, and by splitting where those see too few."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.scenario import Scenario, is_deterministic, seeded
from antagon.studies.live.budget import Budget
from antagon.theory.predictions import expected_critical_radius, expected_survival

if TYPE_CHECKING:
    from antagon.studies.survival import Survival

MAX_RUNS = {"direct": 100_000, "splitting": 2000}
MAX_GENERATIONS = {"direct": 10_000, "splitting": 100_000}
"""A high barrier takes long to cross."""
FEWEST_SURVIVORS = 25
"""A point with fewer is measured by splitting, if its interval also shows that survival is rare."""

_RARE = 0.05
_FIRST_RUNS = {"direct": 16, "splitting": 100}
_THEORY_POINTS = 120

# Shares of the budget.
_DIRECT_SHARE = 0.01
"""For the direct runs of a point, before any splitting."""
_FIRST_SPLIT = 0.25
"""For a point's levels and its first survivor."""
_LAST_START = 0.6
"""No further point is split once this is spent. The rest narrows the intervals."""

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Sweep:
    across: str
    points: "tuple[Survival, ...]"
    published: tuple[Floats, Floats]
    """P∞ along the swept parameter. NaN where the paper has none."""
    published_points: Floats
    critical_radius: float
    given_up: tuple[bool, ...]
    """For each point, whether no run has survived, and splitting has stopped short of it."""


class _PointRuns:
    """The runs of one point by one method, in batches that each add half as many again."""

    def __init__(self, scenario: Scenario, method: str) -> None:
        from antagon.studies.survival import Criterion
        from antagon.studies.survival.study import study_by

        self.scenario, self.method = scenario, method
        self.runs, self.spent = 0, 0.0
        self.given_up = False
        self.result: Survival
        """After the first batch."""
        self._most_runs = 1 if is_deterministic(scenario) else MAX_RUNS[method]
        self._study = study_by(method, Criterion(max_generations=MAX_GENERATIONS[method]), self._most_runs)
        self._total: Any = None

    @property
    def is_open(self) -> bool:
        return self.runs < self._most_runs

    def close(self) -> None:
        self._most_runs = self.runs

    def add_batch(self, budget: Budget) -> None:
        study, stop = self._study, min(self.runs + max(self.runs // 2, _FIRST_RUNS[self.method]), self._most_runs)
        if not self.runs:
            study.prepare(self.scenario, 1, budget)
        before = budget.spent
        batch = study.compute(self.scenario, range(self.runs, stop), 1, budget)
        self._total = study.merge(self._total, batch) if self.runs else batch
        if self.runs:  # the first batch also pays for loading the kernels
            self.spent += budget.spent - before
        self.runs, self.result = stop, study.result(self.scenario, self._total)

    def find_survivor(self, budget: Budget) -> None:
        while self.is_open and not (self.runs and self.result.probability):
            self.add_batch(budget)


def sweeps(scenarios: Sequence[Scenario], across: str, budget: Budget) -> Iterator[Sweep]:
    first = seeded(scenarios[0])
    values = np.array([getattr(scenario, across) for scenario in scenarios])
    along = np.linspace(values[0], values[-1], _THEORY_POINTS)
    curve, at_points = (along, _published(first, across, along)), _published(first, across, values)
    critical = expected_critical_radius(first)
    points = [_PointRuns(scenario.replace(seed=first.seed), "direct") for scenario in scenarios]
    for _ in _improve(points, across, budget):
        results = tuple(point.result for point in points if point.runs)
        given_up = tuple(point.given_up and not point.result.probability for point in points if point.runs)
        yield Sweep(across, results, curve, at_points[: len(results)], critical, given_up)


def _improve(points: list[_PointRuns], across: str, budget: Budget) -> Iterator[None]:
    """Yields after each change."""
    for point in points:
        point.add_batch(budget)
        yield
    yield from _take_turns(points, _DIRECT_SHARE, budget)
    # Discs of all sizes are drawn on a linear axis, where a rare survivor would not show.
    if across != "disc_radius":
        yield from _split_rare(points, across, budget)
        for point in points:
            point.given_up = _needs_splitting(point.result)
        yield
    yield from _take_turns(points, 1, budget)


def _take_turns(points: list[_PointRuns], share: float, budget: Budget) -> Iterator[None]:
    """The point that has cost least goes next, so that a slow one holds up no other. Each may take this share."""
    while waiting := [point for point in points if point.is_open and point.spent < share * budget.seconds]:
        min(waiting, key=lambda point: point.spent).add_batch(budget)
        yield


def _split_rare(points: list[_PointRuns], across: str, budget: Budget) -> Iterator[None]:
    """From the likeliest point on. Rarer ones cost more, so the first that is out of reach is the last to be tried."""
    rises = across == "delta" or (across == "migration" and points[0].scenario.sigma < 0)
    for index in sorted(range(len(points)), reverse=rises):
        direct = points[index].result
        if not _needs_splitting(direct):
            continue
        if budget.spent > _LAST_START * budget.seconds:
            return
        split = _PointRuns(direct.scenario, "splitting")
        if budget.finishes(_FIRST_SPLIT, partial(split.find_survivor, budget)) and split.result.probability:
            points[index] = split
            yield
            continue
        if split.runs and not direct.survived and split.result.ci_high < direct.ci_high:
            split.close()
            points[index] = split  # only a limit, but a lower one
            yield
        return


def _needs_splitting(direct: "Survival") -> bool:
    from antagon.studies.survival import Criterion
    from antagon.studies.survival.splitting import can_split

    alive = (direct.survived or 0) + direct.undecided
    return alive < FEWEST_SURVIVORS and direct.ci_high < _RARE and can_split(direct.scenario, Criterion())


def _published(first: Scenario, across: str, values: Floats) -> Floats:
    if first.start == "disc":
        return np.full_like(values, np.nan)
    if across == "migration":
        return np.array([expected_survival(first.replace(migration=value)) for value in values])
    return np.asarray(expected_survival(first, **{across: values}))
