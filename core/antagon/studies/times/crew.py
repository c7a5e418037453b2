"""Shares jobs of unknown length among threads, while the caller's thread reports and can stop them."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar

from antagon.errors import Cancelled
from antagon.progress import Progress

Job = TypeVar("Job")

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True)
class Crew:
    threads: int
    progress: Progress

    def stage(self, first: float, last: float) -> "Crew":
        """The crew for the part of the work between these shares of the whole."""

        def progress(task: str, done: float, total: float) -> None:
            self.progress(task, first + (last - first) * (done / total if total else 0), 1)

        return Crew(self.threads, progress)

    def do(self, task: str, jobs: Sequence[Job], work: Callable[[Job, Progress], None]) -> None:
        """In no fixed order. `work` must often call the progress that it is given, which raises to stop it."""
        if self.threads == 1:
            self._do_alone(task, jobs, work)
            return
        waiting, lock, stopping = iter(jobs), threading.Lock(), threading.Event()
        done = 0

        def check(task: str, done: float, total: float) -> None:
            if stopping.is_set():
                raise Cancelled

        def take_jobs() -> None:
            nonlocal done
            while not stopping.is_set():
                with lock:
                    job = next(waiting, None)
                if job is None:
                    return
                work(job, check)
                with lock:
                    done += 1

        with ThreadPoolExecutor(self.threads, thread_name_prefix="antagon-times") as pool:
            try:
                working = {pool.submit(take_jobs) for _ in range(min(self.threads, len(jobs)))}
                while working:
                    self.progress(task, done, len(jobs))
                    ended, working = wait(working, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                    for future in ended:
                        future.result()
            finally:
                stopping.set()

    def _do_alone(self, task: str, jobs: Sequence[Job], work: Callable[[Job, Progress], None]) -> None:
        """On the caller's thread, so that its progress callback can also time the work and pause it."""
        done, due = 0, 0.0

        def check(*_: object) -> None:
            nonlocal due
            if time.monotonic() >= due:
                self.progress(task, done, len(jobs))
                due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

        for job in jobs:
            check()
            work(job, check)
            done += 1
