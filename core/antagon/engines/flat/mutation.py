"""Mutation of a row of daughters. Rates become 64-bit integers by exact arithmetic, the same on every processor.

Rare mutations are found by leaping over geometric gaps, at the rate of the strain that mutates most; a second number
then says what becomes of the cell, if anything. Frequent ones are drawn for whole vectors, one entry after another.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.draws import NEXT_DRAW, digit_masks, draw, successes
from antagon.engines.flat.rows import ONE, Words, line_of, strain_at
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import WEYL_STEP, Key, random_word
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.simd import Lanes, any_bit, load, store
from antagon.model.matrices import Matrix

# About where leaping costs as much as drawing one entry for every cell. A seed's cells depend on it.
_RARE_FOR_EACH_ENTRY = Fraction(1, 512)


class MutationTables(NamedTuple):
    """The first two serve rare mutations, and the others frequent ones. The pair that is not used is empty."""

    gaps: Words
    """2^64 times the chance of passing over at least 1, 2, … cells."""
    fates: Words
    """[i, j] is 2^63 times the chance that a cell of strain i, once landed on, mutates to a strain up to j."""
    entries: NDArray[np.int64]
    """The row and the column of each positive rate."""
    masks: Words
    """The digits of each one's chance, given that no earlier one took the cell."""


@lru_cache(maxsize=16)
def mutation_tables(mutations: Matrix, width: int) -> MutationTables:
    rates = [list(map(Fraction, row)) for row in mutations]
    entries = [(i, j) for i, row in enumerate(rates) for j, rate in enumerate(row) if rate]
    largest, nothing = max(sum(row, Fraction(0)) for row in rates), np.zeros(0, np.uint64)
    if largest > len(entries) * _RARE_FOR_EACH_ENTRY:
        chances = [rates[i][j] / max(1 - sum(rates[i][:j], Fraction(0)), rates[i][j]) for i, j in entries]
        return MutationTables(nothing, nothing.reshape(0, 0), np.array(entries, np.int64), digit_masks(chances))
    spared = round((1 - largest) * 2**128)
    gaps = [power >> 64 for power in accumulate([spared] * width, lambda power, factor: power * factor >> 128)]
    fates = [[round(rate / largest * 2**63) for rate in accumulate(row)] for row in rates]
    return MutationTables(np.array(gaps, np.uint64), np.array(fates, np.uint64), np.zeros((0, 2), np.int64), nothing)


@borrowing_step
def _gap(gaps: Words, number: np.uint64) -> int:
    """How many of the falling `gaps` are above `number`, which the last is not."""
    low, count = 0, len(gaps)
    while count > 1:
        half = count >> 1
        low += half * (gaps[np.uint64(low + half - 1)] > number)
        count -= half
    return low


@borrowing_step
def mutate_rarely(words: Words, start: int, in_row: Words, tables: MutationTables, key: Key, row: int) -> bool:
    """Says whether any cell changed."""
    gaps, fates = tables.gaps, tables.fates
    strains, column, counter, changed = len(fates), 0, row << 32, False
    while column < len(gaps):
        number = random_word(key, counter)
        if number < gaps[np.uint64(len(gaps) - column - 1)]:
            break
        column += _gap(gaps, number)
        old, fate = strain_at(words, start, in_row, strains, column), random_word(key, counter + 1) >> ONE
        for new in range(strains):
            if fate < fates[old, new]:
                for strain in (old, new):
                    if strain:
                        words[line_of(strain, start, in_row) + (column >> 6)] ^= ONE << np.uint64(column & 63)
                changed = True
                break
        column, counter = column + 1, counter + 2
    return changed


@borrowing_step
def _cells_of(strain: int, words: Words, at: int, in_row: Words, strains: int, among: Lanes) -> Lanes:
    if strain:
        return among & load(words, line_of(strain, at, in_row))
    for other in range(1, strains):
        among ^= among & load(words, line_of(other, at, in_row))
    return among


@borrowing_step
def mutate_often(
    words: Words,
    start: int,
    in_row: Words,
    strains: int,
    tables: MutationTables,
    weyl: Lanes,
    tweak: np.uint64,
    work: Words,
) -> bool:
    """Says whether any cell changed."""
    changed = False
    for word in range(0, len(in_row), LANES):
        unchanged = load(in_row, word)
        for entry in range(len(tables.entries)):
            old, new = tables.entries[entry, 0], tables.entries[entry, 1]
            cells = _cells_of(old, words, start + word, in_row, strains, unchanged)
            if any_bit(cells):
                drawn = draw(cells, weyl + np.uint64(entry) * NEXT_DRAW, tweak, work, 0)
                mutants = successes(work, drawn, tables.masks, entry)
                for strain in (old, new):
                    if strain:
                        at = line_of(strain, start + word, in_row)
                        store(words, at, load(words, at) ^ mutants)
                unchanged ^= mutants
                changed |= any_bit(mutants)
        weyl += np.uint64(2 * LANES) * WEYL_STEP
    return changed
