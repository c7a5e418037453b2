"""One clone on the flat lattice, a bit to a cell.

The lattice is cut into tiles of 8 rows by 64 columns, each one vector, and only the box of tiles round the clone is
updated. A margin one tile wide surrounds it. Odd generations read up and to the right, even ones down and to the left,
so a sweep in the same direction can work in place.
"""

import math
from typing import Any, NamedTuple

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
    KernelRule,
    is_safe,
    record_generation,
    reset_state,
)
from antagon.engines.flat.tile_rule import count_parents, draw, lanes_where
from antagon.engines.flat.tiles import BITS, TiledLattice, blank_lattice, packed, unwrap, wrap_columns, wrap_rows
from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.random import Key, subkey
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import any_bit, bit_counts, broadcast, counting_from, load, store, total
from antagon.model import lattice
from antagon.model.rule import Rule

_ZERO, _ONE, _LAST_BIT = np.uint64(0), np.uint64(1), np.uint64(BITS - 1)

# The box of tiles that the next generation may touch, ends included.
_STATE = np.dtype([*STATE_FIELDS, *((side, np.int64) for side in ("left", "right", "bottom", "top"))], align=True)


class Start(NamedTuple):
    """Generation 0, as whole tiles indexed [word, row]."""

    words: NDArray[np.uint64]
    size: int


class World(NamedTuple):
    grid: TiledLattice
    start: Start
    rule: KernelRule


def disc_start(radius: float, box: tuple[int, int] | None) -> Start:
    """A disc, or for radius 0 one cell, in the middle of a tile so that a small clone stays within that one."""
    width = BITS * (2 * math.ceil((radius + 1) / BITS - 0.5) + 1)
    height = LANES * (2 * math.ceil((radius / lattice.ROW_SPACING + 1) / LANES - 0.5) + 1)
    if box is not None:
        width, height = min(width, box[0]), min(height, box[1])
    cells = lattice.disc(width, height, height // 2, width // 2, radius)
    return Start(packed(cells), int(np.count_nonzero(cells)))


@step
def _advance(clone: CloneState, world: World, key: Key, goal: Goal) -> int:
    """Run the clone in place, and return why it stopped. PAUSED with work left asks for a larger lattice."""
    grid, rule = world.grid, world.rule
    while True:
        if clone.size == 0:
            return DIED
        if clone.size >= goal.size:
            return REACHED_SIZE
        if clone.generation >= goal.generation:
            return OUT_OF_TIME
        # Staggered layers make a faceted clone swell and shrink by turns, so only even generations are compared.
        if clone.generation % 2 == 0 and is_safe(clone, rule, clone.baseline_size, goal.evidence):
            return SAFE
        at_side = clone.left <= 1 or clone.right >= grid.last_word
        at_end = clone.bottom <= 1 or clone.top >= grid.last_tile
        if clone.work_left <= 0 or ((at_side or at_end) and not grid.periodic):
            return PAUSED
        if at_side:
            clone.left, clone.right = 1, grid.last_word
        if at_end:
            clone.bottom, clone.top = 1, grid.last_tile
            wrap_rows(grid, clone.left, clone.right)
        if at_side:
            wrap_columns(grid, clone.bottom, clone.top)
        box = clone.left, clone.right, clone.bottom, clone.top
        _next_generation(clone, grid, rule, subkey(key, clone.generation + 1))
        if at_side or at_end:
            unwrap(grid, box)


@step
def _next_generation(clone: CloneState, grid: TiledLattice, rule: KernelRule, key: Key) -> None:
    odd = clone.generation % 2 == 0
    way = 1 if odd else -1
    words, tiles = clone.right - clone.left + 1, clone.top - clone.bottom + 1
    first_word, first_tile = (clone.left, clone.bottom) if odd else (clone.right, clone.top)
    # Yellow on these edges of a tile spreads into the next tile in the generation after this one.
    edge_column = _ONE << _LAST_BIT if odd else _ONE
    edge_row = lanes_where(counting_from(_ZERO) ^ (_ZERO if odd else np.uint64(LANES - 1)), LANES - 1)

    left = bottom = 1 << 40
    right = top = -1
    sizes = ones = twos = broadcast(_ZERO)
    for across in range(words):
        word = first_word + way * across
        for along in range(tiles):
            tile = first_tile + way * along
            index = word * grid.cells.shape[1] + tile * LANES
            inside = load(grid.real_rows, tile * LANES) & grid.real_columns[np.uint64(word)]
            one, two, three = count_parents(grid.cells, index, odd, inside)
            place = ((word - grid.start_word) << 32) + (tile - grid.start_tile) * LANES
            yellow = three | draw(one, two, rule, key, place)
            store(grid.cells, index, yellow)

            sizes, ones, twos = sizes + bit_counts(yellow), ones + bit_counts(one), twos + bit_counts(two)
            if any_bit(yellow):
                next_word, next_tile = (
                    word + way * any_bit(yellow & edge_column),
                    tile + way * any_bit(yellow & edge_row),
                )
                left, right = min(left, word, next_word), max(right, word, next_word)
                bottom, top = min(bottom, tile, next_tile), max(top, tile, next_tile)
    clone.left, clone.right, clone.bottom, clone.top = left, right, bottom, top
    clone.work_left -= words * tiles
    record_generation(clone, rule, total(sizes), total(ones), total(twos))


@step
def _initialise(clone: CloneState, world: World, key: Key) -> None:
    grid, start = world.grid, world.start
    words, rows = start.words.shape
    for word in range(words):
        for row in range(0, rows, LANES):
            index = (grid.start_word + word) * grid.cells.shape[1] + grid.start_tile * LANES + row
            store(grid.cells, index, load(start.words, word * rows + row))
    clone.left, clone.right = grid.start_word, grid.start_word + words - 1
    clone.bottom, clone.top = grid.start_tile, grid.start_tile + rows // LANES - 1
    clone.work_left -= 1 + words * rows // LANES
    reset_state(clone, start.size)


@step
def _erase(clone: CloneState, world: World) -> None:
    grid = world.grid
    for word in range(clone.left, clone.right + 1):
        for tile in range(clone.bottom, clone.top + 1):
            store(grid.cells, word * grid.cells.shape[1] + tile * LANES, broadcast(_ZERO))


@step
def _save(clone: CloneState, world: World, words: NDArray[np.uint64]) -> int:
    """The box's corner is kept relative to the start, which moves when the lattice grows."""
    grid = world.grid
    if 2 + (clone.right - clone.left + 1) * (clone.top - clone.bottom + 1) * LANES > len(words):
        return -1
    words[0], words[1] = clone.left - grid.start_word, clone.bottom - grid.start_tile
    used = 2
    for word in range(clone.left, clone.right + 1):
        for tile in range(clone.bottom, clone.top + 1):
            store(words, used, load(grid.cells, word * grid.cells.shape[1] + tile * LANES))
            used += LANES
    return used


@step
def _restore(clone: CloneState, world: World, words: NDArray[np.uint64]) -> None:
    grid = world.grid
    left, bottom = np.int64(words[0]) + grid.start_word, np.int64(words[1]) + grid.start_tile
    clone.right, clone.top = clone.right + left - clone.left, clone.top + bottom - clone.bottom
    clone.left, clone.bottom = left, bottom
    used = 2
    for word in range(clone.left, clone.right + 1):
        for tile in range(clone.bottom, clone.top + 1):
            store(grid.cells, word * grid.cells.shape[1] + tile * LANES, load(words, used))
            used += LANES


_follow_loop = make_follow_loop(_initialise, _advance, _erase)
_split_loop = make_split_loop(_initialise, _advance, _save, _restore, _erase)


@kernel
def _follow(states: NDArray[Any], world: World, key: Key, first: int, goal: Goal, fates: Any, ends: Any) -> int:
    return _follow_loop(states, world, key, first, goal, fates, ends)


@kernel
def _split(states: NDArray[Any], world: World, tree: Tree) -> None:
    _split_loop(states, world, tree)


class FlatClones(Clones):
    """Clones in the periodic `box` (width, height), or without one on a lattice that grows as they need it."""

    _follow_kernel, _split_kernel = _follow, _split

    def __init__(self, rule: Rule, start: Start, box: tuple[int, int] | None) -> None:
        words, rows = start.words.shape
        width, height = box or ((words + 4) * BITS, (rows // LANES + 8) * LANES)
        grid = blank_lattice(width, height, box is not None, start.words.shape)
        super().__init__(_STATE, World(grid, start, KernelRule.of(rule)))

    def _enlarge_world(self) -> None:
        old, start, rule = self._world
        words, tiles = old.width // BITS // 4 + 1, old.height // LANES // 4 + 1
        rows = tiles * LANES
        grid = blank_lattice(old.width + 2 * words * BITS, old.height + 2 * rows, False, start.words.shape)
        grid.cells[words:-words, rows:-rows] = old.cells
        self._world = World(grid, start, rule)
        for side, shift in (("left", words), ("right", words), ("bottom", tiles), ("top", tiles)):
            self._clone[side] += shift
