"""The rule on the triangular lattice, bit-sliced: 64 cells a word and 512 a vector.

Storage is one array of words. Each row has a vector of padding before it, then its cells from the lowest bit up.
While a row is being worked, the bit before its first cell and the bit after its last repeat the cells across the
periodic edge, so that neighbours are plain shifts.

A cell with mixed parents is decided by planes of random bits. The first plane j = 1 … 32 in which its bit is set
picks the j-th binary digit of its probability as its colour. That happens with probability 2^−j, so the cell is yellow
with exactly the probability that the digits spell, and about eleven planes decide a whole vector. Each word of each
generation has a little generator of its own for its planes, seeded by two words of the counter-based stream.
"""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import WEYL_STEP, Key, romu_step, scramble, subkey
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, any_bit, bit_counts, broadcast, counting_from, load, store, total

Words = NDArray[np.uint64]

PLANES = 32
# Testing whether any cell is still undecided costs a mispredicted branch, so this many planes are always drawn.
_ALWAYS_DRAWN_PLANES = 12

_ZERO, _ONE, _TOP = np.uint64(0), np.uint64(1), np.uint64(63)
_ALL = ~_ZERO
_VARIED = 2


@borrowing_step
def _choose(condition: Lanes, if_set: Lanes, if_clear: Lanes) -> Lanes:
    return if_clear ^ (condition & (if_set ^ if_clear))


@borrowing_step
def _digit(two_yellow: Lanes, digits: Words, plane: int) -> Lanes:
    """Each cell's binary digit of its probability. `digits[2 j]` is p1's, and `digits[2 j + 1]` is p1's XOR p2's."""
    return (two_yellow & digits[2 * plane + 1]) ^ digits[2 * plane]


@borrowing_step
def _decide(undecided: Lanes, two_yellow: Lanes, digits: Words, weyl: Lanes, tweak: np.uint64) -> Lanes:
    """Which of the `undecided` cells come out yellow."""
    bits, hidden = scramble(weyl, tweak), scramble(weyl + WEYL_STEP, tweak)
    # Undecided cells take each plane's digit, and keep it for good if their random bit in that plane is set.
    yellow = broadcast(_ZERO)
    for plane in range(_ALWAYS_DRAWN_PLANES):
        yellow = _choose(undecided, _digit(two_yellow, digits, plane), yellow)
        undecided &= bits ^ _ALL
        bits, hidden = romu_step(bits, hidden)
    for plane in range(_ALWAYS_DRAWN_PLANES, PLANES + 1):
        if not any_bit(undecided):
            break
        yellow = _choose(undecided, _digit(two_yellow, digits, plane), yellow)
        undecided &= bits ^ _ALL
        bits, hidden = romu_step(bits, hidden)
    return yellow


@borrowing_step
def _beside(words: Words, at: int, rightward: bool) -> Lanes:
    """The cells one column to the right, or to the left, of those at `at`."""
    if rightward:
        return (load(words, at) >> _ONE) | (load(words, at + 1) << _TOP)
    return (load(words, at) << _ONE) | (load(words, at - 1) >> _TOP)


@borrowing_step
def _wrap_row(words: Words, start: int, width: int) -> None:
    last, beyond = np.uint64(width - 1), np.uint64(width)
    first_word, six = np.uint64(start), np.uint64(6)
    words[first_word - _ONE] = words[first_word + (last >> six)] >> (last & _TOP) << _TOP
    kept = words[first_word + (beyond >> six)] & ((_ONE << (beyond & _TOP)) - _ONE)
    words[first_word + (beyond >> six)] = kept | ((words[first_word] & _ONE) << (beyond & _TOP))


@borrowing_step
def _grow_row(
    words: Words,
    starts: tuple[int, int, int],
    in_row: Words,
    shifts: tuple[bool, bool],
    digits: Words,
    weyl: Lanes,
    tweak: np.uint64,
) -> tuple[Lanes, Lanes]:
    """Write the row's daughters. Returns the parent row's yellow cells and mixed triples, counted by lane."""
    own, other, child = starts
    upward, other_is_shifted = shifts
    yellow_cells = mixed_triples = broadcast(_ZERO)
    for word in range(0, len(in_row), LANES):
        real = load(in_row, word)
        a, b = load(words, own + word) & real, _beside(words, own + word, upward)
        c = _beside(words, other + word, upward) if other_is_shifted else load(words, other + word)
        mixed = ((a ^ b) | (a ^ c)) & real
        yellow_cells += bit_counts(a)
        daughters = a & b & c
        if any_bit(mixed):
            mixed_triples += bit_counts(mixed)
            daughters |= _decide(mixed, _choose(a ^ b, c, a), digits, weyl, tweak)
        store(words, child + word, daughters)
        weyl += np.uint64(2 * LANES) * WEYL_STEP
    return yellow_cells, mixed_triples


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
    counts: NDArray[np.int64],
) -> None:
    """Take the rows of one band through `len(counts)` generations, from `source` at `generation` into `target`.

    `band` is (first row, rows, halo). The halo rows on either side are updated too and then discarded, so that bands
    need not communicate: errors creep in from the edge by only one row every second generation. `in_row` masks the
    real cells of a row. `counts[i]` gets this band's yellow cells and mixed parent triples in generation + i.
    """
    width, height = shape
    first_row, rows, halo = band
    stride, row_words, held = len(in_row) + LANES, (width + 63) // 64, rows + 2 * halo
    old, new = 0, len(scratch) // 2
    # Rows of one strain, 0 or 1, whose daughters are already in place, are skipped.
    kinds, old_kinds, new_kinds = np.full(2 * held, _VARIED, np.int8), 0, held
    top_row = (first_row - halo) % height
    for slot in range(held):
        start = (top_row + slot) % height * stride + LANES
        for word in range(0, stride - LANES, LANES):
            store(scratch, slot * stride + LANES + word, load(source, start + word))
        _wrap_row(scratch, slot * stride + LANES, width)

    for elapsed in range(len(counts)):
        born = generation + elapsed + 1
        offset, tweak = subkey(key, born)
        upward = born % 2 == 1
        yellow_cells = mixed_triples = broadcast(_ZERO)
        skipped_yellow, row = 0, top_row
        for slot in range(held):
            other_slot = (0 if slot == held - 1 else slot + 1) if upward else (held - 1 if slot == 0 else slot - 1)
            counted = halo <= slot < halo + rows
            kind = kinds[np.uint64(old_kinds + slot)]
            if kind == kinds[np.uint64(old_kinds + other_slot)] == kinds[np.uint64(new_kinds + slot)] != _VARIED:
                skipped_yellow += kind * counted
            else:
                starts = old + slot * stride + LANES, old + other_slot * stride + LANES, new + slot * stride + LANES
                weyl = offset + counting_from(row * row_words) * (np.uint64(2) * WEYL_STEP)
                shifts = upward, (row & 1 == 1) == upward
                yellow, mixed = _grow_row(scratch, starts, in_row, shifts, digits, weyl, tweak)
                _wrap_row(scratch, starts[2], width)
                # With no mixed triple, a row and its daughters are all of one strain.
                kinds[np.uint64(new_kinds + slot)] = _VARIED if any_bit(mixed) else int(any_bit(yellow))
                if counted:
                    yellow_cells, mixed_triples = yellow_cells + yellow, mixed_triples + mixed
            row = 0 if row == height - 1 else row + 1
        counts[elapsed, 0], counts[elapsed, 1] = total(yellow_cells) + skipped_yellow * width, total(mixed_triples)
        old_kinds, new_kinds = new_kinds, old_kinds
        old, new = new, old

    for slot in range(rows):
        for word in range(0, stride - LANES, LANES):
            cells = load(scratch, old + (halo + slot) * stride + LANES + word) & load(in_row, word)
            store(target, (first_row + slot) * stride + LANES + word, cells)
