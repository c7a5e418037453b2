"""The rule for one tile of a flat clone: 512 cells at once, a bit to a cell."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.state import KernelRule
from antagon.engines.flat.tiles import ALL, BITS
from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.random import WEYL_STEP, Key, scramble
from antagon.engines.runtime.simd import Lanes, any_bit, bit_counts, broadcast, counting_from, load

_ZERO, _ONE, _LAST_BIT = np.uint64(0), np.uint64(1), np.uint64(BITS - 1)


@step
def lanes_where(numbers: Lanes, bits: int) -> Lanes:
    """All ones in the lanes whose number has all of `bits` (2^k − 1) set, and zero in the others."""
    return (((numbers & np.uint64(bits)) + _ONE) >> bit_counts(broadcast(np.uint64(bits)))) * ALL


@step
def count_parents(cells: NDArray[np.uint64], index: int, odd: bool, inside: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Which cells of a tile have one, two and three yellow parents: `lattice.parents`, for 512 cells at once."""
    stride = cells.shape[1]
    odd_rows = lanes_where(counting_from(_ZERO), 1)
    first = load(cells, index)
    if odd:
        second = (first >> _ONE) | (load(cells, index + stride) << _LAST_BIT)
        straight = load(cells, index + 1)
        slanted = (straight >> _ONE) | (load(cells, index + 1 + stride) << _LAST_BIT)
        third = straight ^ ((straight ^ slanted) & odd_rows)
    else:
        second = (first << _ONE) | (load(cells, index - stride) >> _LAST_BIT)
        straight = load(cells, index - 1)
        slanted = (straight << _ONE) | (load(cells, index - 1 - stride) >> _LAST_BIT)
        third = slanted ^ ((straight ^ slanted) & odd_rows)
    one_or_three = (first ^ second ^ third) & inside
    two_or_three = ((first & second) | (third & (first | second))) & inside
    three = one_or_three & two_or_three
    return one_or_three ^ three, two_or_three ^ three, three


@step
def draw(one: Lanes, two: Lanes, rule: KernelRule, key: Key, place: int) -> Lanes:
    """The cells whose own 32-bit number is below their threshold, compared from the top bit until all are known."""
    yellow = _threshold_bit(one, two, rule, 32)
    unknown = (one | two) ^ yellow
    state = counting_from(np.uint64(place)) * (np.uint64(32) * WEYL_STEP) + key[0]
    depth = 0
    while depth < 32 and any_bit(unknown):
        for _ in range(8):  # a few needless rounds cost less than a mispredicted branch
            wanted = _threshold_bit(one, two, rule, 31 - depth)
            decided = unknown & (scramble(state, key[1]) ^ wanted)
            yellow |= decided & wanted
            unknown ^= decided
            state += WEYL_STEP
            depth += 1
    return yellow


@step
def _threshold_bit(one: Lanes, two: Lanes, rule: KernelRule, bit: int) -> Lanes:
    return (one & np.uint64(-(rule.threshold1 >> bit & 1))) | (two & np.uint64(-(rule.threshold2 >> bit & 1)))
