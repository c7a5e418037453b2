"""The rule over a packing's table of parents."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.community_rule import Thresholds, draw_table, drawn_strain, mutated, mutation_key, mutation_table
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import WEYL_STEP, Key, random_below, random_word, scramble
from antagon.engines.runtime.simd import WORD_LANES, counting_from, pointer, prefetch, store
from antagon.model.rule import CERTAIN, Rule, mutates, strain_count, thresholds

_BLOCK = 64
_AHEAD = 256
_PARENTS_PER_CACHE_LINE = 16


def replay(cells: NDArray[np.uint8], parents: NDArray[np.int32], born: slice, rule: Rule, key: Key) -> None:
    """Colour the cells in `born`, in order. Cell i draws her strain with word i.

    Of two strains, she draws yellow if its top 32 bits are below her threshold.
    """
    if strain_count(rule) == 2 and not mutates(rule):
        _colour(cells, parents.reshape(-1), born.start, born.stop, thresholds(rule), key)
    else:
        _colour_community(
            cells, parents.reshape(-1), born.start, born.stop, draw_table(rule), mutation_table(rule), key
        )


def redraw(cells: NDArray[np.uint8], parents: NDArray[np.int32], first: int, rule: Rule, key: Key) -> NDArray[np.uint8]:
    """What the cells from `first` on drew before mutating. Their parents must be as they were at those births."""
    drawn = np.empty(len(cells) - first, np.uint8)
    _redraw(drawn, cells, parents, first, draw_table(rule), key)
    return drawn


@kernel
def _colour(
    cells: NDArray[np.uint8], parents: NDArray[np.int32], first: int, end: int, thresholds: tuple[int, int], key: Key
) -> None:
    # Gathering the parents' strains waits on the cache, so the next cells' random words are made meanwhile.
    limits, chances = np.array([0, thresholds[0], thresholds[1], CERTAIN], np.uint64), np.empty(WORD_LANES, np.uint64)
    weyl = key[0] + counting_from(np.uint64(first)) * WEYL_STEP
    words, last = scramble(weyl, key[1]), end - (end - first) % WORD_LANES
    for block in range(first, last, WORD_LANES):
        store(chances, 0, words >> np.uint64(32))
        weyl += np.uint64(WORD_LANES) * WEYL_STEP
        words = scramble(weyl, key[1])
        # The processor's own prefetching does not keep up with the table while it also gathers strains.
        for ahead in range(0, 3 * WORD_LANES, _PARENTS_PER_CACHE_LINE):
            prefetch(parents, 3 * (block + _AHEAD) + ahead)
        for lane in range(WORD_LANES):
            cells[np.uint64(block + lane)] = chances[lane] < limits[_yellow_parents(cells, parents, block + lane)]
    for cell in range(last, end):
        cells[cell] = random_below(key, cell, limits[_yellow_parents(cells, parents, cell)])


@borrowing_step
def _yellow_parents(cells: NDArray[np.uint8], parents: NDArray[np.int32], cell: int) -> np.uint64:
    own = pointer(parents)
    a, b, c = own[3 * cell], own[3 * cell + 1], own[3 * cell + 2]
    return np.uint64(cells[np.uint32(a)] + cells[np.uint32(b)] + cells[np.uint32(c)])


@kernel
def _colour_community(
    cells: NDArray[np.uint8],
    parents: NDArray[np.int32],
    first: int,
    end: int,
    draws: Thresholds,
    mutations: Thresholds,
    key: Key,
) -> None:
    # The random words need no parents, so they are made beforehand, in a loop that vectorises.
    words, mutation_words, own_key = np.empty(_BLOCK, np.uint64), np.empty(_BLOCK, np.uint64), mutation_key(key)
    for block in range(first, end, _BLOCK):
        count = min(_BLOCK, end - block)
        for ahead in range(3 * (block + _AHEAD), 3 * (block + _AHEAD + _BLOCK), _PARENTS_PER_CACHE_LINE):
            prefetch(parents, ahead)
        for i in range(count):
            words[i], mutation_words[i] = random_word(key, block + i), random_word(own_key, block + i)
        for i in range(count):
            cell = np.uint64(block + i)
            at = cell * np.uint64(3)
            a, b, c = parents[at], parents[at + np.uint64(1)], parents[at + np.uint64(2)]
            strain = drawn_strain(draws, cells[np.uint32(a)], cells[np.uint32(b)], cells[np.uint32(c)], words[i])
            cells[cell] = mutated(mutations, strain, mutation_words[i])


@kernel
def _redraw(
    drawn: NDArray[np.uint8],
    cells: NDArray[np.uint8],
    parents: NDArray[np.int32],
    first: int,
    draws: Thresholds,
    key: Key,
) -> None:
    for cell in range(first, len(cells)):
        a, b, c = parents[cell, 0], parents[cell, 1], parents[cell, 2]
        drawn[cell - first] = drawn_strain(draws, cells[a], cells[b], cells[c], random_word(key, cell))
