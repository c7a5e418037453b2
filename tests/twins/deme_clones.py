"""One clone among demes, as a dict from each deme that holds yellow to its count."""

import numpy as np

from antagon.engines.demes.steps import binomial
from antagon.engines.runtime.compiler import kernel
from tests.twins.random import subkey


@kernel
def draw(key, counter, trials, chance):
    return binomial(key, counter, trials, chance)


def deme_sizes(counts, box, origin, scenario, key, generations):
    """The clone's size in every generation until it dies. Random numbers are addressed from the deme `origin`."""
    (width, height), individuals = box, scenario.deme_size

    def neighbours(row, column):
        slant = 1 if row % 2 else -1
        steps = [(0, -1), (0, 1), (-1, 0), (-1, slant), (1, 0), (1, slant)]
        return [((row + up) % height, (column + across) % width) for up, across in steps]

    sizes = [sum(counts.values())]
    while counts and len(sizes) <= generations:
        generation_key = tuple(map(np.uint64, subkey(key, len(sizes))))
        born = {}
        for row, column in {near for deme in counts for near in (deme, *neighbours(*deme))}:
            f = counts.get((row, column), 0) / individuals
            mean = sum(counts.get(near, 0) for near in neighbours(row, column)) / (6 * individuals)
            f += scenario.migration * (mean - f)
            f += f * (1 - f) * (scenario.delta / 2 + scenario.sigma * (2 * f - 1))
            place = ((row - origin[0]) << 32) + column - origin[1]
            born[row, column] = draw(generation_key, place, individuals, min(max(f, 0.0), 1.0))
        counts = {deme: count for deme, count in born.items() if count}
        sizes.append(sum(counts.values()))
    return sizes
