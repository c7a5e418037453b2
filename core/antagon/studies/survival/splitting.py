"""Survival by splitting: independent runs, each a tree of weighted clones, and what may be concluded from them."""

import threading
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.intervals import mean_interval, wilson_interval
from antagon.engines.clones.splitting import FIRST_GATE, LASTED, SURVIVED, Levels, Tree
from antagon.engines.runtime.random import Key, stream_key
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, is_deterministic
from antagon.progress import CHOOSING_LEVELS, SPLITTING, Progress
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.ensemble import cumulative_tallies
from antagon.studies.survival.levels import choose_levels
from antagon.studies.survival.point import Point, prepare
from antagon.studies.survival.tally import Tally

_MIN_EFFECTIVE_RUNS = 5.0
"""With fewer effective runs than this, their scatter says little of the error."""
_MIN_AT_GATE = 10.0
_TAIL = 0.025

_NONE_THROUGH = (
    "No run got through, so there is only an upper limit: the chance of getting as far as the runs did. The "
    "probability may be far below it. More --runs may lower it."
)
_FEW_RUNS_DOMINATE = (
    "A few runs carry nearly all the weight, so the estimate is rough and its interval has been widened. Use at least "
    "ten times the --runs."
)


class WeightedEstimate(NamedTuple):
    probability: float
    ci_low: float
    ci_high: float
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Weights:
    """What some runs found.

    A run's scores are the weight that survived, the weight that survived or is undecided, and that at each gate.
    """

    plain: Tally
    """Of as many unsplit runs, which give P(t)."""
    undecided: int
    """How many runs had an undecided clone."""
    sums: NDArray[np.float64]
    squares: NDArray[np.float64]
    largest: NDArray[np.float64]

    def __add__(self, other: "Weights") -> "Weights":
        return Weights(
            self.plain + other.plain,
            self.undecided + other.undecided,
            self.sums + other.sums,
            self.squares + other.squares,
            np.maximum(self.largest, other.largest),
        )

    def estimate(self) -> WeightedEstimate:
        runs = self.plain.runs
        lows, _ = mean_interval(self.sums, self.squares, runs)
        # A sample that is too low also scatters too little, so the upper end allows for one more of its heaviest run.
        _, highs = mean_interval(self.sums + self.largest, self.squares + self.largest**2, runs + 1)
        # One run's worth if a single run has all the weight, and the number of runs if they have equal shares.
        effective = self.sums**2 / np.where(self.squares > 0, self.squares, 1.0)
        probability, low, high = min(self.sums[0] / runs, 1.0), lows[0], highs[1]
        notes: tuple[str, ...] = ()
        if effective[1] < _MIN_EFFECTIVE_RUNS:
            # Every survivor passes each gate, so any well-sampled gate gives an upper bound.
            counted = wilson_interval(self.plain.survived + self.plain.undecided, runs)[1]
            gate = min(highs[effective >= _MIN_AT_GATE].min(initial=1.0), float(counted))
            high = max(gate, high if self.sums[1] else 0.0)
            notes = (_FEW_RUNS_DOMINATE if self.sums[1] else _NONE_THROUGH,)
        if 0 < effective[0] < _MIN_EFFECTIVE_RUNS:
            # By Markov's inequality an unbiased estimate is seldom this far above the truth, however skewed it is.
            low, notes = min(low, _TAIL * probability), (_FEW_RUNS_DOMINATE,)
        return WeightedEstimate(float(probability), float(low), float(max(high, probability)), notes)


def split_runs(scenario: Scenario, criterion: Criterion, replicates: range, progress: Progress) -> Weights:
    """A pure function of its first three arguments. It works on one thread."""
    point = prepare(scenario, criterion, 1, progress)
    levels = levels_of(scenario, criterion, point, progress)

    def tick(*_: object) -> None:
        progress(SPLITTING, tree.finished if tree else 0, len(replicates))

    tree = None
    if levels is not None:
        engine = point.new_engine()
        tree = Tree.of(engine.state_words(), _key(point, "splitting"), replicates, point.goal, levels)
        while tree.finished < len(replicates):
            tick()
            engine.explore(tree)
    *_, plain = cumulative_tallies(point, replicates, 1, tick)
    if tree is None:
        counts = np.array([plain.survived, plain.survived + plain.undecided], np.float64)
        return Weights(plain, plain.undecided, counts, counts, np.minimum(counts, 1))

    won, lasted = tree.scores[:, SURVIVED], tree.scores[:, LASTED]
    survived = won + lasted if point.lasting_is_surviving else won
    scores = np.column_stack([survived, won + lasted, tree.scores[:, FIRST_GATE:]])
    undecided = 0 if point.lasting_is_surviving else int(np.count_nonzero(lasted))
    return Weights(plain, undecided, scores.sum(axis=0), (scores**2).sum(axis=0), scores.max(axis=0))


def can_split(scenario: Scenario, criterion: Criterion) -> bool:
    """False if the model is deterministic, if survival is impossible, or if each clone has a tumor of its own."""
    return not (geometry_of(scenario).is_rough or is_deterministic(scenario) or criterion.rules_out_survival(scenario))


@dataclass
class _Pilot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    found: list[Levels | None] = field(default_factory=list)


_pilots_lock = threading.Lock()


@lru_cache(maxsize=64)
def _pilot(key: Key, criterion: Criterion) -> _Pilot:
    return _Pilot()


def levels_of(scenario: Scenario, criterion: Criterion, point: Point, progress: Progress) -> Levels | None:
    """None where plain runs are all that is needed. A point's tasks share one pilot, which is the same anywhere."""
    if not can_split(scenario, criterion):
        return None

    def tick() -> None:
        progress(CHOOSING_LEVELS, 0, 0)

    with _pilots_lock:
        pilot = _pilot(point.key, criterion)
    while not pilot.lock.acquire(timeout=0.05):
        tick()
    try:
        if not pilot.found:
            timed = geometry_of(scenario).grows
            pilot.found.append(choose_levels(point.new_engine(), _key(point, "levels"), point.goal, timed, tick))
        return pilot.found[0]
    finally:
        pilot.lock.release()


def _key(point: Point, purpose: str) -> Key:
    return stream_key(int(point.key[0]), purpose, int(point.key[1]))
