"""A thread pool for GIL-free kernels. numba's own `parallel=True` aborts when two Python threads enter it."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from types import TracebackType
from typing import Self, TypeVar

from antagon.errors import Cancelled
from antagon.model import checks
from antagon.model.limits import MAX_THREADS
from antagon.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 0.1


def thread_count(threads: int | None = None) -> int:
    """The number asked for, checked; or else the number of cores that this process may use."""
    if threads is not None:
        return checks.whole("threads", threads, 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class KernelPool:
    """Up to `threads` threads, which start when first needed and end with the `with` block."""

    def __init__(self, threads: int | None = None) -> None:
        self.size = thread_count(threads)
        self._executor = ThreadPoolExecutor(self.size, thread_name_prefix="antagon-kernel")

    def map(
        self,
        work: Callable[[Item], Result],
        items: Sequence[Item],
        after: Callable[[int], Iterable[int]] = lambda index: (),
    ) -> list[Result]:
        """`work` on every item, on whichever thread is free, this one included. Results keep the items' order.

        `after` gives, for an item's index, those of the earlier items that must be done before it starts.
        """
        results: dict[int, Result] = {}
        waiting, changed = _SharedIterator(range(len(items))), threading.Condition()

        def take_items() -> None:
            try:
                for index in waiting:
                    with changed:
                        while not (waiting.is_closed or all(earlier in results for earlier in after(index))):
                            changed.wait()
                    if not waiting.is_closed:
                        results[index] = work(items[index])
                    with changed:
                        changed.notify_all()
            except BaseException:  # after an error or Ctrl-C the others stop too
                with changed:
                    waiting.close()
                    changed.notify_all()
                raise

        helpers = [self.submit(take_items) for _ in range(min(self.size, len(items)) - 1)]
        try:
            take_items()
        finally:
            wait(helpers)
        for helper in helpers:
            helper.result()
        return [results[index] for index in range(len(items))]

    def run_jobs(
        self, task: str, jobs: Sequence[Item], work: Callable[[Item, Progress], None], progress: Progress
    ) -> None:
        """Jobs of unknown length, in no fixed order, while this thread reports to `progress`, which can stop them.

        `work` must often call the progress that it is given, which raises to stop it.
        """
        caller, waiting, due = threading.get_ident(), _SharedIterator(jobs), 0.0

        def check(*_: object) -> None:
            nonlocal due
            if waiting.is_closed:
                raise Cancelled
            if threading.get_ident() == caller and time.monotonic() >= due:
                progress(task, max(waiting.taken - self.size, 0), len(jobs))
                due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

        def take_jobs() -> None:
            for job in waiting:
                check()
                work(job, check)

        if self.size == 1:  # on this thread, so that `progress` can also time the work and pause it
            take_jobs()
            return
        working = {self.submit(take_jobs) for _ in range(min(self.size, len(jobs)))}
        try:
            while working:
                check()
                ended, working = wait(working, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for future in ended:
                    future.result()
        finally:
            waiting.close()
            wait(working)

    def submit(self, work: Callable[[], Result]) -> Future[Result]:
        return self._executor.submit(work)

    def close(self) -> None:
        self._executor.shutdown()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.close()


class _SharedIterator(Iterator[Item]):
    """A thread-safe iterator that can be closed early."""

    def __init__(self, items: Iterable[Item]) -> None:
        self.taken, self.is_closed = 0, False
        self._items, self._lock = iter(items), threading.Lock()

    def __next__(self) -> Item:
        with self._lock:
            if self.is_closed:
                raise StopIteration
            item = next(self._items)
            self.taken += 1
            return item

    def close(self) -> None:
        self.is_closed = True
