"""Multilevel splitting, for any geometry: a clone that has grown is copied, and one that has shrunk may be dropped.

Every clone carries a weight. Copies share it equally, and a clone that survives Russian roulette gains weight, so the
expected weight never changes: whatever the levels are, the surviving weight is an unbiased estimate. A run's clones
are followed depth first, so only the forks above the present one are in memory.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.state import DIED, OUT_OF_TIME, PAUSED, CloneState, Goal, restart_evidence
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key, random_word, subkey

SURVIVED, LASTED, FIRST_GATE = 0, 1, 2
"""The columns of `Tree.scores`: the weight that survived, that was alive at the time limit, and past each gate."""

_COPY_ABOVE = 2.0
_DROP_BELOW = 0.2
_MAX_COPIES = 10_000
# Past these limits a clone is no longer copied, which costs precision but adds no bias.
_MAX_WORK_IN_RUN = 200_000_000
_MAX_FORKS = 1 << 14
_MAX_WORDS = 1 << 23

_BRANCH_FIELDS = [("weight", np.float64), ("level", np.int64), ("best_level", np.int64), ("gates", np.int64)]
_FORK = np.dtype([*_BRANCH_FIELDS, ("copies", np.int64), ("start", np.int64)], align=True)
_COUNTERS = ("run", "starts", "starts_left", "origin", "branches", "draws", "work", "forks", "words")
_CURSOR = np.dtype([*_BRANCH_FIELDS, *((name, np.int64) for name in _COUNTERS), ("decided", np.bool_)], align=True)


class Levels(NamedTuple):
    """Target weights by clone size. The tables are indexed [generation, level] if `timed`, and else [0, level]."""

    timed: bool
    sizes: NDArray[np.int64]
    """Where each level begins, and the last ends: in cells if `timed`, and else in cells gained since the start."""
    weights: NDArray[np.float64]
    gates: NDArray[np.int64]
    """How many gates a clone at this level has passed. Gates are milestones that every survivor must pass."""


class Tree(NamedTuple):
    """The splitting runs first, first + 1, …: their results so far, and the state needed to resume them."""

    key: Key
    first: int
    goal: Goal
    levels: Levels
    max_work: int
    """A run stops forking after this much work, so that badly chosen levels cannot make it endless."""
    scores: NDArray[np.float64]
    """One row for each run."""
    arrivals: NDArray[np.float64]
    """The weight that was at each level if `timed`, and else the weight that reached it for the first time."""
    work: NDArray[np.float64]
    """The work done at each level, times the weight of the clone that it was done on."""
    cursor: NDArray[Any]
    forks: NDArray[Any]
    words: NDArray[np.uint64]
    state_words: NDArray[np.uint64]

    @classmethod
    def of(
        cls, state_words: Any, key: Key, runs: range, goal: Goal, levels: Levels, max_work: int = _MAX_WORK_IN_RUN
    ) -> "Tree":
        """`state_words` must come from the engine that will run this tree."""
        scores = np.zeros((len(runs), FIRST_GATE + levels.gates.max()))
        arrivals, work = np.zeros_like(levels.weights), np.zeros_like(levels.weights)
        stack = np.zeros(1, _CURSOR), np.empty(_MAX_FORKS, _FORK), np.empty(_MAX_WORDS, np.uint64)
        return cls(key, runs.start, goal, levels, max_work, scores, arrivals, work, *stack, state_words)

    @property
    def finished(self) -> int:
        return int(self.cursor["run"][0])


def make_split_loop(
    initialise: Callable[[CloneState, Any, Key], None],
    advance: Callable[[CloneState, Any, Key, Goal], int],
    save: Callable[[CloneState, Any, NDArray[np.uint64]], int],
    restore: Callable[[CloneState, Any, NDArray[np.uint64]], None],
    erase: Callable[[CloneState, Any], None],
) -> Callable[[NDArray[Any], Any, Tree], None]:
    """Build the loop behind `Clones.explore`, which works until the tree is finished or `advance` pauses.

    `world` is whatever the geometry's steps need. None of them may make or return an array.

    - `initialise` begins a clone in an empty world, and resets its `CloneState`.
    - `advance` runs it until it dies, pauses or meets the goal. Its random numbers depend on key and generation.
    - `save` writes whatever is not in the `CloneState`, and returns how many words it used, or −1 if they do not fit.
    - `restore` puts that back into an empty world, which may have grown since. The `CloneState` is already restored.
    - `erase` empties the world, also after a death.
    """

    @borrowing_step
    def fork(clone: CloneState, world: Any, tree: Tree, copies: int) -> None:
        cursor, length = tree.cursor[0], len(tree.state_words)
        if cursor.work > tree.max_work or cursor.forks == len(tree.forks) or cursor.words + length > len(tree.words):
            return
        used = save(clone, world, tree.words[cursor.words + length :])
        if used >= 0:
            # The clone is copied because it happened to grow, so that growth is no evidence of safety.
            restart_evidence(clone, clone.generation + clone.generation % 2)
            _push_fork(tree, copies, used)

    @borrowing_step
    def follow_branch(clone: CloneState, world: Any, tree: Tree, run_key: Key) -> bool:
        """Returns True when the branch has ended, and False when it has paused."""
        cursor, goal = tree.cursor[0], tree.goal
        key = subkey(run_key, cursor.branches)
        while True:
            copies = _copies(tree, clone.generation, run_key)
            if copies == 0:
                return True
            if copies > 1:
                fork(clone, world, tree, copies)
            generation, work_left = clone.generation, clone.work_left
            fate = advance(clone, world, key, Goal(min(generation + 1, goal.generation), goal.size, goal.evidence))
            cursor.work += work_left - clone.work_left
            tree.work[_row(tree, generation), cursor.level] += cursor.weight * (work_left - clone.work_left)
            if fate == PAUSED:
                return False
            if fate != OUT_OF_TIME or clone.generation >= goal.generation:
                if fate != DIED:
                    _score(tree, LASTED if fate == OUT_OF_TIME else SURVIVED)
                return True
            if clone.generation == clone.baseline_generation:
                restart_evidence(clone, clone.generation)
            _arrive(clone, tree)

    @borrowing_step
    def explore(states: NDArray[Any], world: Any, tree: Tree) -> None:
        clone, cursor = states[0], tree.cursor[0]
        while cursor.run < len(tree.scores) and clone.work_left > 0:
            # Its substream 0 decides which clones are dropped, and each branch has one of the others.
            run_key = subkey(tree.key, tree.first + cursor.run)
            if not clone.begun:
                cursor.branches += 1
                initialise(clone, world, subkey(run_key, cursor.branches))
                _begin_start(clone, tree)
            if not follow_branch(clone, world, tree, run_key):
                return
            erase(clone, world)
            if cursor.forks:
                restore(clone, world, tree.words[_take_copy(clone, tree) :])
            else:
                clone.begun = False
                if cursor.starts_left == 0:
                    cursor.run += 1
                    cursor.branches = cursor.draws = cursor.work = 0

    return explore


@borrowing_step
def _begin_start(clone: CloneState, tree: Tree) -> None:
    """A single cell is started afresh many times, not copied, since on a tumor its fate depends on its site."""
    cursor = tree.cursor[0]
    if cursor.starts_left == 0:
        cursor.starts = cursor.starts_left = int(1 / tree.levels.weights[0, 0]) if clone.size == 1 else 1
    cursor.starts_left -= 1
    cursor.weight, cursor.level, cursor.best_level, cursor.gates = 1 / cursor.starts, 0, -1, 0
    cursor.origin = 0 if tree.levels.timed else clone.size
    _arrive(clone, tree)


@borrowing_step
def _row(tree: Tree, generation: int) -> int:
    return generation if tree.levels.timed else 0


@borrowing_step
def _arrive(clone: CloneState, tree: Tree) -> None:
    """Find the clone's level after a generation, and record the arrival. It may jump many levels and gates."""
    cursor, sizes = tree.cursor[0], tree.levels.sizes
    size, level, row = max(clone.size - cursor.origin, 0), cursor.level, _row(tree, clone.generation)
    while size >= sizes[level + 1]:
        level += 1
    while size < sizes[level]:
        level -= 1
    cursor.level, cursor.decided = level, False
    if tree.levels.timed:
        cursor.best_level = level - 1
    while cursor.best_level < level:
        cursor.best_level += 1
        tree.arrivals[row, cursor.best_level] += cursor.weight
    _pass_gates(tree, tree.levels.gates[row, level])


@borrowing_step
def _pass_gates(tree: Tree, gates: int) -> None:
    cursor = tree.cursor[0]
    while cursor.gates < gates:
        tree.scores[cursor.run, FIRST_GATE + cursor.gates] += cursor.weight
        cursor.gates += 1


@borrowing_step
def _score(tree: Tree, column: int) -> None:
    cursor = tree.cursor[0]
    tree.scores[cursor.run, column] += cursor.weight
    _pass_gates(tree, tree.scores.shape[1] - FIRST_GATE)


@borrowing_step
def _copies(tree: Tree, generation: int, run_key: Key) -> int:
    """How many of the clone should go on. It is decided once a generation, so that a pause changes nothing."""
    cursor = tree.cursor[0]
    if cursor.decided:
        return 1
    cursor.decided = True
    wanted = tree.levels.weights[_row(tree, generation), cursor.level]
    if cursor.weight > _COPY_ABOVE * wanted:
        return int(min(cursor.weight / wanted + 0.5, _MAX_COPIES))
    if cursor.weight < _DROP_BELOW * wanted:
        cursor.draws += 1
        if random_word(subkey(run_key, 0), cursor.draws) * 2.0**-64 * wanted >= cursor.weight:
            return 0
        cursor.weight = wanted
    return 1


@borrowing_step
def _push_fork(tree: Tree, copies: int, used: int) -> None:
    """The present clone goes on as the first of the copies."""
    cursor = tree.cursor[0]
    fork = tree.forks[cursor.forks]
    cursor.weight /= copies
    _copy_branch(cursor, fork)
    fork.copies, fork.start = copies - 1, cursor.words
    for index in range(len(tree.state_words)):
        tree.words[fork.start + index] = tree.state_words[index]
    cursor.forks += 1
    cursor.words += len(tree.state_words) + used


@borrowing_step
def _take_copy(clone: CloneState, tree: Tree) -> int:
    """Restore the `CloneState` of the latest fork, and return the index in `tree.words` of the rest of the clone."""
    cursor, work_left = tree.cursor[0], clone.work_left
    fork = tree.forks[cursor.forks - 1]
    for index in range(len(tree.state_words)):
        tree.state_words[index] = tree.words[fork.start + index]
    clone.work_left = work_left - 1
    _copy_branch(fork, cursor)
    cursor.branches += 1
    cursor.decided = True
    fork.copies -= 1
    if fork.copies == 0:
        cursor.forks, cursor.words = cursor.forks - 1, fork.start
    return int(fork.start + len(tree.state_words))


@borrowing_step
def _copy_branch(source: Any, target: Any) -> None:
    target.weight, target.level = source.weight, source.level
    target.best_level, target.gates = source.best_level, source.gates
