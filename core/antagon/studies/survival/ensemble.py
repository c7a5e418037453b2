"""Shares a range of replicates among threads, in short turns so that the caller stays in control."""

import threading
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from antagon.engines.runtime.threads import KernelPool
from antagon.model import checks
from antagon.model.scenario import Scenario, is_deterministic, seeded
from antagon.progress import FOLLOWING, Progress, silent
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.point import Point, prepare
from antagon.studies.survival.tally import SurvivalCurve, Tally
from antagon.studies.sweep.study import MAX_RUNS

_TURN_SECONDS = 0.1
_LARGEST_BATCH = 1 << 16


class _Worker:
    """One thread's engine, and the batch of replicates that it is working through."""

    def __init__(self, point: Point) -> None:
        self._point = point
        self._engine = point.new_engine()
        self._size = 1
        self._batch = range(0)

    def work(self, queue: "_Queue", until: float) -> list[tuple[int, Tally]]:
        """Returns the tallies of the stretches that it finished, each with its first replicate."""
        finished = []
        while time.monotonic() < until:
            self._batch = self._batch or queue.take(self._size)
            if not self._batch:
                break
            fates, ends = np.empty(len(self._batch), np.int8), np.empty(len(self._batch), np.int64)
            done = self._engine.follow(self._point.key, self._batch.start, self._point.goal, fates, ends)
            if done:
                finished.append((self._batch.start, self._point.tally(fates[:done], ends[:done])))
            # Aim at batches that take about one call: cheap to tally, and quick to share out at the end.
            if done < len(self._batch):
                self._size = max(self._size * 3 // 4, 1)
            elif done >= self._size:
                self._size = min(2 * self._size, _LARGEST_BATCH)
            self._batch = self._batch[done:]
        return finished


class _Queue:
    """The replicates that no thread has taken yet."""

    def __init__(self, replicates: range) -> None:
        self._left = replicates
        self._lock = threading.Lock()

    def take(self, count: int) -> range:
        with self._lock:
            taken, self._left = self._left[:count], self._left[count:]
        return taken


def cumulative_tallies(point: Point, replicates: range, threads: int | None, progress: Progress) -> Iterator[Tally]:
    """Tallies of ever longer prefixes of `replicates`, ending with all of them.

    Runs that finish out of order are held back: quick runs are mostly deaths, and would bias the tally.
    """
    tally = Tally.empty(point.goal.generation)
    queue = _Queue(replicates)
    held: dict[int, Tally] = {}
    done = 0
    with KernelPool(threads) as pool:
        workers = [_Worker(point) for _ in range(min(pool.size, len(replicates)))]
        while done < len(replicates):
            progress(FOLLOWING, done, len(replicates))
            turn = partial(_Worker.work, queue=queue, until=time.monotonic() + _TURN_SECONDS)
            for finished in pool.map(turn, workers):
                held.update(finished)
                done += sum(part.runs for _, part in finished)
            held = _joined(held)
            if replicates.start + tally.runs in held:
                tally += held.pop(replicates.start + tally.runs)
                yield tally
        progress(FOLLOWING, done, len(replicates))


def _joined(stretches: dict[int, Tally]) -> dict[int, Tally]:
    """With those that touch added together, which leaves at most one for each thread."""
    joined: dict[int, Tally] = {}
    start = stop = -1
    for first, tally in sorted(stretches.items()):
        if first == stop:
            joined[start] += tally
        else:
            start, joined[first] = first, tally
        stop = first + tally.runs
    return joined


def survival_tally(
    scenario: Scenario,
    criterion: Criterion,
    replicates: range,
    *,
    threads: int | None = None,
    progress: Progress = silent,
) -> Tally:
    """A pure function of its first three arguments: tallies of adjoining ranges add up to that of the whole."""
    if replicates.step != 1 or replicates.start < 0 or replicates.stop > MAX_RUNS:
        raise ValueError(f"Replicates must be consecutive numbers from 0 to {MAX_RUNS:,}, not {replicates}.")
    point = prepare(scenario, criterion, threads, progress)
    tally = Tally.empty(point.goal.generation)
    for longer in cumulative_tallies(point, replicates, threads, progress):
        tally = longer
    return tally


def survival_curves(
    scenario: Scenario, *, runs: int, threads: int | None = None, progress: Progress = silent
) -> Iterator[SurvivalCurve]:
    """P(t) over the scenario's generations, from an ensemble that grows to `runs`, several times a second.

    It follows a single mutant, or a disc if the scenario starts from one. The flat lattice is unbounded.
    """
    replicates = range(checks.whole("runs", runs, 1, MAX_RUNS))
    point = prepare(seeded(scenario), Criterion(max_generations=scenario.generations), threads, progress)
    for tally in cumulative_tallies(point, replicates, threads, progress):
        yield tally.curve(is_deterministic(scenario))
