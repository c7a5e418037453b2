"""Rows of the monolayer as bits: 64 cells a word and 512 a vector.

A row is a line of bits for each strain from 1 on, and a cell that is set in none is of strain 0. Each line has a vector
of padding before it, then its cells from the lowest bit up. While a row is being worked, the bit before its first cell
and the bit after its last repeat the cells across the periodic edge, so that neighbours are plain shifts.
"""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, load

Words = NDArray[np.uint64]

ZERO, ONE, TOP = np.uint64(0), np.uint64(1), np.uint64(63)
ALL = ~ZERO


@borrowing_step
def line_of(strain: int, start: int, in_row: Words) -> int:
    """Where a strain's bits begin, in the row at `start`. `in_row` masks the real cells of a line."""
    return start + (strain - 1) * (len(in_row) + LANES)


@borrowing_step
def strain_at(words: Words, start: int, in_row: Words, strains: int, column: int) -> int:
    found = 0
    for strain in range(1, strains):
        word = words[np.uint64(line_of(strain, start, in_row) + (column >> 6))]
        found += strain * int(np.int64(word >> np.uint64(column & 63) & ONE))
    return found


@borrowing_step
def parents_at(words: Words, own: int, other: int, shifts: tuple[bool, bool]) -> tuple[Lanes, Lanes, Lanes]:
    """Two from the daughters' own row and one from the other. `shifts` is (rightward, the third is shifted too)."""
    rightward, other_is_shifted = shifts
    third = _beside(words, other, rightward) if other_is_shifted else load(words, other)
    return load(words, own), _beside(words, own, rightward), third


@borrowing_step
def _beside(words: Words, at: int, rightward: bool) -> Lanes:
    """The cells one column to the right, or to the left, of those at `at`."""
    if rightward:
        return (load(words, at) >> ONE) | (load(words, at + 1) << TOP)
    return (load(words, at) << ONE) | (load(words, at - 1) >> TOP)


@borrowing_step
def wrap_row(words: Words, start: int, in_row: Words, strains: int, width: int) -> None:
    last, beyond, six = np.uint64(width - 1), np.uint64(width), np.uint64(6)
    for strain in range(1, strains):
        first_word = np.uint64(line_of(strain, start, in_row))
        words[first_word - ONE] = words[first_word + (last >> six)] >> (last & TOP) << TOP
        kept = words[first_word + (beyond >> six)] & ((ONE << (beyond & TOP)) - ONE)
        words[first_word + (beyond >> six)] = kept | ((words[first_word] & ONE) << (beyond & TOP))
