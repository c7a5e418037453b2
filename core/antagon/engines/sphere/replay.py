"""The rule over a packing's table of parents."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_word
from antagon.engines.runtime.simd import prefetch
from antagon.model.rule import Rule, thresholds

_BLOCK = 64
_AHEAD = 256
_PARENTS_PER_CACHE_LINE = 16


def replay(cells: NDArray[np.uint8], parents: NDArray[np.int32], born: slice, rule: Rule, key: Key) -> None:
    """Colour the cells in `born`, in order. Cell i is yellow if the top 32 bits of word i are below its threshold."""
    _colour(cells, parents.reshape(-1), born.start, born.stop, thresholds(rule), key)


@kernel
def _colour(
    cells: NDArray[np.uint8], parents: NDArray[np.int32], first: int, end: int, thresholds: tuple[int, int], key: Key
) -> None:
    # Bit k of a cell's lookup table is its colour if it has k yellow parents. The tables need no parents, so they
    # vectorise, and what remains is three loads and a shift with no branch.
    tables = np.empty(_BLOCK, np.uint8)
    for block in range(first, end, _BLOCK):
        count = np.uint64(min(_BLOCK, end - block))
        start, one, two = np.uint64(block), np.uint64(thresholds[0]), np.uint64(thresholds[1])
        # The processor's own prefetching does not keep up with the table while it also gathers strains.
        for ahead in range(3 * (block + _AHEAD), 3 * (block + _AHEAD + _BLOCK), _PARENTS_PER_CACHE_LINE):
            prefetch(parents, ahead)
        for i in range(count):
            chance = random_word(key, start + np.uint64(i)) >> np.uint64(32)
            tables[i] = 8 | (chance < two) << 2 | (chance < one) << 1
        for i in range(count):
            cell = start + np.uint64(i)
            at = cell * np.uint64(3)
            a, b, c = parents[at], parents[at + np.uint64(1)], parents[at + np.uint64(2)]
            cells[cell] = tables[i] >> (cells[np.uint32(a)] + cells[np.uint32(b)] + cells[np.uint32(c)]) & 1
