"""The processor time that an estimate may use."""

import math
import time
from collections.abc import Callable

from antagon.progress import REPLICATING, Progress, silent

_LONGEST_WORK = 0.5
"""The most seconds that are counted between two reports. Any longer gap is taken to be compilation."""


class OutOfTime(Exception):
    """The whole budget is spent."""


class _TooSlow(Exception):
    pass


class Budget:
    """A job's `Progress` callback, which counts the time of the thread that made it."""

    def __init__(
        self, seconds: float, progress: Progress = silent, rest: Callable[[float], None] | None = None
    ) -> None:
        """`rest` is called with the seconds just worked, wherever the work may safely pause."""
        self.seconds = seconds
        self.spent = 0.0
        self._progress, self._rest = progress, rest
        self._allowed_until = math.inf
        self._last_report = time.thread_time()

    def __call__(self, task: str, done: float, total: float) -> None:
        self._progress(task, done, total)
        if task in REPLICATING:
            work = min(time.thread_time() - self._last_report, _LONGEST_WORK)
            self.spent += work
            if self._rest:
                self._rest(work)
        self._last_report = time.thread_time()
        if self.spent > self.seconds:
            raise OutOfTime
        if self.spent > self._allowed_until:
            raise _TooSlow

    def finishes(self, share: float, work: Callable[[], object]) -> bool:
        """Does the work, but gives it up once it has taken this share of the whole budget."""
        self._allowed_until = self.spent + share * self.seconds
        try:
            work()
        except _TooSlow:
            return False
        finally:
            self._allowed_until = math.inf
        return True
