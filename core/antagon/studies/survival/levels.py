"""A pilot that learns where clones should be copied. It has random numbers of its own, so it cannot bias the result.

A level's target weight is about the probability of reaching it, so that every level gets about as many clones. On a
tumor that probability depends on the time left too, so there the levels have a row for each generation.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from antagon.engines.clones.engine import Clones
from antagon.engines.clones.splitting import FIRST_GATE, Levels, Tree
from antagon.engines.clones.state import Goal
from antagon.engines.runtime.random import Key

Floats = NDArray[np.float64]

DEEPEST = 1e-30
"""No level is set where the chance of getting there is less."""
COMMON = 0.1
"""What happens this often needs no splitting."""

_LEVEL_SPACING = 0.02
_LARGEST_LEVEL = {True: 2e5, False: 1e9}  # by `timed`
_GATE_SPACING = 2.0
"""In the logarithm of the chance."""

# One run is worth so much work for each unit of relative variance that the work removes.
_WORK_PER_VARIANCE = 2000.0
_TIMED_DISCOUNT = 0.25
"""Scales the cost of timed levels. They change every generation, which adds variance and so justifies more work."""
_FEWEST_CLONES, _MAX_CLONES = 1e-3, 256.0

_BATCH = 32
_TRUSTED_AFTER = 3
"""A level's measured probability is trusted once this many batches have reached it."""
_FINISHED_AFTER = 12
"""The pilot ends once this many batches have had a survivor."""
_STRIDE = 10.0
"""The factor by which weights may go below the least trusted probability."""
_PATIENCE = 200
"""The pilot gives up after this many batches that fail to halve the least probability reached."""
_MAX_WORK = 5e8
_MAX_WORK_IN_RUN = 3_000_000


def choose_levels(engine: Clones, key: Key, goal: Goal, timed: bool, tick: Callable[[], None]) -> Levels | None:
    """None if clones get through so often that plain runs do as well. `tick` is called many times a second."""
    statistics = _PilotStatistics(_level_sizes(timed), max(goal.generation, 1) if timed else 1, timed)
    levels, batch = statistics.levels()
    first = work = idle = 0
    depth = 1.0
    while statistics.batches_through < _FINISHED_AFTER and idle < _PATIENCE and work < _MAX_WORK:
        tree = Tree.of(engine.state_words(), key, range(first, first + batch), goal, levels, _MAX_WORK_IN_RUN)
        while tree.finished < batch:
            tick()
            work += engine.explore(tree)
        statistics.add(tree)
        first += batch
        levels, batch = statistics.levels()
        idle += 1
        if statistics.depth < depth / 2:
            depth, idle = statistics.depth, 0
        if statistics.batches_through >= _TRUSTED_AFTER and statistics.through >= COMMON:
            return None
        if statistics.depth <= DEEPEST and idle >= _FINISHED_AFTER:
            break
    return levels


def _level_sizes(timed: bool) -> NDArray[np.int64]:
    """Every whole number at first, and then evenly spaced in the logarithm."""
    spaced = np.exp(np.arange(0, math.log(_LARGEST_LEVEL[timed]), _LEVEL_SPACING)).astype(np.int64)
    return np.union1d(spaced, [0, np.iinfo(np.int64).max])


class _PilotStatistics:
    """All batches so far. At each level a batch counts in proportion to the clones that it could send there."""

    def __init__(self, sizes: NDArray[np.int64], rows: int, timed: bool) -> None:
        self._sizes, self._timed = sizes, timed
        self._effort, self._arrivals, self._work, self._visits = np.zeros((4, rows, len(sizes) - 1))
        self._effort_through = self._arrivals_through = 0.0
        self.batches_through = 0
        self.depth = 1.0

    @property
    def through(self) -> float:
        """The chance of winning, or of lasting to the generation limit."""
        return self._arrivals_through / (self._effort_through or 1.0)

    def add(self, tree: Tree) -> None:
        weights, runs = tree.levels.weights, len(tree.scores)
        reached = np.cumsum(tree.arrivals[:, ::-1], axis=1)[:, ::-1] if self._timed else tree.arrivals
        self._effort += runs / weights
        self._arrivals += reached / weights
        self._work += tree.work / weights
        self._visits += reached > 0
        through = float(tree.scores[:, :FIRST_GATE].sum())
        self._effort_through += runs / self.depth
        self._arrivals_through += through / self.depth
        self.batches_through += through > 0

    def levels(self) -> tuple[Levels, int]:
        """The best levels by what is known, and how many runs the next batch needs."""
        if not self._effort.any():
            return Levels(
                self._timed, self._sizes, np.ones_like(self._effort), np.zeros_like(self._effort, np.int64)
            ), 8
        chances = self._chances()
        self.depth = float(chances.min())
        costs, rarity = self._work / self._effort / chances, -np.log(chances)
        if self._timed:
            # A survivor's rarity so far lies between that of just being alive and that of the largest level.
            certain = np.maximum.accumulate(rarity[:, :1])
            typical = (certain[:, 0] + np.maximum.accumulate(rarity[:, -1])) / 2
            clones, batch = _clones_per_run(typical, _TIMED_DISCOUNT * costs.sum(axis=1))[:, None], _BATCH
        else:
            certain, clones = rarity, _clones_per_run(rarity[0], costs[0])
            batch = max(_BATCH, int(4 / clones[-1]))
        gates = np.broadcast_to(certain // _GATE_SPACING, chances.shape).astype(np.int64, order="C")
        return Levels(self._timed, self._sizes, np.minimum(chances / clones, 1.0), gates), batch

    def _chances(self) -> Floats:
        """The probability of reaching each level or a higher one, floored a little below the last trusted value."""
        measured = self._arrivals / self._effort
        trusted = np.where(self._visits >= _TRUSTED_AFTER, measured, 1.0)
        floors = np.minimum.accumulate(trusted.min(axis=1, keepdims=True)) / _STRIDE
        # Early generations could be explored to any depth, but survival needs little more than the last one reached.
        lowest = max(self.through, DEEPEST, trusted[:, 0].min() / _STRIDE**2 if self._timed else 0.0)
        return np.minimum(np.minimum.accumulate(np.maximum(measured, np.maximum(floors, lowest)), axis=1), 1.0)


def _clones_per_run(rarity: Floats, costs: Floats) -> Floats:
    """How many clones of one run should be at work at each stage, for the least variance at a given cost.

    That is √(variance / cost), pooled so that it never rises. `rarity` is −ln of the chance of getting to a stage. Each
    unit of it adds about 1 to the relative variance, and so does the last stage. So few clones go on beyond the
    barrier, where they are large and safe.
    """
    count = int(np.flatnonzero(costs).max(initial=0)) + 1
    cost, variance = np.maximum(costs[:count], 1e-3), np.diff(rarity[:count], append=rarity[count - 1] + 1)
    worth = isotonic_regression(variance / cost, weights=cost, increasing=False).x
    clones = np.clip(np.sqrt(_WORK_PER_VARIANCE * worth), _FEWEST_CLONES, _MAX_CLONES)
    return np.pad(clones, (0, len(costs) - count), mode="edge")
