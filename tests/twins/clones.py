"""One clone on each geometry, a cell at a time. Each returns the clone's size in every generation until it dies."""

import numpy as np

from antagon.engines.sphere.start import sphere_start
from antagon.model import lattice
from antagon.model.scenario import radius_at
from tests.twins.growth import yellow_threshold
from tests.twins.random import random_word, subkey


def flat_sizes(yellow, box, origin, rule, key, generations):
    """`yellow` is a set of (row, column), and random numbers are addressed from the cell `origin`."""
    width, height = box
    sizes = [len(yellow)]
    for born in range(1, generations + 1):
        # A cell's children lie where the parents of the next generation's cells do.
        touched = {child for cell in yellow for child in lattice.parents(*cell, born + 1, width, height)}
        daughters = set()
        for row, column in touched:
            count = sum(parent in yellow for parent in lattice.parents(row, column, born, width, height))
            threshold = yellow_threshold(rule.sigma, rule.delta, count)
            if count == 3 or cell_number(subkey(key, born), row - origin[0], column - origin[1]) < threshold:
                daughters.add((row, column))
        yellow = daughters
        sizes.append(len(yellow))
        if not yellow:
            break
    return sizes


def cell_number(key, row, column):
    """32 bits of the cell's own, one from each of its word's 32 random words."""
    word, bit = divmod(column, 64)
    first = 32 * ((word << 32) + row)
    return sum((random_word(key, first + depth) >> bit & 1) << (31 - depth) for depth in range(32))


def sphere_sizes(scenario, packing, key):
    """Sizes count the frontier. Each cell with a yellow parent takes the next random number, as does a mutant."""
    start, _ = sphere_start(scenario, packing, (np.uint64(key[0]), np.uint64(key[1])))
    cells = start.tolist()
    draws = int(scenario.start == "single")
    for parents in packing.parents[len(cells) : packing.count_inside(scenario.final_radius)].tolist():
        count = sum(cells[parent] for parent in parents)
        draws += count > 0
        threshold = yellow_threshold(scenario.sigma, scenario.delta, count)
        cells.append(count > 0 and random_word(key, draws) >> 32 < threshold)
    sizes = []
    for generation in range(scenario.generations + 1):
        radius = radius_at(scenario, generation)
        is_mutant = generation == 0 and scenario.start == "single"
        sizes.append(1 if is_mutant else sum(cells[packing.shell(radius - 1, radius)]))
        if not sizes[-1]:
            break
    return sizes
