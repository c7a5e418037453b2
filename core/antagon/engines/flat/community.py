"""The rule for three strains or more, bit-sliced.

Cells are sorted into classes by the strains of their parents. One draw says whether a daughter is of the highest strain
among them. Where all three differ, a second draw chooses between the other two.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np

from antagon.engines.flat.draws import DRAW_WORDS, NEXT_DRAW, digit_masks, draw, successes
from antagon.engines.flat.rows import ZERO, Words, line_of, parents_at
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import WEYL_STEP
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, any_bit, bit_counts, broadcast, load, store
from antagon.model.limits import MAX_STRAINS
from antagon.model.matrices import Matrix, daughter_chances

# The working space has two draws, and then for each strain three vectors: the cells with a parent of that strain, those
# with two or more, and its daughters.
_PRESENT, _TWICE, _BORN, WORK_WORDS = (2 * DRAW_WORDS + part * MAX_STRAINS * LANES for part in range(4))


@lru_cache(maxsize=16)
def community_masks(payoffs: Matrix) -> Words:
    """Two probabilities for each pair of strains, and then two for each three, in the order of the kernel's loops."""
    chances = []
    for low, high in combinations(range(len(payoffs)), 2):
        chances += [daughter_chances(payoffs, (low, middle, high))[high] for middle in (low, high)]
    for parents in combinations(range(len(payoffs)), 3):
        lowest, second, highest = (max(chance, 0) for chance in daughter_chances(payoffs, parents).values())
        chances += [highest, second / (lowest + second) if second else 0]
    return digit_masks(chances)


@borrowing_step
def _sort_parents(work: Words, strain: int, a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    """Returns the cells with one or two parents of this strain."""
    store(work, _PRESENT + strain * LANES, a | b | c)
    store(work, _TWICE + strain * LANES, (a & b) | (c & (a | b)))
    store(work, _BORN + strain * LANES, a & b & c)
    return (a ^ b) | (a ^ c)


@borrowing_step
def _bear(work: Words, strain: int, daughters: Lanes) -> None:
    store(work, _BORN + strain * LANES, load(work, _BORN + strain * LANES) | daughters)


@borrowing_step
def _decide_pairs(work: Words, strains: int, masks: Words, drawn: tuple[int, int]) -> None:
    chance = 0
    for low in range(strains):
        for high in range(low + 1, strains):
            one = load(work, _TWICE + low * LANES) & load(work, _PRESENT + high * LANES)
            two = load(work, _PRESENT + low * LANES) & load(work, _TWICE + high * LANES)
            if any_bit(one | two):
                won = one & successes(work, drawn, masks, chance) | two & successes(work, drawn, masks, chance + 1)
                _bear(work, high, won)
                _bear(work, low, (one | two) ^ won)
            chance += 2


@borrowing_step
def _decide_triples(work: Words, strains: int, masks: Words, drawn: tuple[int, int], again: tuple[int, int]) -> None:
    chance = strains * (strains - 1)
    for low in range(strains):
        for middle in range(low + 1, strains):
            both = load(work, _PRESENT + low * LANES) & load(work, _PRESENT + middle * LANES)
            for high in range(middle + 1, strains):
                cells = both & load(work, _PRESENT + high * LANES)
                if any_bit(cells):
                    highest = cells & successes(work, drawn, masks, chance)
                    second = (cells ^ highest) & successes(work, again, masks, chance + 1)
                    _bear(work, high, highest)
                    _bear(work, middle, second)
                    _bear(work, low, cells ^ highest ^ second)
                chance += 2


@borrowing_step
def grow_community_row(
    words: Words,
    starts: tuple[int, int, int],
    in_row: Words,
    shifts: tuple[bool, bool],
    strains: int,
    masks: Words,
    weyl: Lanes,
    tweak: np.uint64,
    work: Words,
) -> Lanes:
    """Write the row's daughters. Returns the unlike sides of their parent triples, counted by lane."""
    own, other, child = starts
    unlike_sides = broadcast(ZERO)
    for word in range(0, len(in_row), LANES):
        real = blue_a = blue_b = blue_c = load(in_row, word)
        mixed = all_differ = broadcast(ZERO)
        for strain in range(strains - 1, -1, -1):
            a, b, c = blue_a, blue_b, blue_c  # strain 0 comes last, and has what is left
            if strain:
                line = line_of(strain, word, in_row)
                a, b, c = parents_at(words, own + line, other + line, shifts)
                a, b, c = a & real, b & real, c & real
                blue_a, blue_b, blue_c = blue_a ^ a, blue_b ^ b, blue_c ^ c
            # A mixed triple has as many unlike sides as strains: two, or three, which is odd.
            contested = _sort_parents(work, strain, a, b, c)
            unlike_sides += bit_counts(contested)
            mixed, all_differ = mixed | contested, all_differ ^ contested
        if any_bit(mixed):
            drawn = draw(mixed, weyl, tweak, work, 0)
            _decide_pairs(work, strains, masks, drawn)
            if any_bit(all_differ):
                again = draw(all_differ, weyl + NEXT_DRAW, tweak, work, DRAW_WORDS)
                _decide_triples(work, strains, masks, drawn, again)
        for strain in range(1, strains):
            store(words, line_of(strain, child + word, in_row), load(work, _BORN + strain * LANES))
        weyl += np.uint64(2 * LANES) * WEYL_STEP
    return unlike_sides
