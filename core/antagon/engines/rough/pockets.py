"""The open pockets, in order of their youngest parent, then the oldest, the middle one and the side.

A cell's pockets open at its birth, so appending keeps that order, and they stay side by side. One that closes keeps its
slot, with weight 0, until the list is compacted. So the choice of a pocket depends on the cells alone.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.rough.placing import both_pockets, round_alike
from antagon.engines.rough.weights import Weights, add_weight, level_starts
from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.simd import pointer, prefetch
from antagon.engines.sphere.packer.pocket import TOUCHING, Point, centre, dot, minus
from antagon.engines.sphere.packer.screen import MAX_PAIRS, OFFSETS_SIZE, ROW, TRIALS_SIZE, measure, screen

MOST_OF_ONE_CELL = 2 * MAX_PAIRS


class Pockets(NamedTuple):
    places: Any
    parents: Any
    weights: Weights
    owned: Any
    """Two numbers for each cell: the slot of the first pocket whose youngest parent it is, and how many are open."""


class Scratch(NamedTuple):
    offsets: Any
    trials: Any
    near: Any
    rows: Any
    codes: Any
    survivors: Any


class PocketList:
    """Owns the arrays of `Pockets` and `Scratch`."""

    def __init__(self, cells: int) -> None:
        self.used = 0
        self.owned = np.empty((cells, 2), np.int32)
        self.scratch = (
            np.zeros(OFFSETS_SIZE, np.float32),
            np.zeros(TRIALS_SIZE, np.float32),
            np.zeros((4, 2 * MAX_PAIRS), np.int64),
        )
        self._allocate(2 * MOST_OF_ONE_CELL)

    @property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        """For `pockets_of`."""
        return self._places, self._parents, self._sums, self._starts, self.owned

    @property
    def is_full(self) -> bool:
        return self.used + MOST_OF_ONE_CELL > len(self._places)

    def clear(self) -> None:
        self.used = 0
        self._sums[:] = 0

    def weigh(self, cells: NDArray[np.uint8], table: NDArray[np.int64]) -> None:
        """Drop the closed pockets, make room for new ones, and give each the entry of `table` for its parents."""
        self.used = used = _compact(self.arrays, self.used)
        if 2 * used + MOST_OF_ONE_CELL > len(self._places):
            places, parents = self._places[:used], self._parents[:used]
            self._allocate(3 * used + MOST_OF_ONE_CELL)
            self._places[:used], self._parents[:used] = places, parents
        self._sums[:] = 0
        _weigh(self.arrays, used, cells, table)

    def parent_cells(self) -> NDArray[np.int32]:
        """Those of the open pockets, in ascending order."""
        parents = self._parents[: self.used].compress(self._sums[: self.used] > 0, axis=0)
        oldest = parents.min()
        is_parent = np.zeros(parents[-1, 2] + 1 - oldest, np.bool_)
        is_parent[parents - oldest] = True
        return np.asarray(np.flatnonzero(is_parent) + oldest, np.int32)

    def _allocate(self, slots: int) -> None:
        self._places, self._parents = np.empty((slots, 3)), np.empty((slots, 3), np.int32)
        self._starts = level_starts(slots)
        self._sums = np.zeros(self._starts[-1] + 1, np.int64)


@step
def pockets_of(arrays: Any) -> Pockets:
    places, parents, sums, starts, owned = arrays
    weights = Weights(pointer(sums), pointer(starts), len(starts) - 1)
    return Pockets(pointer(places), pointer(parents), weights, pointer(owned))


@step
def scratch_of(arrays: Any) -> Scratch:
    offsets, trials, lists = arrays
    return Scratch(
        pointer(offsets), pointer(trials), pointer(lists[0]), pointer(lists[1]), pointer(lists[2]), pointer(lists[3])
    )


@step
def parents_of(pockets: Pockets, slot: int) -> tuple[int, int, int]:
    return pockets.parents[3 * slot], pockets.parents[3 * slot + 1], pockets.parents[3 * slot + 2]


@step
def _store(pockets: Pockets, slot: int, point: Point, parents: tuple[int, int, int]) -> None:
    for axis in range(3):
        pockets.places[3 * slot + axis], pockets.parents[3 * slot + axis] = point[axis], parents[axis]


@step
def _overlap(a: Point, b: Point) -> Any:
    gap = minus(a, b)
    return dot(gap, gap) < TOUCHING


@step
def prefetch_owners(pockets: Pockets, near: Any, neighbours: int) -> None:
    for index in range(neighbours):
        prefetch(pockets.owned, 2 * near[index])


@step
def prefetch_owned(pockets: Pockets, near: Any, neighbours: int) -> None:
    """Start to fetch what `close_pockets` will read."""
    for index in range(neighbours):
        owner = near[index]
        slot = pockets.owned[2 * owner] if pockets.owned[2 * owner + 1] else 0
        prefetch(pockets.weights.sums, slot)
        prefetch(pockets.places, 3 * slot)
        prefetch(pockets.places, 3 * slot + 8)


@step
def prefetch_around(pockets: Pockets, slot: int) -> None:
    for line in range(-3, 4):
        prefetch(pockets.places, 3 * slot + 8 * line)
    for line in range(-1, 2):
        prefetch(pockets.parents, 3 * slot + 16 * line)


@step
def close_pockets(pockets: Pockets, point: Point, near: Any, neighbours: int) -> None:
    """Those that a cell at `point` overlaps. Their youngest parents are within 2 of it, and so among `near`."""
    sums, owned = pockets.weights.sums, pockets.owned
    for index in range(neighbours):
        owner = near[index]
        slot: Any = np.int64(owned[2 * owner])
        for _ in range(owned[2 * owner + 1]):
            while sums[slot] == 0:
                slot += 1
            if _overlap(point, centre(pockets.places, slot)):
                add_weight(pockets.weights, slot, -sums[slot])
                owned[2 * owner + 1] -= 1
            slot += 1


@step
def screen_pockets(scratch: Scratch, partners: int, neighbours: int) -> int:
    """List those that a cell may have with two of its `partners`, and return their number.

    Each is oldest parent × 2³² + middle parent × 2 + side, and they are sorted.
    """
    survivors = scratch.survivors
    measure(scratch.offsets, neighbours, 0.0)
    count = screen(scratch.offsets, partners, None, scratch.trials, scratch.rows, scratch.codes, survivors)
    for index in range(count):
        pair, flipped = survivors[index] >> 1, survivors[index] & 1
        one, other = scratch.near[pair // ROW], scratch.near[pair % ROW]
        code = min(one, other) << 32 | max(one, other) << 1 | flipped ^ (one > other)
        place = index
        while place and survivors[place - 1] > code:
            survivors[place] = survivors[place - 1]
            place -= 1
        survivors[place] = code
    return count


@step
def open_pockets(
    pockets: Pockets, used: int, exact: Any, cell: int, scratch: Scratch, count: int, neighbours: int
) -> int:
    """Append those of the `count` screened pockets that are free, unweighed. Returns the slots now used."""
    first = used
    for index in range(count):
        code = scratch.survivors[index]
        oldest, middle, side = code >> 32, code >> 1 & 0x7FFFFFFF, code & 1
        above, below = both_pockets(exact, oldest, middle, cell)
        point = below if side else above
        blocked = np.isnan(point[0]) | (side == 1) & round_alike(above, below)
        for other in range(neighbours):
            blocked |= _overlap(point, centre(exact, scratch.near[other]))
        _store(pockets, used, point, (oldest, middle, cell))
        used += not blocked
    pockets.owned[2 * cell], pockets.owned[2 * cell + 1] = first, used - first
    return used


@step
def weigh_pockets(pockets: Pockets, first: int, end: int, cells: Any, table: Any, strains: int) -> None:
    for slot in range(first, end):
        a, b, c = parents_of(pockets, slot)
        add_weight(pockets.weights, slot, table[(cells[a] * strains + cells[b]) * strains + cells[c]])


@kernel
def _weigh(arrays: Any, used: int, cells: Any, table: Any) -> None:
    weigh_pockets(pockets_of(arrays), 0, used, pointer(cells), pointer(table), len(table))


@kernel
def _compact(arrays: Any, used: int) -> int:
    pockets, kept, last_owner = pockets_of(arrays), 0, -1
    for slot in range(used):
        if pockets.weights.sums[slot]:
            parents = parents_of(pockets, slot)
            if parents[2] != last_owner:
                last_owner = parents[2]
                pockets.owned[2 * last_owner] = kept
            _store(pockets, kept, centre(pockets.places, slot), parents)
            kept += 1
    return kept
