"""Cuts points into tasks as workers come free, and adds up their results in the order of the runs."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from antagon.errors import AntagonError
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.studies.sweep.study import Study
from antagon.studies.sweep.workers import Task, TaskResult, Workers, failure_text

_SECONDS_BETWEEN_REPORTS = 0.1
_TASK_SECONDS = 1.0
_SHORTEST_TASK_SECONDS = 0.05
_FIRST_TASK_RUNS = 16
_FASTEST_GROWTH = 16
# Results are merged in order, so they queue behind a slow task. With this many waiting per core, no more tasks start.
_HELD_PER_CORE = 16


@dataclass(eq=False)
class PointTotal:
    """Where one point stands."""

    index: int
    scenario: Scenario
    done: int = 0
    """Runs 0 to `done` − 1 are in `total`."""
    total: Any = None
    failure: str | None = None
    issued: int = 0
    next_task_runs: int = _FIRST_TASK_RUNS
    """Runs in the next task, if the study leaves that open."""
    seconds_per_run: float = 0.0
    held: dict[int, tuple[int, Any]] = field(default_factory=dict)
    """Results that came ahead of their turn: the end of their runs and the partial, by their first run."""


class Dispatcher:
    def __init__(self, study: Study[Any, Any], totals: Sequence[PointTotal], runs: int, workers: Workers) -> None:
        self._study, self._runs, self._workers = study, runs, workers
        self._open = [point for point in totals if point.done < runs]
        self._totals = totals
        self._running: set[Task] = set()
        self._held = 0
        self._runs_done = 0

    def work(self, progress: Progress) -> Iterator[list[PointTotal]]:
        """Several times a second, yields the points whose totals have grown."""
        title = "Running" if len(self._totals) == 1 else f"Sweeping {len(self._totals):,} points"
        wanted = sum(self._runs - point.done for point in self._open)
        for _, group in groupby(sorted(self._open, key=self._group), self._group):
            waiting = deque(group)
            for point in waiting:
                point.issued = point.done
            self._prepare(waiting, progress)
            while waiting or self._running:
                under_way = sum(task.share_done * len(task.replicates) for task in self._running)
                progress(title, self._runs_done + under_way, wanted)
                self._start_tasks(waiting)
                finished = self._workers.finished(_SECONDS_BETWEEN_REPORTS if waiting or self._running else 0)
                grown = [self._totals[task.point] for task, result in finished if self._receive(task, result)]
                self._start_tasks(waiting)  # before the caller saves, so that no core waits for the disk
                yield grown
        progress(title, wanted, wanted)

    def _group(self, point: PointTotal) -> tuple[float, ...]:
        return self._study.group(point.scenario)

    def _prepare(self, waiting: deque[PointTotal], progress: Progress) -> None:
        try:
            self._workers.prepare(waiting[0].scenario, progress)
        except (AntagonError, MemoryError, OSError) as error:
            while waiting:
                self._fail(waiting.pop(), failure_text(error))

    def _start_tasks(self, waiting: deque[PointTotal]) -> None:
        while waiting:
            point = waiting[0]
            if point.failure is not None or point.issued == self._runs:
                waiting.popleft()
                continue
            if not self._workers.has_capacity() or self._held >= _HELD_PER_CORE * self._workers.cores:
                return
            size = self._study.runs_per_task(point.scenario) or self._timed_size(point, len(waiting) == 1)
            task = Task(point.index, point.scenario, range(point.issued, min(point.issued + size, self._runs)))
            self._workers.start(task, self._tasks_left(waiting))
            self._running.add(task)
            point.issued = task.replicates.stop

    def _timed_size(self, point: PointTotal, is_last: bool) -> int:
        if not is_last or not point.seconds_per_run:
            return point.next_task_runs
        # Toward the end tasks shrink, so that the cores finish together.
        share = (self._runs - point.issued) // self._workers.cores
        return min(point.next_task_runs, max(share, int(_SHORTEST_TASK_SECONDS / point.seconds_per_run), 1))

    def _tasks_left(self, waiting: deque[PointTotal]) -> int | None:
        """None if there are plenty, or if tasks are cut to fit."""
        if len(waiting) >= self._workers.cores:
            return None
        left = 0
        for point in waiting:
            if (size := self._study.runs_per_task(point.scenario)) is None:
                return None
            left += len(range(point.issued, self._runs, size))
        return left

    def _receive(self, task: Task, result: TaskResult) -> bool:
        """Whether the point's total grew."""
        self._running.remove(task)
        point, count = self._totals[task.point], len(task.replicates)
        if point.failure is None and result.failure is not None:
            self._fail(point, result.failure)
        if point.failure is not None:
            return False
        point.seconds_per_run = max(result.seconds, 1e-6) / count
        fitting = int(_TASK_SECONDS / point.seconds_per_run)
        point.next_task_runs = max(min(fitting, max(_FASTEST_GROWTH * count, point.next_task_runs)), 1)
        point.held[task.replicates.start] = task.replicates.stop, result.partial
        self._held += 1
        self._runs_done += count
        grows = point.done in point.held
        while point.done in point.held:
            stop, partial = point.held.pop(point.done)
            self._held -= 1
            total = self._study.merge(point.total, partial) if point.done else partial
            # In one step, so that Ctrl-C cannot leave the total and its count out of step.
            vars(point).update(total=total, done=stop)
        return grows

    def _fail(self, point: PointTotal, failure: str) -> None:
        point.failure = failure
        self._runs_done += self._runs - point.done - sum(stop - first for first, (stop, _) in point.held.items())
        self._held -= len(point.held)
        point.held.clear()
