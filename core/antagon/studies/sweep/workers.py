"""Where tasks run. Here: on this machine's cores."""

import queue
import threading
import time
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from antagon.engines.runtime.threads import KernelPool
from antagon.errors import AntagonError, Cancelled
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.studies.sweep.study import Study


@dataclass(eq=False)
class Task:
    point: int
    scenario: Scenario
    replicates: range
    threads: int = 1
    share_done: float = 0.0


@dataclass(frozen=True)
class TaskResult:
    partial: Any = None
    seconds: float = 0.0
    failure: str | None = None


def attempt(study: Study[Any, Any], task: Task, progress: Progress) -> TaskResult:
    began = time.perf_counter()
    try:
        total = study.compute(task.scenario, task.replicates, task.threads, progress)
    except Exception as error:
        return TaskResult(failure=failure_text(error))
    return TaskResult(total, time.perf_counter() - began)


def failure_text(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "Out of memory. Use fewer --threads, or close other programs."
    return str(error) if isinstance(error, AntagonError) else f"{type(error).__name__}: {error}"


class Workers(Protocol):
    @property
    def cores(self) -> int: ...

    def has_capacity(self) -> bool: ...

    def prepare(self, scenario: Scenario, progress: Progress) -> None:
        """Called before the first task of a group, when no task is running."""

    def start(self, task: Task, tasks_left: int | None) -> None:
        """`tasks_left` includes this one, and is None if it is not known."""

    def finished(self, timeout: float) -> list[tuple[Task, TaskResult]]: ...

    def close(self) -> None:
        """Abandons what is still running."""


class LocalWorkers:
    """One pool of threads for the whole sweep. Tasks run side by side, and together use no more than `cores`."""

    def __init__(self, study: Study[Any, Any], cores: int) -> None:
        self.cores = self._free = cores
        self._study = study
        self._pool = KernelPool(cores)
        self._finished: queue.SimpleQueue[tuple[Task, TaskResult]] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._least = 1

    def has_capacity(self) -> bool:
        return self._free >= self._least

    def prepare(self, scenario: Scenario, progress: Progress) -> None:
        self._study.prepare(scenario, self.cores, progress)

    def start(self, task: Task, tasks_left: int | None) -> None:
        self._least = min(self._study.threads_per_task(task.scenario, self.cores), self.cores)
        task.threads = min(max(self._least, self._free // tasks_left if tasks_left else 1), self._free)
        self._free -= task.threads
        self._pool.submit(partial(self._work, task))

    def finished(self, timeout: float) -> list[tuple[Task, TaskResult]]:
        results = drain(self._finished, timeout)
        self._free += sum(task.threads for task, _ in results)
        return results

    def close(self) -> None:
        self._closing.set()
        self._pool.close()

    def _work(self, task: Task) -> None:
        def progress(name: str, done: float, total: float) -> None:
            if self._closing.is_set():
                raise Cancelled
            task.share_done = done / total if total else 0.0

        self._finished.put((task, attempt(self._study, task, progress)))


def drain(source: "queue.SimpleQueue[Any]", timeout: float) -> list[Any]:
    """All that the queue holds, after waiting at most `timeout` for the first."""
    try:
        items = [source.get(timeout=timeout)]
    except queue.Empty:
        return []
    return items + [source.get() for _ in range(source.qsize())]
