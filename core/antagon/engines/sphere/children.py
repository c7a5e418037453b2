"""The packing's parent table inverted, so that a clone can be followed forward from cell to cell."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.pages import release_pages
from antagon.engines.runtime.threads import KernelPool, Result
from antagon.progress import Progress, silent

LAST = np.uint32(1 << 31)
"""Marks the last child in a list. Alone, it is the list of a childless cell."""

_CELLS_PER_CALL = 1_000_000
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


def find_children(parents: NDArray[np.int32], threads: int | None = None, progress: Progress = silent) -> Children:
    count = len(parents)
    # A parent touches its child, and a shell one diameter thick holds about 5 count^(2/3) cells. So batches of this
    # size share no parent unless they adjoin, and every second one can run at once.
    size = max(_CELLS_PER_CALL, round(8 * count ** (2 / 3)))
    batches = [(start, min(start + size, count)) for start in range(0, count, size)]
    unlisted = np.zeros(count, np.uint8)
    addresses = np.zeros(count + 1, np.uint32)

    with KernelPool(threads) as pool:

        def sweep(stage: int, work: Callable[[int, int], Result]) -> list[Result]:
            results: list[Result] = []
            for apart in (batches[::2], batches[1::2]):
                for first in range(0, len(apart), pool.size):
                    progress(_TASK, stage * len(batches) + len(results), 3 * len(batches))
                    results += pool.map(lambda batch: work(*batch), apart[first : first + pool.size])
                    release_pages(parents)
            return results

        sweep(0, lambda start, stop: _count(parents, start, stop, unlisted))
        for start, stop in batches:
            progress(_TASK, len(batches), 3 * len(batches))
            _assign_addresses(unlisted, start, stop, addresses)
        lists = np.empty(addresses[-1], np.uint32)
        sweep(1, lambda start, stop: lists[addresses[start] : addresses[stop]].fill(LAST))
        reaches = sweep(2, lambda start, stop: _fill(parents, start, stop, unlisted, addresses, lists))
    return Children(lists, addresses, max(reaches))


@kernel
def _count(parents: NDArray[np.int32], start: int, stop: int, counts: NDArray[np.uint8]) -> None:
    for cell in range(start, stop):
        if parents[cell, 0] >= 0:
            for which in range(3):
                counts[np.uint32(parents[cell, which])] += 1


@kernel
def _assign_addresses(counts: NDArray[np.uint8], start: int, stop: int, addresses: NDArray[np.uint32]) -> None:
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
        if parents[cell, 0] >= 0:
            reach = max(reach, int(np.int64(address) - np.int64(addresses[parents[cell, 0]])))
            for which in range(3):
                parent = np.uint32(parents[cell, which])
                left = np.uint32(unlisted[parent])
                unlisted[parent] = left - 1
                lists[np.uint32(addresses[parent + 1] - left)] = address | (LAST if left == 1 else np.uint32(0))
    return reach
