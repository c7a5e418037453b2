"""The packing's parent table turned round, so that a clone can be followed forward from cell to cell."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.compiler import kernel
from antagon.progress import Progress, silent

LAST = np.uint32(1 << 31)
"""Marks the last child in a list. Alone, it is the list of a childless cell."""

_CELLS_PER_CALL = 2_000_000
_TASK = "Listing each cell's children"


class Children(NamedTuple):
    """Every cell's list of children, end to end in order of birth.

    A cell is named by the address of its own list. Addresses keep the order of birth, and save a cache miss per cell.
    """

    lists: NDArray[np.uint32]
    addresses: NDArray[np.uint32]
    """By cell index, with the length of `lists` at the end."""
    reach: int
    """No child's address is further than this beyond its parent's."""


def find_children(parents: NDArray[np.int32], progress: Progress = silent) -> Children:
    count = len(parents)
    batches = [(start, min(start + _CELLS_PER_CALL, count)) for start in range(0, count, _CELLS_PER_CALL)]
    unlisted = np.zeros(count, np.uint8)
    addresses = np.zeros(count + 1, np.uint32)
    for start, stop in batches:
        progress(_TASK, start, 3 * count)
        _count(parents, start, stop, unlisted)
    for start, stop in batches:
        progress(_TASK, count + start, 3 * count)
        _allot(unlisted, start, stop, addresses)
    lists = np.empty(addresses[-1], np.uint32)
    reach = 0
    for start, stop in batches:
        progress(_TASK, 2 * count + start, 3 * count)
        reach = max(reach, _fill(parents, start, stop, unlisted, addresses, lists))
    return Children(lists, addresses, reach)


@kernel
def _count(parents: NDArray[np.int32], start: int, stop: int, counts: NDArray[np.uint8]) -> None:
    for cell in range(start, stop):
        if parents[cell, 0] >= 0:
            for which in range(3):
                counts[np.uint32(parents[cell, which])] += 1


@kernel
def _allot(counts: NDArray[np.uint8], start: int, stop: int, addresses: NDArray[np.uint32]) -> None:
    address = np.int64(addresses[start])
    for cell in range(start, stop):
        address += np.int64(counts[cell]) + (counts[cell] == 0)
        addresses[cell + 1] = address


@kernel
def _fill(
    parents: NDArray[np.int32],
    start: int,
    stop: int,
    unlisted: NDArray[np.uint8],
    addresses: NDArray[np.uint32],
    lists: NDArray[np.uint32],
) -> int:
    """Enter these cells in their parents' lists, and return the longest step from a parent to one of them."""
    reach = 0
    for cell in range(start, stop):
        address = addresses[cell]
        lists[address] = LAST
        if parents[cell, 0] >= 0:
            reach = max(reach, int(np.int64(address) - np.int64(addresses[parents[cell, 0]])))
            for which in range(3):
                parent = np.uint32(parents[cell, which])
                left = np.uint32(unlisted[parent])
                unlisted[parent] = left - 1
                lists[np.uint32(addresses[parent + 1] - left)] = address | (LAST if left == 1 else np.uint32(0))
    return reach
