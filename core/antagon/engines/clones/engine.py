"""Follows replicates one after another, on any geometry.

A geometry passes its steps to `make_follow_loop` and `make_split_loop`, and wraps the two loops that they return in
kernels of its own, since numba does not cache a closure. See `engines/flat/clones.py`.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.splitting import Tree
from antagon.engines.clones.state import PAUSED, CloneState, Goal
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key, subkey

_WORK_PER_CALL = 500_000
"""Tiles, demes or cells updated in one call to a kernel, which then lasts a few milliseconds."""


class Clones:
    """A geometry's clone engine. It holds one clone's state, so each thread needs its own."""

    _follow_kernel: ClassVar[Callable[..., int]]
    _split_kernel: ClassVar[Callable[..., None]]

    def __init__(self, fields: np.dtype[Any], world: Any) -> None:
        # The record is padded with unused ones, so that no two threads write to one cache line.
        self._clone = np.zeros(7, fields)[3:4]
        self._world = world

    def follow(self, key: Key, first: int, goal: Goal, fates: NDArray[np.int8], ends: NDArray[np.int64]) -> int:
        """Work for some milliseconds on replicates first, first + 1, …, noting each one's fate and last generation.

        Returns how many were finished. The next call must start at the first unfinished one, and resumes it.
        """
        self._clone["work_left"] = _WORK_PER_CALL
        finished = type(self)._follow_kernel(self._clone, self._world, key, first, goal, fates, ends)
        if finished < len(fates) and self._clone["work_left"][0] > 0:
            self._enlarge_world()
        return finished

    def explore(self, tree: Tree) -> int:
        """Continue the tree's splitting runs for some milliseconds. Returns the work done."""
        self._clone["work_left"] = _WORK_PER_CALL
        type(self)._split_kernel(self._clone, self._world, tree)
        work_left = int(self._clone["work_left"][0])
        if tree.finished < len(tree.scores) and work_left > 0:
            self._enlarge_world()
        return _WORK_PER_CALL - work_left

    def state_words(self) -> NDArray[np.uint64]:
        return self._clone.view(np.uint64)

    def _enlarge_world(self) -> None:
        """Enlarge the world. A kernel asks for that by pausing with work left."""


def make_follow_loop(
    initialise: Callable[[CloneState, Any, Key], None],
    advance: Callable[[CloneState, Any, Key, Goal], int],
    erase: Callable[[CloneState, Any], None],
) -> Callable[..., int]:
    """Build the loop behind `Clones.follow`. `make_split_loop` describes the three steps."""

    @borrowing_step
    def follow(states: NDArray[Any], world: Any, key: Key, first: int, goal: Goal, fates: Any, ends: Any) -> int:
        clone = states[0]
        for index in range(len(fates)):
            run_key = subkey(key, first + index)
            if not clone.begun:
                initialise(clone, world, run_key)
            fate = advance(clone, world, run_key, goal)
            if fate == PAUSED or (clone.work_left <= 0 and index > 0):
                return index
            fates[index], ends[index] = fate, clone.generation
            erase(clone, world)
            clone.begun = False
        return len(fates)

    return follow
