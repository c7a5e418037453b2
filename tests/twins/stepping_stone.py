"""The stepping-stone model, one deme at a time."""

import math
from functools import reduce
from itertools import count
from operator import add

import numpy as np

from tests.twins.random import random_word, subkey


def uniform(key, counter):
    return (random_word(key, counter) >> 11) / 2**53


def binomial(key, counter, n, p):
    if p > 0.5:
        return n - binomial(key, counter, n, 1 - p)

    def log_chance(k):
        ways = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        return ways + k * math.log(p) + (n - k) * math.log1p(-p)

    if n * p < 20:
        left = uniform(key, counter)
        return next(k for k in count() if not p or k == n or (left := left - math.exp(log_chance(k))) < 0)

    # Hörmann's BTRS, without its squeeze.
    own, spread = subkey(key, counter), math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    attempts = count()
    while True:
        attempt = next(attempts)
        u, v = uniform(own, 2 * attempt) - 0.5, uniform(own, 2 * attempt + 1)
        k = math.floor((2 * a / (0.5 - abs(u)) + b) * u + (n * p + 0.5))
        height = v * (2.83 + 5.1 / b) * spread / (a / (0.5 - abs(u)) ** 2 + b)
        if 0 <= k <= n and math.log(height) <= log_chance(k) - log_chance(int((n + 1) * p)):
            return k


def migrated(old, row, column, migration):
    def pair(row, first, second):
        line = old[row % len(old)]
        return line[first % len(line)] + line[second % len(line)]

    diagonal = (column, column + 1) if row % 2 else (column - 1, column)
    around = pair(row, column - 1, column + 1) + (pair(row - 1, *diagonal) + pair(row + 1, *diagonal))
    return old[row][column] + migration * (around * (1 / 6) - old[row][column])


def deme_generation(fractions, born, sigma, delta, size, migration, key, mutations=(0, 0)):
    """Generation `born`, from the `fractions` of the one before. `mutations` are blue's rate and yellow's."""
    height, width = fractions.shape
    old, new, generation_key = fractions.tolist(), np.empty_like(fractions), subkey(key, born)
    for row, column in np.ndindex(height, width):
        f = migrated(old, row, column, migration)
        f += f * (1 - f) * (delta / 2 + sigma * (2 * f - 1))
        f = 0.0 if f < 1e-100 else min(f, 1.0)
        f = (1 - f) * mutations[0] + f * (1 - mutations[1])
        new[row, column] = f if math.isinf(size) else binomial(generation_key, row * width + column, size, f) / size
    return new


def multinomial(key, deme, size, shares):
    """Each strain in turn takes a binomial share of the individuals that are left."""
    counts = []
    for strain, share in enumerate(shares):
        chance = share / added(reversed(shares[strain:])) if share else 0
        counts.append(binomial(key, deme * len(shares) + strain, size - sum(counts), chance))
    return [drawn / size for drawn in counts]


def added(terms):
    """In order, and without the correction that `sum` makes from Python 3.12 on."""
    return reduce(add, terms, 0.0)


def community_generation(shares, born, payoffs, mutations, size, migration, key):
    """For more than two strains."""
    height, width, strains = shares.shape
    planes, new, each = shares.transpose(2, 0, 1).tolist(), np.empty_like(shares), range(strains)
    becomes = [[max(1 - math.fsum(mutations[i]), 0) if i == j else mutations[i][j] for j in each] for i in each]
    for row, column in np.ndindex(height, width):
        f = [migrated(plane, row, column, migration) for plane in planes]
        rates = [added(payoffs[i][j] * f[j] for j in each) for i in each]
        mean = added(f[i] * rates[i] for i in each)
        f = [f[i] + f[i] * (rates[i] - mean) for i in each]
        f = [0.0 if share < 1e-100 else share for share in f]
        f = [share / added(f) for share in f]
        f = [min(added(f[i] * becomes[i][j] for i in each), 1.0) for j in each]
        new[row, column] = f if math.isinf(size) else multinomial(subkey(key, born), row * width + column, size, f)
    return new
