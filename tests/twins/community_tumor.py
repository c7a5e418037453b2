"""The general rule on a tumor, one cell at a time."""

from fractions import Fraction

import numpy as np

from tests.twins.random import random_word, subkey


def drawn(payoffs, parents, word):
    """The highest strain takes the lowest random numbers."""
    shares = {strain: Fraction(parents.count(strain), 3) for strain in parents}
    rates = {i: sum(Fraction(payoffs[i][j]) * shares[j] for j in shares) for i in shares}
    mean, reached = sum(shares[i] * rates[i] for i in shares), 0
    for strain in sorted(shares, reverse=True):
        reached += shares[strain] * (1 + rates[strain] - mean)
        if word >> 32 < round(reached * 2**32):
            return strain
    raise AssertionError("The chances do not add up to 1.")


def mutated(mutations, strain, word):
    left = word >> 1
    for target, rate in enumerate(mutations[strain]):
        if (left := left - round(rate * 2**63)) < 0:
            return target
    return strain


def replay(start, parents, count, payoffs, mutations, key):
    """The cells, and what those after the start drew before mutating."""
    cells, draws = [int(cell) for cell in start], []
    for cell in range(len(cells), count):
        draws.append(drawn(payoffs, [cells[parent] for parent in parents[cell]], random_word(key, cell)))
        cells.append(mutated(mutations, draws[-1], random_word(subkey(key, 2**62), cell)))
    return np.array(cells, np.uint8), np.array(draws, np.uint8)
