"""The rule on the triangular lattice, bit-sliced: 64 cells a word and 512 a vector.

Storage is one array of words. Each row has a vector of padding before it, then its cells from the lowest bit up.
While a row is being worked, the bit before its first cell and the bit after its last repeat the cells across the
periodic edge, so that neighbours are plain shifts.

A cell with mixed parents is decided by planes of random bits. The first plane j = 1 … 32 in which its bit is set
picks the j-th binary digit of its probability as its colour. That happens with probability 2^−j, so the cell is yellow
with exactly the probability that the digits spell, and about eleven planes decide a whole vector.
"""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.compiler import kernel, step
from antagon.engines.lanes import LANES, Lanes, any_bit, bit_counts, counting_from, load, repeated, store, total
from antagon.engines.random import WEYL_STEP, Key, scramble, subkey

Words = NDArray[np.uint64]

PLANES = 32
# Asking whether any cell is still undecided costs a mispredicted branch, so these planes are drawn without asking.
_UNCHECKED_PLANES = 10

_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)
_ALL = ~_ZERO


@step
def _choose(condition: Lanes, if_set: Lanes, if_clear: Lanes) -> Lanes:
    return if_clear ^ (condition & (if_set ^ if_clear))


@step
def _decide(undecided: Lanes, two_yellow: Lanes, digits: Words, weyl: Lanes, tweak: np.uint64) -> Lanes:
    """Which of the `undecided` cells come out yellow. `digits[2 j]` and `digits[2 j + 1]` spell p1 and p2."""
    yellow = repeated(_ZERO)
    for plane in range(PLANES):
        if plane >= _UNCHECKED_PLANES and not any_bit(undecided):
            return yellow
        picked = undecided & scramble(weyl, tweak)
        yellow |= picked & _choose(two_yellow, digits[2 * plane + 1], digits[2 * plane])
        undecided ^= picked
        weyl += WEYL_STEP
    return yellow | (undecided & _choose(two_yellow, digits[2 * PLANES + 1], digits[2 * PLANES]))


@step
def _beside(words: Words, at: int, rightward: bool) -> Lanes:
    """The cells one column to the right, or to the left, of those at `at`."""
    if rightward:
        return (load(words, at) >> _ONE) | (load(words, at + 1) << _TOP)
    return (load(words, at) << _ONE) | (load(words, at - 1) >> _TOP)


@step
def _wrap_row(words: Words, start: int, width: int) -> None:
    last, beyond = np.uint64(width - 1), np.uint64(width)
    first_word, six = np.uint64(start), np.uint64(6)
    words[first_word - _ONE] = words[first_word + (last >> six)] >> (last & _TOP) << _TOP
    kept = words[first_word + (beyond >> six)] & ((_ONE << (beyond & _TOP)) - _ONE)
    words[first_word + (beyond >> six)] = kept | ((words[first_word] & _ONE) << (beyond & _TOP))


@kernel
def advance_band(
    source: Words,
    target: Words,
    scratch: Words,
    in_row: Words,
    shape: tuple[int, int],
    band: tuple[int, int, int],
    generation: int,
    digits: Words,
    key: Key,
    census: NDArray[np.int64],
) -> None:
    """Take the rows of one band through `len(census)` generations, from `source` at `generation` into `target`.

    `band` is (first row, rows, halo). The halo rows on either side are worked too and then thrown away: they go wrong
    by one row every second generation, and stand in for talking to the neighbouring bands. `in_row` masks the real
    cells of a row. `census[i]` gets the yellow cells and the mixed parent triples of generation + i in this band.
    """
    width, height = shape
    first_row, rows, halo = band
    stride, row_words, held = len(in_row) + LANES, (width + 63) // 64, rows + 2 * halo
    old, new = 0, len(scratch) // 2
    top_row = (first_row - halo) % height
    for slot in range(held):
        start = (top_row + slot) % height * stride + LANES
        for word in range(0, stride - LANES, LANES):
            store(scratch, slot * stride + LANES + word, load(source, start + word))
        _wrap_row(scratch, slot * stride + LANES, width)

    for elapsed in range(len(census)):
        born = generation + elapsed + 1
        offset, tweak = subkey(key, born)
        upward = born % 2 == 1
        yellow_cells = mixed_triples = repeated(_ZERO)
        row = top_row
        for slot in range(held):
            other_slot = (0 if slot == held - 1 else slot + 1) if upward else (held - 1 if slot == 0 else slot - 1)
            own, other = old + slot * stride + LANES, old + other_slot * stride + LANES
            child = new + slot * stride + LANES
            other_is_shifted = (row & 1 == 1) == upward
            counted = _ALL if halo <= slot < halo + rows else _ZERO
            weyl = offset + counting_from(row * row_words) * (np.uint64(PLANES) * WEYL_STEP)
            for word in range(0, stride - LANES, LANES):
                real = load(in_row, word)
                a, b = load(scratch, own + word) & real, _beside(scratch, own + word, upward)
                c = _beside(scratch, other + word, upward) if other_is_shifted else load(scratch, other + word)
                mixed = ((a ^ b) | (a ^ c)) & real
                yellow_cells += bit_counts(a & counted)
                daughters = a & b & c
                if any_bit(mixed):
                    mixed_triples += bit_counts(mixed & counted)
                    daughters |= _decide(mixed, _choose(a ^ b, c, a), digits, weyl, tweak)
                store(scratch, child + word, daughters)
                weyl += np.uint64(LANES * PLANES) * WEYL_STEP
            _wrap_row(scratch, child, width)
            row = 0 if row == height - 1 else row + 1
        census[elapsed, 0], census[elapsed, 1] = total(yellow_cells), total(mixed_triples)
        old, new = new, old

    for slot in range(rows):
        for word in range(0, stride - LANES, LANES):
            cells = load(scratch, old + (halo + slot) * stride + LANES + word) & load(in_row, word)
            store(target, (first_row + slot) * stride + LANES + word, cells)
