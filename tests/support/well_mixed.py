"""A geometry that the source knows nothing of: a flask, in which a cell's three parents are any three cells."""

from functools import partial

import numpy as np

from antagon.engines.clones.state import DIED, OUT_OF_TIME, REACHED_SIZE
from antagon.geometry import Geometry
from antagon.io.run_file.lattices import LATTICES
from antagon.model.frame import LatticeFrame
from antagon.simulation.on_lattice import OnLattice


def chance_of_yellow(share, rule):
    return share**3 + 3 * share**2 * (1 - share) * rule.p2 + 3 * share * (1 - share) ** 2 * rule.p1


class _Cells:
    def __init__(self, cells):
        self._cells = cells

    def cells(self):
        return self._cells.copy()

    def measure(self, pool):
        share = self._cells.mean()
        return np.array([[share, 2 * share * (1 - share)]])

    def advance(self, generation, count, rule, key, pool):
        for born in range(generation + 1, generation + count + 1):
            before = self.measure(pool)
            draws = np.random.default_rng([*key, born]).random(self._cells.shape)
            self._cells = (draws < chance_of_yellow(before[0, 0], rule)).astype(np.uint8)
            yield before


class _Population(OnLattice):
    fewest_between_keyframes = 4
    _bytes_per_site = staticmethod(lambda scenario: 10)
    _lattice_of = staticmethod(_Cells)
    _generations_per_call = staticmethod(lambda: 3)

    @staticmethod
    def _start(scenario, key):
        return (np.random.default_rng(key).random(scenario.size[::-1]) < scenario.fraction).astype(np.uint8)

    def frame(self, rule):
        return LatticeFrame(self.generation, rule, self._lattice.cells())


class _Clones:
    def __init__(self, rule, cells):
        self._rule, self._cells = rule, cells

    def follow(self, key, first, goal, fates, ends):
        for index in range(len(fates)):
            random, size, generation = np.random.default_rng([*key, first + index]), 1, 0
            while 0 < size < goal.size and generation < goal.generation:
                size = random.binomial(self._cells, chance_of_yellow(size / self._cells, self._rule))
                generation += 1
            fates[index] = DIED if not size else REACHED_SIZE if size >= goal.size else OUT_OF_TIME
            ends[index] = generation
        return len(fates)


class Flask(Geometry):
    name = "flask"

    def population(self):
        return _Population

    def codec(self):
        return LATTICES

    def clone_engine(self, scenario, box, threads, progress):
        return partial(_Clones, scenario.rule, np.prod(scenario.size))
