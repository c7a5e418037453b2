"""One clone among demes. Only the box of demes round it is updated, and only the mixed ones draw random numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.engine import Clones, make_follow_loop
from antagon.engines.clones.splitting import Tree, make_split_loop
from antagon.engines.clones.state import (
    DIED,
    OUT_OF_TIME,
    PAUSED,
    REACHED_SIZE,
    SAFE,
    STATE_FIELDS,
    CloneState,
    Goal,
    is_safe,
    reset_state,
)
from antagon.engines.demes.clone_generation import World, next_generation
from antagon.engines.demes.clone_model import Model, first_fractions
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import Key, subkey
from antagon.model.scenario import Scenario

BYTES_PER_DEME = 16

_FIRST_MARGIN = 32

# The box that holds all yellow, ends included, counted from the start's first deme.
_BOX = [(side, np.int64) for side in ("left", "right", "bottom", "top")]
_STATE = np.dtype([*STATE_FIELDS, *_BOX, ("frozen", np.bool_)], align=True)


@borrowing_step
def _advance(clone: CloneState, world: World, key: Key, goal: Goal) -> int:
    """Run the clone in place, and return why it stopped. PAUSED with work left asks for a larger lattice."""
    height, width = world.fractions.shape
    while True:
        if clone.size == 0:
            return DIED
        if clone.size >= goal.size:
            return REACHED_SIZE
        if clone.generation >= goal.generation:
            return OUT_OF_TIME
        if clone.frozen:
            if goal.evidence < np.inf:
                return SAFE
            clone.generation = goal.generation
            return OUT_OF_TIME
        if is_safe(clone, world.model, clone.baseline_size, goal.evidence):  # type: ignore[arg-type]
            return SAFE
        left, right, bottom, top = _box(clone, world)
        at_side, at_end = left == 0 or right == width - 1, bottom == 0 or top == height - 1
        if clone.work_left <= 0 or ((at_side or at_end) and not world.periodic):
            return PAUSED
        left, columns = (0, width) if at_side else (left - 1, right - left + 3)
        bottom, rows = (0, height) if at_end else (bottom - 1, top - bottom + 3)
        next_generation(clone, world, (bottom, left, rows, columns), subkey(key, clone.generation + 1))


@borrowing_step
def _box(clone: CloneState, world: World) -> tuple[int, int, int, int]:
    """Left, right, bottom and top, as indices."""
    return clone.left + world.column, clone.right + world.column, clone.bottom + world.row, clone.top + world.row


@borrowing_step
def _initialise(clone: CloneState, world: World, key: Key) -> None:
    rows, columns = world.start.shape
    total = 0.0
    for row in range(rows):
        for column in range(columns):
            world.fractions[world.row + row, world.column + column] = world.start[row, column]
            total += world.start[row, column]
    clone.left, clone.right, clone.bottom, clone.top = 0, columns - 1, 0, rows - 1
    clone.frozen = False
    clone.work_left -= 1 + rows * columns
    reset_state(clone, round(total * world.model.individuals))


@borrowing_step
def _erase(clone: CloneState, world: World) -> None:
    left, right, bottom, top = _box(clone, world)
    for row in range(bottom, top + 1):
        for column in range(left, right + 1):
            world.fractions[row, column] = 0.0


@borrowing_step
def _save(clone: CloneState, world: World, words: NDArray[np.uint64]) -> int:
    left, right, bottom, top = _box(clone, world)
    if (right - left + 1) * (top - bottom + 1) > len(words):
        return -1
    used = 0
    for row in range(bottom, top + 1):
        for column in range(left, right + 1):
            words[used] = np.float64(world.fractions[row, column]).view(np.uint64)
            used += 1
    return used


@borrowing_step
def _restore(clone: CloneState, world: World, words: NDArray[np.uint64]) -> None:
    left, right, bottom, top = _box(clone, world)
    used = 0
    for row in range(bottom, top + 1):
        for column in range(left, right + 1):
            world.fractions[row, column] = np.uint64(words[used]).view(np.float64)
            used += 1


_follow_loop = make_follow_loop(_initialise, _advance, _erase)
_split_loop = make_split_loop(_initialise, _advance, _save, _restore, _erase)


@kernel
def _follow(states: NDArray[Any], world: World, key: Key, first: int, goal: Goal, fates: Any, ends: Any) -> int:
    return _follow_loop(states, world, key, first, goal, fates, ends)


@kernel
def _split(states: NDArray[Any], world: World, tree: Tree) -> None:
    _split_loop(states, world, tree)


class DemeClones(Clones):
    """Clones in the periodic `box` (width, height), or without one on a lattice that grows as they need it."""

    _follow_kernel, _split_kernel = _follow, _split

    def __init__(self, scenario: Scenario, box: tuple[int, int] | None) -> None:
        start = first_fractions(scenario, box)
        shape = box[::-1] if box else (start.shape[0] + 2 * _FIRST_MARGIN, start.shape[1] + 2 * _FIRST_MARGIN)
        row, column = (shape[0] - start.shape[0]) // 4 * 2, (shape[1] - start.shape[1]) // 2
        super().__init__(_STATE, World.of(Model.of(scenario), start, box is not None, np.zeros(shape), row, column))
        self._deterministic_outcomes: dict[Goal, tuple[int, int]] = {}
        """Without drift all replicates are the same, so each goal's fate and last generation are found once."""

    def follow(self, key: Key, first: int, goal: Goal, fates: NDArray[np.int8], ends: NDArray[np.int64]) -> int:
        if self._world.model.drifts:
            return super().follow(key, first, goal, fates, ends)
        if goal not in self._deterministic_outcomes:
            if not super().follow(key, first, goal, fates[:1], ends[:1]):
                return 0
            self._deterministic_outcomes[goal] = fates[0], ends[0]
        fates[:], ends[:] = self._deterministic_outcomes[goal]
        return len(fates)

    def _enlarge_world(self) -> None:
        old = self._world
        margin = len(old.fractions) // 8 * 2
        fractions = np.pad(old.fractions, margin)
        self._world = World.of(old.model, old.start, False, fractions, old.row + margin, old.column + margin)
