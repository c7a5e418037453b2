"""The monolayer with a byte for each cell, and a random number for each cell whose parents differ."""

import numba
import numpy as np

from benchmarks.measuring import seconds


@numba.njit(cache=True)
def grow(parents, chance_of_yellow, generations):
    height, width = parents.shape
    children = np.empty_like(parents)
    for _ in range(generations):
        for y in range(height):
            lower, upper = parents[y], parents[y + 1 if y + 1 < height else 0]
            for x in range(width):
                yellow = lower[x] + lower[x + 1 if x + 1 < width else 0] + upper[x]
                if 0 < yellow < 3:
                    children[y, x] = np.random.random() < chance_of_yellow[yellow]  # noqa: NPY002
                else:
                    children[y, x] = lower[x]
        parents, children = children, parents
    return parents


def plain_lattice_rate(side, generations):
    """Cells a second, from a neutral 50:50 start."""
    start = np.random.default_rng(1).integers(2, size=(side, side), dtype=np.uint8)
    neutral = np.arange(4) / 3
    grow(start, neutral, 0)  # compiles
    return start.size * generations / seconds(grow, start, neutral, generations)
