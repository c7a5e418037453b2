"""A rough tumor, plainly: one sorted list of the open pockets, each compared with every new cell."""

import math
from itertools import accumulate, product

import numpy as np

from tests.twins.community_tumor import drawn, mutated
from tests.twins.packer import dot, is_free, pockets
from tests.twins.random import random_word, subkey

TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / math.sqrt(8)


def free_pockets_of_youngest(positions):
    """(parents, point), in order of the oldest parent, the middle one and the side."""
    gaps = positions - positions[-1]
    near = np.flatnonzero(dot(gaps, gaps) < 4.1)
    oldest, middle = np.triu_indices(len(near) - 1, 1)
    triples = np.column_stack([near[oldest], near[middle], np.full(len(oldest), len(positions) - 1)])
    points = np.stack([pockets(positions, triples, side) for side in (1.0, -1.0)], axis=1)
    free = is_free(points, positions[near])
    free[:, 1] &= (np.float32(points[:, 0]) != np.float32(points[:, 1])).any(axis=1)
    return [(tuple(triples[pair].tolist()), points[pair, side]) for pair, side in np.argwhere(free)]


class PlainGrowth:
    def __init__(self):
        self.positions, self.cells, self.parents, self.pockets = np.empty((0, 3)), [], [], []
        for point in TETRAHEDRON:
            self.add(point, 0, (-1, -1, -1))

    def add(self, point, strain, parents):
        self.positions = np.vstack([self.positions, point])
        self.cells.append(strain)
        self.parents.append(parents)
        free = is_free(np.reshape([place for _, place in self.pockets], (-1, 3)), point[None])
        self.pockets = [pocket for pocket, stays in zip(self.pockets, free, strict=True) if stays]
        self.pockets += free_pockets_of_youngest(self.positions)

    def grow(self, count, payoffs, mutations, key):
        triples = product(range(len(payoffs)), repeat=3)
        rates = {triple: 1 + math.fsum(payoffs[i][j] for i in triple for j in triple) / 9 for triple in triples}
        weights = {triple: math.ceil(rate / max(rates.values()) * 2**36) for triple, rate in rates.items()}
        for cell in range(len(self.cells), count):
            sums = list(
                accumulate(weights[self.cells[a], self.cells[b], self.cells[c]] for (a, b, c), _ in self.pockets)
            )
            share = (random_word(subkey(key, 2**62 + 1), cell) >> 11) / 2**53
            parents, point = self.pockets[np.searchsorted(sums, min(int(share * sums[-1]), sums[-1] - 1), "right")]
            strain = drawn(payoffs, [self.cells[parent] for parent in parents], random_word(key, cell))
            self.add(point, mutated(mutations, strain, random_word(subkey(key, 2**62), cell)), parents)

    def frontier(self):
        return sorted({parent for parents, _ in self.pockets for parent in parents})
