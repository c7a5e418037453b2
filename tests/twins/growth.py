"""The rule on both geometries, one cell at a time."""

import numpy as np

from antagon.model import lattice
from tests.twins.random import random_word, romu_words, subkey


def yellow_threshold(sigma, delta, yellow_parents):
    probability = [0, 1 / 3 + delta / 9 - 2 * sigma / 27, 2 / 3 + delta / 9 + 2 * sigma / 27, 1][yellow_parents]
    return round(probability * 2**32)


def flat_generation(cells, born, sigma, delta, key):
    """Generation `born`, from the `cells` of the one before."""
    height, width = cells.shape
    generation_key = subkey(key, born)
    daughters = np.empty_like(cells)
    for row, column in np.ndindex(height, width):
        yellow_parents = sum(int(cells[parent]) for parent in lattice.parents(row, column, born, width, height))
        word = row * ((width + 63) // 64) + column // 64
        threshold = yellow_threshold(sigma, delta, yellow_parents)
        daughters[row, column] = pick_digit(threshold, generation_key, word, column % 64)
    return daughters


def pick_digit(threshold, key, word, bit):
    """Digit j of the threshold, with probability 2^-j."""
    if threshold == 2**32:
        return 1
    for plane, bits in zip(
        range(32), romu_words(random_word(key, 2 * word), random_word(key, 2 * word + 1)), strict=False
    ):
        if bits >> bit & 1:
            return threshold >> (31 - plane) & 1
    return 0


def replay(start, parents, count, sigma, delta, key):
    cells = [int(cell) for cell in start]
    for cell in range(len(cells), count):
        yellow_parents = sum(cells[parent] for parent in parents[cell])
        cells.append(int(random_word(key, cell) >> 32 < yellow_threshold(sigma, delta, yellow_parents)))
    return np.array(cells, np.uint8)


def scatter(count, fraction, key):
    return np.array([random_word(key, cell) >> 32 < round(fraction * 2**32) for cell in range(count)], np.uint8)
