"""Runs GIL-free kernels side by side. numba's own `parallel=True` aborts when two Python threads enter it."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from types import TracebackType
from typing import Self, TypeVar

from antagon.model import checks
from antagon.model.limits import MAX_THREADS

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count(threads: int | None = None) -> int:
    """The number asked for, checked; or else the number of cores that this process may use."""
    if threads is not None:
        return checks.whole("threads", threads, 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team:
    """The calling thread and `threads` − 1 helpers, which start when first needed and end with the `with` block."""

    def __init__(self, threads: int | None = None) -> None:
        self.size = thread_count(threads)
        self._helpers = ThreadPoolExecutor(max(self.size - 1, 1), thread_name_prefix="antagon-kernel")

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """`work` on every item, each taken by whichever thread is free. The results keep the items' order."""
        results: dict[int, Result] = {}
        waiting = list(reversed(range(len(items))))

        def take_items() -> None:
            try:
                while True:
                    try:
                        index = waiting.pop()
                    except IndexError:
                        return
                    results[index] = work(items[index])
            finally:
                waiting.clear()  # after an error or Ctrl-C the others stop too

        helpers = [self._helpers.submit(take_items) for _ in range(min(self.size, len(items)) - 1)]
        try:
            take_items()
        finally:
            wait(helpers)
        for helper in helpers:
            helper.result()
        return [results[index] for index in range(len(items))]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._helpers.shutdown()
