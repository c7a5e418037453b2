"""The processor time that the background ensemble may use, and its rests."""

import math
import time
from collections.abc import Callable

from antagon.progress import REPLICATING
from antagon_gui.workers.worker import Ticket

_REST_PER_SECOND_OF_WORK = 2
_LONGEST_WORK = 0.5
"""Between two reports. A longer stretch was the compiler's, and is not counted."""


class OutOfTime(Exception):
    """The whole budget is spent."""


class _TooSlow(Exception):
    pass


class Budget:
    """A job's `Progress` callback, which counts the time of the thread that made it."""

    def __init__(self, ticket: Ticket, seconds: float, yielding: Callable[[], bool]) -> None:
        """While `yielding` says so, the job rests two thirds of the time."""
        self.seconds = seconds
        self.spent = 0.0
        self._ticket, self._yielding = ticket, yielding
        self._allowed_until = math.inf
        self._rested = time.thread_time()

    def __call__(self, task: str, done: float, total: float) -> None:
        self._ticket.progress(task, done, total)
        if task in REPLICATING:
            work = min(time.thread_time() - self._rested, _LONGEST_WORK)
            self.spent += work
            self._ticket.wait(lambda: not self._yielding(), _REST_PER_SECOND_OF_WORK * work)
        self._rested = time.thread_time()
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
