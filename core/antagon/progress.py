"""How long work reports on itself, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str, float, float], None]
"""Called as `progress(task, done, total)` from the thread that started the work, several times a second.

A total of 0 means that the length is unknown. To stop the work, the callback raises `Cancelled`; like
`KeyboardInterrupt`, that leaves every file whole.
"""

FOLLOWING = "Following clones"
CHOOSING_LEVELS = "Choosing levels"
SPLITTING = "Splitting clones"
TIMING_FRONTS = "Timing fronts"
FIXING = "Following survivors to fixation"
REPLICATING = frozenset((FOLLOWING, CHOOSING_LEVELS, SPLITTING, TIMING_FRONTS, FIXING))
"""The tasks that run replicates. They hold no lock on the packing, so a callback may sleep during them."""


def silent(task: str, done: float, total: float) -> None:
    """The progress callback that shows nothing."""


def stage(progress: Progress, first: float, last: float) -> Progress:
    """The progress of a part of the work, which lies between these shares of the whole."""
    return lambda task, done, total: progress(task, first + (last - first) * (done / total if total else 0), 1)
