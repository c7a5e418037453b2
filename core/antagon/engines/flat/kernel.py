"""The rule on the triangular lattice, bit-sliced: a row of two strains, and a band of rows of any community.

A cell with mixed parents is decided by planes of random bits. The first plane j = 1 … 32 in which its bit is set
picks the j-th binary digit of its probability as its colour. That happens with probability 2^−j, so the cell is yellow
with exactly the probability that the digits spell, and about eleven planes decide a whole vector. Each word of each
generation has a little generator of its own for its planes, seeded by two words of the counter-based stream.
"""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.community import grow_community_row
from antagon.engines.flat.draws import ALWAYS_DRAWN_PLANES
from antagon.engines.flat.mutation import MutationTables, mutate_often, mutate_rarely
from antagon.engines.flat.rows import ALL, ZERO, Words, line_of, parents_at, strain_at, wrap_row
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import WEYL_STEP, Key, romu_step, scramble, subkey
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, any_bit, bit_counts, broadcast, counting_from, load, store, total

PLANES = 32
_VARIED = -1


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
    yellow = broadcast(ZERO)
    for plane in range(ALWAYS_DRAWN_PLANES):
        yellow = _choose(undecided, _digit(two_yellow, digits, plane), yellow)
        undecided &= bits ^ ALL
        bits, hidden = romu_step(bits, hidden)
    for plane in range(ALWAYS_DRAWN_PLANES, PLANES + 1):
        if not any_bit(undecided):
            break
        yellow = _choose(undecided, _digit(two_yellow, digits, plane), yellow)
        undecided &= bits ^ ALL
        bits, hidden = romu_step(bits, hidden)
    return yellow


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
    yellow_cells = mixed_triples = broadcast(ZERO)
    for word in range(0, len(in_row), LANES):
        real = load(in_row, word)
        a, b, c = parents_at(words, own + word, other + word, shifts)
        a &= real
        mixed = ((a ^ b) | (a ^ c)) & real
        yellow_cells += bit_counts(a)
        daughters = a & b & c
        if any_bit(mixed):
            mixed_triples += bit_counts(mixed)
            daughters |= _decide(mixed, _choose(a ^ b, c, a), digits, weyl, tweak)
        store(words, child + word, daughters)
        weyl += np.uint64(2 * LANES) * WEYL_STEP
    return yellow_cells, mixed_triples


@borrowing_step
def _count_strains(words: Words, start: int, in_row: Words, strains: int, counts: NDArray[np.int64], at: int) -> None:
    for strain in range(1, strains):
        cells = broadcast(ZERO)
        for word in range(0, len(in_row), LANES):
            cells += bit_counts(load(words, line_of(strain, start + word, in_row)) & load(in_row, word))
        counts[at, strain - 1] += total(cells)


@borrowing_step
def _copy_row(source: Words, start: int, target: Words, to: int, in_row: Words, strains: int) -> None:
    for strain in range(1, strains):
        for word in range(0, len(in_row), LANES):
            at = line_of(strain, word, in_row)
            store(target, to + at, load(source, start + at) & load(in_row, word))


@borrowing_step
def _weyl_points(offset: np.uint64, row: int, width: int) -> Lanes:
    """For the first vector of a row. Each word has two counters."""
    return offset + counting_from(row * ((width + 63) // 64)) * (np.uint64(2) * WEYL_STEP)


@kernel
def advance_band(
    source: Words,
    target: Words,
    scratch: Words,
    work: Words,
    in_row: Words,
    shape: tuple[int, int],
    band: tuple[int, int, int],
    generation: int,
    digits: Words,
    community: int | None,
    mutation: MutationTables | None,
    key: Key,
    counts: NDArray[np.int64],
) -> None:
    """Take the rows of one band through `len(counts)` generations, from `source` at `generation` into `target`.

    `band` is (first row, rows, halo). The halo rows on either side are updated too and then discarded, so that bands
    need not communicate: errors creep in from the edge by only one row every second generation. To `counts[i]` are
    added this band's cells of each strain from 1 on, and then its unlike pairs, in generation + i.

    `community` is the number of strains, or None for two. numba compiles a version without the code for what is None.
    """
    width, height = shape
    first_row, rows, halo = band
    strains = 2
    if community is not None:
        strains = community
    stride, held = (strains - 1) * (len(in_row) + LANES), rows + 2 * halo
    old, new = LANES, len(scratch) // 2 + LANES
    # Rows of one strain, whose daughters are already in place, are skipped.
    kinds, old_kinds, new_kinds = np.full(2 * held, _VARIED, np.int8), 0, held
    top_row = (first_row - halo) % height
    for slot in range(held):
        _copy_row(source, (top_row + slot) % height * stride + LANES, scratch, old + slot * stride, in_row, strains)
        wrap_row(scratch, old + slot * stride, in_row, strains, width)

    for elapsed in range(len(counts)):
        born = generation + elapsed + 1
        offset, tweak = subkey(key, born)
        mutation_key = subkey(subkey(key, 0), born)  # no generation 0 is born, so its substream is free
        upward = born % 2 == 1
        yellow_cells = unlike_pairs = broadcast(ZERO)
        row = top_row
        for slot in range(held):
            other_slot = (0 if slot == held - 1 else slot + 1) if upward else (held - 1 if slot == 0 else slot - 1)
            counted, child = halo <= slot < halo + rows, new + slot * stride
            kind = kinds[np.uint64(old_kinds + slot)]
            if kind == kinds[np.uint64(old_kinds + other_slot)] == kinds[np.uint64(new_kinds + slot)] != _VARIED:
                written = False
                if kind and counted:
                    counts[elapsed, kind - 1] += width
            else:
                starts, written = (old + slot * stride, old + other_slot * stride, child), True
                weyl, shifts = _weyl_points(offset, row, width), (upward, (row & 1 == 1) == upward)
                if community is None:
                    yellow, mixed = _grow_row(scratch, starts, in_row, shifts, digits, weyl, tweak)
                    # Every neighbouring pair is a side of exactly one parent triple, and a mixed one has two unlike.
                    unlike = mixed + mixed
                    if counted:
                        yellow_cells += yellow
                else:
                    unlike = grow_community_row(scratch, starts, in_row, shifts, strains, digits, weyl, tweak, work)
                    if counted:
                        _count_strains(scratch, starts[0], in_row, strains, counts, elapsed)
                if counted:
                    unlike_pairs += unlike
                # With no mixed triple, a row and its daughters are all of one strain.
                kinds[np.uint64(new_kinds + slot)] = (
                    _VARIED if any_bit(unlike) else strain_at(scratch, child, in_row, strains, 0)
                )
            if mutation is not None:
                if len(mutation.gaps):
                    mutated = mutate_rarely(scratch, child, in_row, mutation, mutation_key, row)
                else:
                    weyl = _weyl_points(mutation_key[0], row, width)
                    mutated = mutate_often(scratch, child, in_row, strains, mutation, weyl, mutation_key[1], work)
                if mutated:
                    kinds[np.uint64(new_kinds + slot)], written = _VARIED, True
            if written:
                wrap_row(scratch, child, in_row, strains, width)
            row = 0 if row == height - 1 else row + 1
        counts[elapsed, 0] += total(yellow_cells)
        counts[elapsed, strains - 1] += total(unlike_pairs)
        old_kinds, new_kinds = new_kinds, old_kinds
        old, new = new, old

    for slot in range(rows):
        _copy_row(scratch, old + (halo + slot) * stride, target, (first_row + slot) * stride + LANES, in_row, strains)
