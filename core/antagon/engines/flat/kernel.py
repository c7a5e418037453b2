"""Generations of a band of rows of the triangular lattice, for any community."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.community import grow_community_row
from antagon.engines.flat.draws import weyl_points
from antagon.engines.flat.mutation import MutationTables, mutate_often, mutate_rarely
from antagon.engines.flat.pair import (
    BATCH_WORDS,
    FEW_PLANES,
    MANY_PLANES,
    decide_gathered,
    gather_row,
    grow_row,
    prepare_work,
)
from antagon.engines.flat.rows import ZERO, Words, line_of, strain_at, wrap_row
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import Key, subkey
from antagon.engines.runtime.simd import (
    HAS_AVX512,
    Lanes,
    any_bit,
    bit_counts,
    broadcast,
    counting_from,
    load,
    store,
    total,
)
from antagon.engines.runtime.simd import WORD_LANES as LANES

_VARIED = -1
_CROWDED = 0.3 if HAS_AVX512 else 0.85
"""Above this share of words with a border, gathering them costs more than it saves."""
_TANGLED = 0.4
"""Above so many unlike pairs for each cell, a vector has a hundred mixed cells and needs more planes."""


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
def _first_number(row: int, width: int) -> int:
    """The words of a lattice are numbered row by row, without their padding."""
    return row * ((width + 63) >> 6)


@borrowing_step
def _row_points(offset: np.uint64, row: int, width: int) -> Lanes:
    """For the first vector of a row."""
    return weyl_points(offset, counting_from(_first_number(row, width)))


@borrowing_step
def _wrapped(row: int, height: int) -> int:
    """`row % height`, without the division."""
    while row >= height:
        row -= height
    return row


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
    `digits` spell the rule's probabilities, as `digit_changes` or `community_masks` gives them.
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
    is_written = np.empty(held, np.bool_)
    top_row = (first_row - halo) % height
    for slot in range(held):
        _copy_row(source, (top_row + slot) % height * stride + LANES, scratch, old + slot * stride, in_row, strains)
        wrap_row(scratch, old + slot * stride, in_row, strains, width)

    # Two strains have two ways that give the same cells. The rows just worked choose the quicker for the next.
    is_crowded, planes, whole_words = False, MANY_PLANES, width // (64 * LANES) * LANES
    for elapsed in range(len(counts)):
        born = generation + elapsed + 1
        colour_key, mutation_key = subkey(key, born), subkey(subkey(key, 0), born)  # no generation 0 is ever born
        upward = born % 2 == 1
        spent = max(halo - (len(counts) - elapsed) // 2, 0)  # halo rows that can no longer reach the band
        yellow_cells = unlike_pairs = broadcast(ZERO)
        first = spent
        while first < held - spent:
            # A batch of rows lies wholly in the band, whose cells are counted, or wholly in a halo.
            counted = halo <= first < halo + rows
            end = min(
                first + BATCH_WORDS // len(in_row), halo if first < halo else halo + rows if counted else held - spent
            )
            yellow = unlike = broadcast(ZERO)
            worked = mixed_words = 0
            if community is None:
                prepare_work(work)  # mutation uses the same space
            for slot in range(first, end):
                other_slot = (0 if slot == held - 1 else slot + 1) if upward else (held - 1 if slot == 0 else slot - 1)
                kind = kinds[np.uint64(old_kinds + slot)]
                if kind == kinds[np.uint64(old_kinds + other_slot)] == kinds[np.uint64(new_kinds + slot)] != _VARIED:
                    is_written[np.uint64(slot)] = False
                    if kind and counted:
                        counts[elapsed, kind - 1] += width
                    continue
                row, child = _wrapped(top_row + slot, height), new + slot * stride
                starts, shifts = (
                    (old + slot * stride, old + other_slot * stride, child),
                    (upward, (row & 1 == 1) == upward),
                )
                if community is None:
                    if is_crowded:
                        weyl = _row_points(colour_key[0], row, width)
                        cells, mixed, found = grow_row(
                            scratch, starts, in_row, shifts, digits, weyl, colour_key[1], planes, work
                        )
                        unlike += mixed
                    else:
                        cells, found = gather_row(
                            scratch, starts, in_row, shifts, _first_number(row, width), whole_words, work, mixed_words
                        )
                    yellow, mixed_words, is_mixed = yellow + cells, mixed_words + found, found > 0
                else:
                    weyl = _row_points(colour_key[0], row, width)
                    mixed = grow_community_row(
                        scratch, starts, in_row, shifts, strains, digits, weyl, colour_key[1], work
                    )
                    unlike, is_mixed = unlike + mixed, any_bit(mixed)
                    if counted:
                        _count_strains(scratch, starts[0], in_row, strains, counts, elapsed)
                # With no mixed triple, a row and its daughters are all of one strain.
                kinds[np.uint64(new_kinds + slot)] = (
                    _VARIED if is_mixed else strain_at(scratch, child, in_row, strains, 0)
                )
                is_written[np.uint64(slot)], worked = True, worked + len(in_row)
            if community is None:
                if mixed_words and not is_crowded:
                    unlike = decide_gathered(scratch, work, mixed_words, digits, colour_key)
                # Every neighbouring pair is a side of exactly one parent triple, and a mixed one has two unlike.
                unlike, is_crowded = unlike + unlike, mixed_words > _CROWDED * worked
            if counted:
                yellow_cells, unlike_pairs = yellow_cells + yellow, unlike_pairs + unlike

            for slot in range(first, end):
                child, has_changed = new + slot * stride, is_written[np.uint64(slot)]
                if mutation is not None:
                    row = _wrapped(top_row + slot, height)
                    if len(mutation.gaps):
                        mutated = mutate_rarely(scratch, child, in_row, mutation, mutation_key, row)
                    else:
                        weyl = _row_points(mutation_key[0], row, width)
                        mutated = mutate_often(scratch, child, in_row, strains, mutation, weyl, mutation_key[1], work)
                    if mutated:
                        kinds[np.uint64(new_kinds + slot)], has_changed = _VARIED, True
                if has_changed:
                    wrap_row(scratch, child, in_row, strains, width)
            first = end
        counts[elapsed, 0] += total(yellow_cells)
        counts[elapsed, strains - 1] += total(unlike_pairs)
        planes = MANY_PLANES if total(unlike_pairs) > _TANGLED * rows * width else FEW_PLANES
        old_kinds, new_kinds = new_kinds, old_kinds
        old, new = new, old

    for slot in range(rows):
        _copy_row(scratch, old + (halo + slot) * stride, target, (first_row + slot) * stride + LANES, in_row, strains)
