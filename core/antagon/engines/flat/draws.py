"""One draw for a vector of cells, which can then be held against any number of probabilities.

A cell's draw is the first plane of random bits, j = 1 … 64, in which its bit is set. That is j with probability 2^−j,
so the j-th binary digit of a probability is 1 with just that probability.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from antagon.engines.flat.rows import ALL, ZERO, Words
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import WEYL_STEP, romu_step, scramble
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, any_bit, broadcast, load, store

ALWAYS_DRAWN_PLANES = 12
"""Testing whether any cell is still undecided costs a mispredicted branch, so this many planes are always drawn."""

_PLANES = 64
_DIGITS = _PLANES + 1  # the last is for cells that no plane decides, and is set for probability 1 alone
DRAW_WORDS = _DIGITS * LANES

NEXT_DRAW = np.uint64((int(WEYL_STEP) << 48) % 2**64)
"""Added to a point of the Weyl sequence, it moves the counter on by 2^48, past all the words of a lattice."""


def digit_masks(chances: Iterable[float | Fraction]) -> Words:
    """Each binary digit of each probability, as a word of zeros or of ones."""
    limits = [max(round(chance * 2**_PLANES), 0) for chance in chances]
    spelled = [2 * limit if limit < 2**_PLANES else 2**_DIGITS - 1 for limit in limits]
    masks = [-(number >> (_PLANES - plane) & 1) for number in spelled for plane in range(_DIGITS)]
    return np.array(masks, np.int64).view(np.uint64)


@borrowing_step
def weyl_points(offset: np.uint64, numbers: Lanes) -> Lanes:
    """Where the words of these numbers lie in the Weyl sequence. Each has two counters."""
    return offset + numbers * (np.uint64(2) * WEYL_STEP)


@borrowing_step
def draw(cells: Lanes, weyl: Lanes, tweak: np.uint64, work: Words, at: int) -> tuple[int, int]:
    """Sort `cells` by their draw, a vector for each j, into `work` from `at`. Returns `at` and how many vectors."""
    bits, hidden = scramble(weyl, tweak), scramble(weyl + WEYL_STEP, tweak)
    for plane in range(_PLANES):
        if plane >= ALWAYS_DRAWN_PLANES and not any_bit(cells):
            return at, plane
        store(work, at + plane * LANES, cells & bits)
        cells &= bits ^ ALL
        bits, hidden = romu_step(bits, hidden)
    store(work, at + _PLANES * LANES, cells)
    return at, _DIGITS


@borrowing_step
def successes(work: Words, drawn: tuple[int, int], masks: Words, chance: int) -> Lanes:
    """The drawn cells that succeed, at the probability of this index among `digit_masks`."""
    at, planes = drawn
    found = broadcast(ZERO)
    for plane in range(ALWAYS_DRAWN_PLANES):  # apart, so that it is unrolled
        found |= load(work, at + plane * LANES) & masks[np.uint64(chance * _DIGITS + plane)]
    for plane in range(ALWAYS_DRAWN_PLANES, planes):
        found |= load(work, at + plane * LANES) & masks[np.uint64(chance * _DIGITS + plane)]
    return found
