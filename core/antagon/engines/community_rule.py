"""The general rule for one daughter: a strain drawn from her three parents', and then a mutation."""

import math
from functools import lru_cache
from itertools import accumulate, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import borrowing_step, step
from antagon.engines.runtime.random import Key, subkey
from antagon.model.matrices import daughter_chances
from antagon.model.rule import CERTAIN, Rule, strain_count, threshold, thresholds

Thresholds = NDArray[np.uint64]

_CERTAIN_MUTATION = 1 << 63  # one bit short of a word, so that probability 1 fits in it
_MUTATION_SUBSTREAM = 1 << 62  # far from the counters of any cell or generation


@lru_cache(maxsize=16)
def draw_table(rule: Rule) -> Thresholds:
    """By triple of parents: the chances, out of 2^32, of the highest strain and of at least the middle one."""
    count = strain_count(rule)
    table = np.empty((count, count, count, 2), np.uint64)
    for parents in product(range(count), repeat=3):
        chances = daughter_chances(rule.payoffs, parents)
        for place, least in enumerate(sorted(parents, reverse=True)[:2]):
            if least == min(parents):
                limit = CERTAIN
            elif count == 2:  # rounded just as in the kernels for two strains
                limit = thresholds(rule)[sum(parents) - 1]
            else:
                limit = threshold(math.fsum(chance for strain, chance in chances.items() if strain >= least))
            table[parents][place] = min(max(limit, 0), CERTAIN)
    table.flags.writeable = False
    return table


def mutation_table(rule: Rule) -> Thresholds:
    """Entry (i, j) is the chance, out of 2^63, that strain i mutates to one of the strains up to j."""
    rows = [list(accumulate(round(rate * _CERTAIN_MUTATION) for rate in row)) for row in rule.mutations]
    return np.array(rows, np.uint64)


@step
def mutation_key(key: Key) -> Key:
    """Mutations have a substream of their own, so the draws are the same with and without them."""
    return subkey(key, _MUTATION_SUBSTREAM)


@borrowing_step
def drawn_strain(table: Thresholds, first: Any, second: Any, third: Any, word: Any) -> Any:
    """From the parents' strains, in any order, and the top 32 bits of a random word."""
    a, b, c, chance = np.uint64(first), np.uint64(second), np.uint64(third), word >> np.uint64(32)
    lowest, highest = min(a, b, c), max(a, b, c)
    lower = a + b + c - lowest - highest if chance < table[a, b, c, 1] else lowest
    return highest if chance < table[a, b, c, 0] else lower


@borrowing_step
def mutated(table: Thresholds, strain: Any, word: Any) -> Any:
    """What a daughter who drew `strain` becomes, given a random word of the `mutation_key`."""
    own, chance = np.uint64(strain), word >> np.uint64(1)
    if chance >= table[own, len(table) - 1]:
        return own
    target = np.uint64(0)
    while chance >= table[own, target]:
        target += np.uint64(1)
    return target
