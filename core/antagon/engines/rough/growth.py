"""A rough tumor's growth: fill an open pocket, chosen in proportion to its rate, and repeat.

The waits are exponential, so that is the order in which they would end. No clock is needed: age is counted in cells.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.community_rule import draw_table, drawn_strain, mutated, mutation_key, mutation_table
from antagon.engines.rough.placing import TETRAHEDRON
from antagon.engines.rough.pockets import (
    MOST_OF_ONE_CELL,
    PocketList,
    close_pockets,
    open_pockets,
    parents_of,
    pockets_of,
    prefetch_around,
    prefetch_owned,
    prefetch_owners,
    scratch_of,
    screen_pockets,
    weigh_pockets,
)
from antagon.engines.rough.space import Space, covers, extent, grid_of
from antagon.engines.rough.weights import add_weight, chosen_slot
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_word, subkey
from antagon.engines.runtime.simd import pointer, prefetch
from antagon.engines.sphere.packer.grid import gather, insert
from antagon.engines.sphere.packer.pocket import centre
from antagon.engines.sphere.packer.screen import MAX_NEIGHBOURS
from antagon.errors import AntagonError
from antagon.model.matrices import filling_rate
from antagon.model.rule import Rule, strain_count

_BATCH = 1024
"""Cells between two calls of `check`."""
_POCKET_SUBSTREAM = (1 << 62) + 1
_FASTEST = 1 << 36
"""The weight of a rule's highest rate. The sum over 10⁸ pockets still fits in int64."""
_ANY_STRAINS = np.ones((1, 1, 1), np.int64)
_CROWDED = -1
_DAMAGED = "The rough tumor's cells do not fit its frontier: it is damaged, or cells under its surface are missing."


class RoughGrowth:
    """The first `count` rows of its arrays are the cells. Between calls, they may be recoloured or replaced by copies.

    The cells to come depend on those rows, the rule and the key, and not on where the calls of `grow` end.
    """

    def __init__(self, capacity: int) -> None:
        capacity = max(capacity, len(TETRAHEDRON))
        self.cells = np.zeros(capacity, np.uint8)
        self.positions = np.zeros((capacity, 3), np.float32)
        self.exact = np.zeros((capacity, 3), np.float64)
        self.parents = np.zeros((capacity, 3), np.int32)
        self._space, self._pockets = Space(capacity), PocketList(capacity)
        self.reset()

    def reset(self) -> None:
        """Go back to the tetrahedron."""
        seeds = len(TETRAHEDRON)
        self.cells[:seeds], self.parents[:seeds] = 0, -1
        self.positions[:seeds] = self.exact[:seeds] = TETRAHEDRON
        self.restart(seeds, np.arange(seeds, dtype=np.int32))

    def restart(self, count: int, frontier: NDArray[np.int32], first_known: int = 0) -> None:
        """Go on from the first `count` rows, which had this frontier.

        Those before `first_known` are not read, so none of them may lie within 3 diameters of the frontier.
        """
        if not (len(frontier) and 0 <= first_known <= frontier.min() <= frontier.max() < count <= len(self.cells)):
            raise AntagonError(_DAMAGED)
        self.count, self._first_known = count, first_known
        self._frontier = _read_only(np.array(frontier, np.int32))
        self._pockets_are_current = False
        self._find_pockets(lambda: None)

    def frontier(self) -> NDArray[np.int32]:
        """The parents of the open pockets, in ascending order. Read-only."""
        return self._frontier

    def grow(self, count: int, rule: Rule, key: Key, check: Callable[[], None] = lambda: None) -> None:
        """Until there are `count` cells. `check` is called every few milliseconds; if it raises, nothing has grown."""
        rows: tuple[NDArray[Any], ...] = self.cells, self.positions, self.exact, self.parents
        if count > (room := min(len(self._pockets.owned), *(array.shape[0] for array in rows))):
            raise ValueError(f"There is room for {room} cells, not {count}.")
        if count <= self.count:
            return
        if self.cells[self._frontier[0] : self.count].max() >= strain_count(rule):
            raise ValueError("Some cells are of a strain that the rule does not have.")
        if not self._pockets_are_current:
            self._find_pockets(check)
        self._pockets_are_current = False
        space, pockets, born = self._space, self._pockets, self.count
        tables = _weight_table(rule), draw_table(rule), mutation_table(rule)
        pockets.weigh(self.cells, tables[0])
        while born < count:
            check()
            if pockets.is_full:
                pockets.weigh(self.cells, tables[0])
            space.reserve(_BATCH)
            end = min(born + _BATCH, count)
            born, pockets.used, reach = _fill(
                rows, born, end, tables, key, space.arrays, pockets.arrays, pockets.used, pockets.scratch
            )
            if born == _CROWDED:
                raise AntagonError(_DAMAGED)
            space.cover(reach)
        self.count, self._frontier = count, _read_only(pockets.parent_cells())
        self._pockets_are_current = True

    def _find_pockets(self, check: Callable[[], None]) -> None:
        space, pockets = self._space, self._pockets
        space.clear()
        for first in range(self._first_known, self.count, 16 * _BATCH):
            check()
            end = min(first + 16 * _BATCH, self.count)
            reach = np.abs(self.exact[first:end]).max()
            if not reach < self.count:
                raise AntagonError(_DAMAGED)
            space.cover(reach)
            space.reserve(end - first)
            pockets.owned[first:end] = 0
            if not _insert_all(self.exact, first, end, space.arrays):
                raise AntagonError(_DAMAGED)
        pockets.clear()
        visited = 0
        while visited < len(self._frontier):
            check()
            if pockets.is_full:
                pockets.weigh(np.zeros(self.count, np.uint8), _ANY_STRAINS)
            batch = self._frontier[visited : visited + _BATCH]
            done, pockets.used = _reopen(self.exact, batch, space.arrays, pockets.arrays, pockets.used, pockets.scratch)
            if done == _CROWDED:
                raise AntagonError(_DAMAGED)
            visited += done
        if not (pockets.used and np.array_equal(pockets.parent_cells(), self._frontier)):
            raise AntagonError(_DAMAGED)
        self._pockets_are_current = True


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


@lru_cache(maxsize=16)
def _weight_table(rule: Rule) -> NDArray[np.int64]:
    """By triple of parents' strains."""
    strains = strain_count(rule)
    rates = np.array([filling_rate(rule.payoffs, parents) for parents in product(range(strains), repeat=3)])
    if rates.min() <= 0:
        raise ValueError("Every rate of a rough tumor must be above 0.")
    return _read_only(np.ceil(rates / rates.max() * _FASTEST).astype(np.int64).reshape((strains,) * 3))


@kernel
def _fill(
    rows: Any,
    first: int,
    end: int,
    tables: Any,
    key: Key,
    space: Any,
    pocket_arrays: Any,
    used: int,
    scratch_arrays: Any,
) -> tuple[int, int, float]:
    """Returns the numbers of cells and of used slots. It stops early for more slots, or for a grid of that reach."""
    cells, positions, exact, parents = pointer(rows[0]), pointer(rows[1]), pointer(rows[2]), pointer(rows[3])
    weights, draws, mutations = tables
    grid, pockets, scratch = grid_of(space), pockets_of(pocket_arrays), scratch_of(scratch_arrays)
    pocket_key, own_key = subkey(key, _POCKET_SUBSTREAM), mutation_key(key)
    for cell in range(first, end):
        slot = chosen_slot(pockets.weights, random_word(pocket_key, cell))
        point, triple = centre(pockets.places, slot), parents_of(pockets, slot)
        if not covers(grid, point) or used + MOST_OF_ONE_CELL > len(pocket_arrays[0]):
            return cell, used, extent(point)
        _, neighbours = gather(grid, exact, point, (0, cell), scratch.rows, scratch.near, scratch.offsets)
        if neighbours > MAX_NEIGHBOURS or not insert(grid, cell, point):
            return _CROWDED, used, 0.0
        for axis in range(3):
            exact[3 * cell + axis] = point[axis]
            positions[3 * cell + axis] = point[axis]
            parents[3 * cell + axis] = triple[axis]
        # Each pocket lies far from the last, so cache misses set the pace. This order lets them overlap with the work.
        prefetch_owners(pockets, scratch.near, neighbours)
        for parent in triple:
            prefetch(cells, parent)
        screened = screen_pockets(scratch, neighbours, neighbours)
        prefetch_owned(pockets, scratch.near, neighbours)
        prefetch_around(pockets, chosen_slot(pockets.weights, random_word(pocket_key, cell + 1)))
        strain = drawn_strain(draws, cells[triple[0]], cells[triple[1]], cells[triple[2]], random_word(key, cell))
        cells[cell] = mutated(mutations, strain, random_word(own_key, cell))
        opened, used = used, open_pockets(pockets, used, exact, cell, scratch, screened, neighbours)
        close_pockets(pockets, point, scratch.near, neighbours)
        weigh_pockets(pockets, opened, used, cells, pointer(weights), len(weights))
    return end, used, 0.0


@kernel
def _insert_all(exact: Any, first: int, end: int, space: Any) -> bool:
    grid = grid_of(space)
    for cell in range(first, end):  # noqa: SIM110
        if not insert(grid, cell, centre(pointer(exact), cell)):
            return False
    return True


@kernel
def _reopen(
    exact_array: Any, frontier: Any, space: Any, pocket_arrays: Any, used: int, scratch_arrays: Any
) -> tuple[int, int]:
    """Open the pockets whose youngest parents these cells are. Returns how many cells it got through, and the slots."""
    exact = pointer(exact_array)
    grid, pockets, scratch = grid_of(space), pockets_of(pocket_arrays), scratch_of(scratch_arrays)
    for index in range(len(frontier)):
        if used + MOST_OF_ONE_CELL > len(pocket_arrays[0]):
            return index, used
        cell: Any = np.int64(frontier[index])
        older, neighbours = gather(
            grid, exact, centre(exact, cell), (0, cell), scratch.rows, scratch.near, scratch.offsets
        )
        if neighbours > MAX_NEIGHBOURS:
            return _CROWDED, used
        screened = screen_pockets(scratch, older, neighbours)
        opened, used = used, open_pockets(pockets, used, exact, cell, scratch, screened, neighbours)
        for slot in range(opened, used):
            add_weight(pockets.weights, slot, 1)
    return len(frontier), used
