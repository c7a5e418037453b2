"""A monolayer of any strains, and its mutations, one cell at a time."""

from fractions import Fraction
from itertools import count

import numpy as np

from antagon.model import lattice
from antagon.model.matrices import daughter_chances
from tests.twins.growth import flat_generation
from tests.twins.random import random_word, romu_words, subkey


def community_generation(cells, born, rule, key):
    if len(rule.payoffs) == 2:
        daughters = flat_generation(cells, born, rule.sigma, rule.delta, key)
    else:
        daughters = choose_daughters(cells, born, rule.payoffs, subkey(key, born))
    rates = [list(map(Fraction, row)) for row in rule.mutations]
    if entries := [(i, j) for i, row in enumerate(rates) for j, rate in enumerate(row) if rate]:
        mutation_key = subkey(subkey(key, 0), born)
        if max(map(sum, rates)) > Fraction(len(entries), 512):
            mutate_often(daughters, rates, entries, mutation_key)
        else:
            mutate_rarely(daughters, rates, mutation_key)
    return daughters


def succeeds(chance, key, draw, row, column, width):
    """Digit j of the chance, with probability 2^-j."""
    limit = max(round(chance * 2**64), 0)
    if limit >= 2**64:
        return True
    counter = 2 * (row * ((width + 63) // 64) + column // 64) + draw * 2**48
    planes = zip(range(64), romu_words(random_word(key, counter), random_word(key, counter + 1)), strict=False)
    return next((limit >> (63 - plane) & 1 for plane, bits in planes if bits >> column % 64 & 1), False)


def choose_daughters(cells, born, payoffs, key):
    height, width = cells.shape
    daughters = np.empty_like(cells)
    for row, column in np.ndindex(height, width):
        parents = tuple(int(cells[parent]) for parent in lattice.parents(row, column, born, width, height))
        chances = {strain: max(chance, 0) for strain, chance in daughter_chances(payoffs, parents).items()}
        *lower, chosen = sorted(chances)
        if lower and not succeeds(chances[chosen], key, 0, row, column, width):
            share = chances[lower[-1]] and chances[lower[-1]] / sum(chances[strain] for strain in lower)
            chosen = lower[-1] if succeeds(share, key, 1, row, column, width) else lower[0]
        daughters[row, column] = chosen
    return daughters


def mutate_often(cells, rates, entries, key):
    for row, column in np.ndindex(cells.shape):
        left = 1
        for draw, (old, new) in enumerate(entries):
            if old == cells[row, column]:
                if succeeds(rates[old][new] / left, key, draw, row, column, cells.shape[1]):
                    cells[row, column] = new
                    break
                left -= rates[old][new]


def mutate_rarely(cells, rates, key):
    largest = max(map(sum, rates))
    spared = round((1 - largest) * 2**128)
    for row, line in enumerate(cells):
        numbers = (random_word(key, counter) for counter in count(row * 2**32))
        number, unhit = next(numbers), 2**128
        for column, old in enumerate(line.tolist()):
            unhit = unhit * spared >> 128
            if number >= unhit >> 64:
                fate = next(numbers) >> 1
                limits = [round(sum(rates[old][: new + 1]) / largest * 2**63) for new in range(len(rates))]
                line[column] = next((new for new, limit in enumerate(limits) if fate < limit), old)
                number, unhit = next(numbers), 2**128
