"""Follows replicates one after another, on any geometry.

A geometry gives the steps that `follower` and `explorer` name, and wraps the two results in kernels of its own, since
numba does not cache a closure. See `engines/flat/clones.py`.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.splitting import Tree
from antagon.engines.clones.state import PAUSED, Goal, Ledger
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key, subkey

_WORK_PER_CALL = 500_000
"""In tiles, demes or cells: some milliseconds."""


class Clones:
    """It holds one clone's state, so each thread needs its own."""

    _follow_kernel: ClassVar[Callable[..., int]]
    _split_kernel: ClassVar[Callable[..., None]]

    def __init__(self, fields: np.dtype[Any], world: Any) -> None:
        # Unused records surround it, so that no two threads write to one cache line.
        self._clone = np.zeros(7, fields)[3:4]
        self._world = world

    def follow(self, key: Key, first: int, goal: Goal, fates: NDArray[np.int8], ends: NDArray[np.int64]) -> int:
        """Work for some milliseconds on replicates first, first + 1, …, noting each one's fate and last generation.

        Returns how many were finished. The next call must start at the first unfinished one, which it takes up again.
        """
        self._clone["work_left"] = _WORK_PER_CALL
        finished = type(self)._follow_kernel(self._clone, self._world, key, first, goal, fates, ends)
        if finished < len(fates) and self._clone["work_left"][0] > 0:
            self._make_room()
        return finished

    def explore(self, tree: Tree) -> int:
        """Split for some milliseconds, taking the tree up where it was left. Returns the work done."""
        self._clone["work_left"] = _WORK_PER_CALL
        type(self)._split_kernel(self._clone, self._world, tree)
        work_left = int(self._clone["work_left"][0])
        if tree.finished < len(tree.scores) and work_left > 0:
            self._make_room()
        return _WORK_PER_CALL - work_left

    def ledger_words(self) -> NDArray[np.uint64]:
        return self._clone.view(np.uint64)

    def _make_room(self) -> None:
        """Enlarge the world. A kernel asks for that by pausing with work left."""


def follower(
    plant: Callable[[Ledger, Any, Key], None],
    advance: Callable[[Ledger, Any, Key, Goal], int],
    erase: Callable[[Ledger, Any], None],
) -> Callable[..., int]:
    """The step behind `Clones.follow`. `explorer` says what the three steps do."""

    @borrowing_step
    def follow(ledger: NDArray[Any], world: Any, key: Key, first: int, goal: Goal, fates: Any, ends: Any) -> int:
        clone = ledger[0]
        for index in range(len(fates)):
            run_key = subkey(key, first + index)
            if not clone.begun:
                plant(clone, world, run_key)
            fate = advance(clone, world, run_key, goal)
            if fate == PAUSED or (clone.work_left <= 0 and index > 0):
                return index
            fates[index], ends[index] = fate, clone.generation
            erase(clone, world)
            clone.begun = False
        return len(fates)

    return follow
