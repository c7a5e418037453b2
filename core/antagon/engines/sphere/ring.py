"""The state of a clone on a tumor.

Each unborn cell has a two-bit count of its yellow parents, its votes. The counts are in a ring buffer indexed by the
cell's address, with a bitmap of the words that are not zero. They are the clone's whole state.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import lowest_bit, prefetch, without_lowest_bit
from antagon.engines.sphere.children import LAST

PER_WORD = 32
PER_BLOCK = 64 * PER_WORD
_ONE = np.uint64(1)


class Ring(NamedTuple):
    votes: NDArray[np.uint64]
    occupied: NDArray[np.uint64]


@step
def vote_for_children(ring: Ring, lists: NDArray[np.uint32], cell: int, first_unborn: int) -> None:
    entry = np.uint32(0)
    while entry < LAST:
        entry = lists[np.uint64(cell)]
        child = np.int64(entry & ~LAST)
        if child >= first_unborn:
            prefetch(lists, child)
            vote(ring, child, 1)
        cell += 1


@step
def vote(ring: Ring, cell: Any, count: int) -> None:
    index = np.uint64(cell >> 5 & (len(ring.votes) - 1))
    ring.votes[index] += np.uint64(count << 2 * (cell & 31))
    ring.occupied[index >> np.uint64(6)] |= _ONE << (index & np.uint64(63))


@step
def erase(ring: Ring) -> None:
    for slot in range(len(ring.occupied)):
        while ring.occupied[slot]:
            ring.votes[slot * 64 + lowest_bit(ring.occupied[slot])] = 0
            ring.occupied[slot] = without_lowest_bit(ring.occupied[slot])


@step
def save(ring: Ring, words: NDArray[np.uint64]) -> int:
    """Write the number of words used, then (index, votes) for each word that is not zero."""
    used = 1
    for slot in range(len(ring.occupied)):
        occupied = ring.occupied[slot]
        while occupied:
            if used + 2 > len(words):
                return -1
            index = slot * 64 + lowest_bit(occupied)
            words[used], words[used + 1] = index, ring.votes[index]
            occupied = without_lowest_bit(occupied)
            used += 2
    if used > len(words):
        return -1
    words[0] = used
    return used


@step
def restore(ring: Ring, words: NDArray[np.uint64]) -> None:
    for place in range(1, np.int64(words[0]), 2):
        index = words[place]
        ring.votes[index] = words[place + 1]
        ring.occupied[index >> np.uint64(6)] |= _ONE << (index & np.uint64(63))
