"""The stepping-stone model, one deme at a time."""

import math
from itertools import count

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


def deme_generation(fractions, born, sigma, delta, size, migration, key):
    """Generation `born`, from the `fractions` of the one before."""
    height, width = fractions.shape
    old, new, generation_key = fractions.tolist(), np.empty_like(fractions), subkey(key, born)

    def pair(row, first, second):
        return old[row % height][first % width] + old[row % height][second % width]

    for row, column in np.ndindex(height, width):
        diagonal = (column, column + 1) if row % 2 else (column - 1, column)
        around = pair(row, column - 1, column + 1) + (pair(row - 1, *diagonal) + pair(row + 1, *diagonal))
        f = old[row][column]
        f += migration * (around * (1 / 6) - f)
        f += f * (1 - f) * (delta / 2 + sigma * (2 * f - 1))
        f = 0.0 if f < 1e-100 else min(f, 1.0)
        new[row, column] = f if math.isinf(size) else binomial(generation_key, row * width + column, size, f) / size
    return new
