"""Chooses among slots in proportion to their integer weights, from a tree of sums.

The tree is one array. It begins with the weights, and each later level holds the sums of 16 entries of the one before.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import step

_BRANCHES = 16


class Weights(NamedTuple):
    sums: Any
    starts: Any
    """Where each level begins. The last is the total alone."""
    depth: int
    """The number of that last level."""


def level_starts(slots: int) -> NDArray[np.int64]:
    starts = [0]
    while slots > 1:
        slots = -(-slots // _BRANCHES)
        starts.append(starts[-1] + slots * _BRANCHES)
    return np.array(starts, np.int64)


@step
def add_weight(weights: Weights, slot: int, change: int) -> None:
    for level in range(weights.depth + 1):
        weights.sums[weights.starts[level] + (slot >> 4 * level)] += change


@step
def chosen_slot(weights: Weights, word: Any) -> int:
    """The first slot at which the running sum passes a random share of the total."""
    total = weights.sums[weights.starts[weights.depth]]
    left = min(np.int64(np.float64(word >> np.uint64(11)) * 2.0**-53 * np.float64(total)), total - 1)
    slot = 0
    for level in range(weights.depth - 1, -1, -1):
        slot *= _BRANCHES
        first, running, passed = weights.starts[level] + slot, 0, 0
        for branch in range(_BRANCHES):
            running += weights.sums[first + branch]
            passed = running if running <= left else passed
            slot += running <= left
        left -= passed
    return slot
