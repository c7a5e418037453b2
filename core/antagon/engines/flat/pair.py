"""The rule for two strains, bit-sliced.

A cell with mixed parents is decided by planes of random bits. The first plane j = 1 … 32 in which its bit is set
picks the j-th binary digit of its probability as its colour. That happens with probability 2^−j, so the cell is yellow
with exactly the probability that the digits spell. Each word of each generation has a little generator of its own for
its planes, seeded by two words of the counter-based stream.

So words may be decided in any order and company. Where most of a row's words have a border, they are decided where they
lie. Elsewhere those that have one are gathered, from many rows, into full vectors.
"""

from functools import lru_cache

import numpy as np

from antagon.engines.flat.draws import weyl_points
from antagon.engines.flat.rows import ALL, ZERO, Words, parents_at
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import WEYL_STEP, Key, romu_step, scramble
from antagon.engines.runtime.simd import (
    HAS_AVX512,
    Lanes,
    any_bit,
    bit_count,
    bit_counts,
    broadcast,
    load,
    lowest_bit,
    nonzero_lanes,
    pointer,
    store,
    without_lowest_bit,
)
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.model.limits import MAX_SIDE
from antagon.model.rule import CERTAIN, Rule, thresholds

State = tuple[Lanes, Lanes, Lanes, Lanes]
"""The yellow daughters so far, the undecided ones, and the generator's two words."""

BATCH_WORDS = MAX_SIDE // 64
"""The most that can be gathered before they are decided: a row of the widest lattice."""

_PLANES = 32
# Asking whether any cell is still undecided costs a mispredicted branch, so the planes that are likely to be needed
# are drawn without asking. A vector of n mixed cells needs about log2(n) + 1. With AVX-512 a plane is so cheap that
# it pays to draw two more.
FEW_PLANES, MANY_PLANES = (10, 12) if HAS_AVX512 else (8, 10)

# The working space. First four vectors: no cell, all, those with two yellow parents, and the others. Then the cells
# with mixed parents in a stretch of a row. Then, for each gathered word, those cells, the ones with two yellow parents,
# and its address.
_NONE, _EVERY, _IF_TWO, _IF_ONE, _ROW_MIXED = range(0, 5 * LANES, LANES)
_STRETCH = 64
_MIXED, _TWO, _ADDRESS, WORK_WORDS = (_ROW_MIXED + _STRETCH + part * (BATCH_WORDS + 3 * LANES) for part in range(4))
_HALF = np.uint64(32)
"""An address has the word's place in the band in its upper half, and its number in the lattice in the lower."""
_LOWER_HALF, _NEXT_ADDRESS = np.uint64(2**32 - 1), np.uint64(2**32 + 1)


@lru_cache(maxsize=16)
def digit_changes(rule: Rule) -> Words:
    """For each binary digit, the place of the vector of cells in whose probability it differs from the digit before.

    An extra last digit is set for probability 1.
    """
    spelled = [(2 * CERTAIN - 1) if threshold == CERTAIN else 2 * threshold for threshold in thresholds(rule)]
    one, two = ([(number ^ number >> 1) >> (_PLANES - plane) & 1 for plane in range(_PLANES + 1)] for number in spelled)
    return np.array([[_NONE, _IF_TWO], [_IF_ONE, _EVERY]], np.uint64)[one, two]


@borrowing_step
def _choose(condition: Lanes, if_set: Lanes, if_clear: Lanes) -> Lanes:
    return if_clear ^ (condition & (if_set ^ if_clear))


@borrowing_step
def _draw_plane(state: State, changes: Words, plane: int, work: Words) -> State:
    """A cell whose random bit is set keeps her digit. The others go on to the next one."""
    yellow, undecided, bits, hidden = state
    undecided &= bits ^ ALL
    bits, hidden = romu_step(bits, hidden)
    return yellow ^ (undecided & load(work, changes[np.uint64(plane + 1)])), undecided, bits, hidden


@borrowing_step
def _draw_four(state: State, changes: Words, plane: int, work: Words) -> State:
    """Written out, since LLVM finds a loop of these too long to unroll."""
    state = _draw_plane(_draw_plane(state, changes, plane, work), changes, plane + 1, work)
    return _draw_plane(_draw_plane(state, changes, plane + 2, work), changes, plane + 3, work)


@borrowing_step
def _decide(mixed: Lanes, two: Lanes, changes: Words, weyl: Lanes, tweak: np.uint64, planes: int, work: Words) -> Lanes:
    """The daughters, where `two` have two yellow parents or more. So many `planes` are drawn in any case."""
    store(work, _IF_TWO, two)
    store(work, _IF_ONE, two ^ ALL)
    first = _choose(mixed, load(work, changes[0]), two), mixed, scramble(weyl, tweak), scramble(weyl + WEYL_STEP, tweak)
    state, plane = _draw_four(_draw_four(first, changes, 0, work), changes, 4, work), 8
    if MANY_PLANES >= 12 and planes >= 12:  # four more, also unrolled; compiled only for CPUs that ask for so many
        state, plane = _draw_four(state, changes, plane, work), plane + 4
    while plane < planes or (any_bit(state[1]) and plane < _PLANES):
        state = _draw_plane(_draw_plane(state, changes, plane, work), changes, plane + 1, work)
        plane += 2
    return state[0]


@borrowing_step
def prepare_work(work: Words) -> None:
    store(work, _NONE, broadcast(ZERO))
    store(work, _EVERY, broadcast(ALL))


@borrowing_step
def _sort_parents(words: Words, own: int, other: int, real: Lanes, shifts: tuple[bool, bool]) -> tuple[Lanes, ...]:
    """The yellow cells above, the daughters with mixed parents, and those with two yellow ones or more."""
    a, b, c = parents_at(words, own, other, shifts)
    a, unlike_b, unlike_c = a & real, (a ^ b) & real, (a ^ c) & real
    return a, unlike_b | unlike_c, a ^ (unlike_b & unlike_c)


@borrowing_step
def grow_row(
    words: Words,
    starts: tuple[int, int, int],
    in_row: Words,
    shifts: tuple[bool, bool],
    changes: Words,
    weyl: Lanes,
    tweak: np.uint64,
    planes: int,
    work: Words,
) -> tuple[Lanes, Lanes, int]:
    """Write the row's daughters. Returns the parents' yellow cells and mixed triples by lane, and the mixed words."""
    own, other, child = starts
    yellow_cells = mixed_triples = broadcast(ZERO)
    mixed_words = 0
    for word in range(0, len(in_row), LANES):
        yellow, mixed, daughters = _sort_parents(words, own + word, other + word, load(in_row, word), shifts)
        yellow_cells += bit_counts(yellow)
        marks = nonzero_lanes(mixed)
        if marks:
            mixed_words += bit_count(marks)
            mixed_triples += bit_counts(mixed)
            daughters = _decide(mixed, daughters, changes, weyl, tweak, planes, work)
        store(words, child + word, daughters)
        weyl += np.uint64(2 * LANES) * WEYL_STEP
    return yellow_cells, mixed_triples, mixed_words


@borrowing_step
def _counted(cells: Lanes, is_uniform: bool) -> Lanes:
    """`bit_counts`, which takes AVX2 seven operations. Words that are full or empty need one."""
    return cells & np.uint64(64) if is_uniform else bit_counts(cells)


@borrowing_step
def gather_row(
    words: Words,
    starts: tuple[int, int, int],
    in_row: Words,
    shifts: tuple[bool, bool],
    first_number: int,
    whole_words: int,
    work: Words,
    waiting: int,
) -> tuple[Lanes, int]:
    """Write the words without mixed parents, and add the others to the `waiting` ones.

    `whole_words` lie in vectors without padding. Returns the parents' yellow cells by lane, and how many were added.
    """
    own, other, child = starts
    yellow_cells, space, cells, end = broadcast(ZERO), pointer(work), pointer(words), waiting
    for first in range(0, len(in_row), _STRETCH):
        marks = 0
        for at in range(0, min(_STRETCH, len(in_row) - first), LANES):
            word = first + at
            yellow, mixed, two = _sort_parents(words, own + word, other + word, load(in_row, word), shifts)
            store(words, child + word, two)
            found = nonzero_lanes(mixed)
            marks |= found << at
            store(space, _ROW_MIXED + at, mixed)
            yellow_cells += _counted(yellow, found == 0 and word < whole_words)
        address = np.uint64(child + first) << _HALF | np.uint64(first_number + first)
        while marks:
            at = lowest_bit(marks)
            marks = without_lowest_bit(marks)
            space[_MIXED + end], space[_TWO + end] = space[_ROW_MIXED + at], cells[child + first + at]
            space[_ADDRESS + end] = address + np.uint64(at) * _NEXT_ADDRESS
            end += 1
    return yellow_cells, end - waiting


@borrowing_step
def decide_gathered(words: Words, work: Words, waiting: int, changes: Words, key: Key) -> Lanes:
    """Finish the `waiting` words. Returns their mixed triples, counted by lane."""
    mixed_triples, space, cells = broadcast(ZERO), pointer(work), pointer(words)
    # The last vector is filled up with words that have no cells, and that go to the padding before the first row.
    store(space, _MIXED + waiting, broadcast(ZERO))
    store(space, _ADDRESS + waiting, broadcast(ZERO))
    for at in range(0, waiting, LANES):
        mixed, two = load(space, _MIXED + at), load(space, _TWO + at)
        mixed_triples += bit_counts(mixed)
        weyl = weyl_points(key[0], load(space, _ADDRESS + at) & _LOWER_HALF)
        store(space, _TWO + at, _decide(mixed, two, changes, weyl, key[1], FEW_PLANES, work))
        for lane in range(LANES):
            cells[space[_ADDRESS + at + lane] >> _HALF] = space[_TWO + at + lane]
    return mixed_triples
