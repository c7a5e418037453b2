"""Follows a point's clones, and times their extinction, their growth to the critical size and their fixation.

A run's random numbers depend on its number alone. So one pass finds the survivors, and each is then played again
towards another goal.
"""

import math
import threading
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.engine import Clones
from antagon.engines.clones.state import DIED, OUT_OF_TIME, REACHED_SIZE, Goal
from antagon.engines.runtime.threads import KernelPool
from antagon.progress import FIXING, FOLLOWING, Progress, stage
from antagon.studies.survival.criterion import EVIDENCE
from antagon.studies.survival.point import Point

FIRST_FIXATIONS = 4
"""If none of so many clones ends within the generation limit, no more are tried."""

_LARGEST_BATCH = 1 << 14
_BATCHES_PER_THREAD = 16
_QUICK_RUNS_PER_CALL = 50
"""A call from Python costs about as much as this many early deaths."""


@dataclass
class FateCounts:
    """What became of some runs. The counters are by generation."""

    extinction: Counter[int] = field(default_factory=Counter)
    nucleation: Counter[int] = field(default_factory=Counter)
    survived: int = 0
    undecided: int = 0
    first_alive: list[int] = field(default_factory=list)
    """The lowest numbers of the runs that did not die."""


def count_fates(
    point: Point, runs: int, critical_size: int | None, most_kept: int, pool: KernelPool, progress: Progress
) -> FateCounts:
    """`critical_size` is as the engine counts size."""
    totals, lock = FateCounts(), threading.Lock()
    goal = point.goal._replace(evidence=EVIDENCE)
    size = min(max(runs // (_BATCHES_PER_THREAD * pool.size), 1), _LARGEST_BATCH)
    engines = threading.local()

    def count(first: int, check: Progress) -> None:
        if not hasattr(engines, "own"):
            engines.own = point.new_engine()
        batch = range(first, min(first + size, runs))
        fates, ends = _follow(engines.own, point, batch, goal, check)
        died = fates == DIED
        undecided = (fates == OUT_OF_TIME) & (not point.lasting_is_surviving)
        survivors = np.flatnonzero(~died & ~undecided)
        deaths, passages = _counted(ends[died]), Counter[int]()
        if critical_size is not None:
            passages = _first_passages(engines.own, point, batch, survivors, critical_size, check)
        with lock:
            totals.extinction.update(deaths)
            totals.nucleation.update(passages)
            totals.survived += len(survivors)
            totals.undecided += int(undecided.sum())
            totals.first_alive = sorted(totals.first_alive + (first + np.flatnonzero(~died)).tolist())[:most_kept]

    pool.run_jobs(FOLLOWING, range(0, runs, size), count, progress)
    return totals


def time_fixations(
    point: Point, replicates: list[int], pool: KernelPool, progress: Progress
) -> tuple[Counter[int], int]:
    """When these runs fill the lattice, and how many are undecided."""
    outcomes: list[tuple[int, int]] = []

    def follow(replicate: int, check: Progress) -> None:
        [fate], [end] = _follow(point.new_engine(), point, range(replicate, replicate + 1), point.goal, check)
        outcomes.append((int(fate), int(end)))

    share = FIRST_FIXATIONS / max(len(replicates), FIRST_FIXATIONS)
    pool.run_jobs(FIXING, replicates[:FIRST_FIXATIONS], follow, stage(progress, 0, share))
    if any(fate != OUT_OF_TIME for fate, _ in outcomes):
        pool.run_jobs(FIXING, replicates[FIRST_FIXATIONS:], follow, stage(progress, share, 1))
    fixed = Counter(end for fate, end in outcomes if fate == REACHED_SIZE)
    return fixed, sum(fate == OUT_OF_TIME for fate, _ in outcomes)


def delay_per_size(point: Point, replicates: list[int], size: int, check: Progress) -> float:
    """d ln(age) / d size: how much longer these runs take to reach a larger size. 0 if none reaches it."""
    engine, step = point.new_engine(), max(size // 10, 1)
    goals = [point.goal._replace(size=goal, evidence=math.inf) for goal in (max(size - step, 1), size + step)]
    ages = np.zeros(2)
    for replicate in replicates:
        (_, early), ([fate], late) = (
            _follow(engine, point, range(replicate, replicate + 1), goal, check) for goal in goals
        )
        if fate == REACHED_SIZE:
            ages += early[0], late[0]
    return float((ages[1] - ages[0]) / ages.mean() / (goals[1].size - goals[0].size)) if ages.any() else 0.0


def _first_passages(
    engine: Clones, point: Point, batch: range, survivors: NDArray[np.intp], size: int, check: Progress
) -> Counter[int]:
    """When the survivors, given by their places in the batch, first have this size."""
    goal = point.goal._replace(size=size, evidence=math.inf)
    if not len(survivors):
        return Counter()
    if len(survivors) * _QUICK_RUNS_PER_CALL > len(batch):
        fates, ends = (column[survivors] for column in _follow(engine, point, batch, goal, check))
    else:
        replays = [_follow(engine, point, batch[place : place + 1], goal, check) for place in survivors]
        fates, ends = (np.concatenate(column) for column in zip(*replays, strict=True))
    return _counted(ends[fates == REACHED_SIZE])


def _follow(
    engine: Clones, point: Point, replicates: range, goal: Goal, check: Progress
) -> tuple[NDArray[np.int8], NDArray[np.int64]]:
    fates, ends = np.empty(len(replicates), np.int8), np.empty(len(replicates), np.int64)
    done = 0
    while done < len(replicates):
        check(FOLLOWING, done, len(replicates))
        done += engine.follow(point.key, replicates[done], goal, fates[done:], ends[done:])
    return fates, ends


def _counted(generations: NDArray[np.int64]) -> Counter[int]:
    distinct, counts = np.unique(generations, return_counts=True)
    return Counter(dict(zip(distinct.tolist(), counts.tolist(), strict=True)))
