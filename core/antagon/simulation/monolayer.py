"""The population of a flat run."""

from array import array

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat import FlatLattice
from antagon.engines.random import Key
from antagon.engines.starts import flat_start
from antagon.engines.threads import Team
from antagon.model.frame import LatticeFrame
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.progress import Progress

_UPDATES_PER_CALL = 2**31
_CELLS_PER_VECTOR = 512  # a narrower row costs as much as this


class Monolayer:
    def __init__(self, scenario: Scenario, start_key: Key, colour_key: Key) -> None:
        self.generation = 0
        self._key = colour_key
        self._lattice = FlatLattice(flat_start(scenario, start_key))
        width, height = scenario.size
        self._generations_per_call = max(_UPDATES_PER_CALL // (max(width, _CELLS_PER_VECTOR) * height), 16)
        # The kernel measures each generation as it leaves it, at next to no cost.
        self._measured = array("d")

    def grow(self, limit: int, rule: Rule, team: Team, progress: Progress) -> None:
        count = min(limit, self._generations_per_call)
        for measured in self._lattice.advance(self.generation, count, rule, self._key, team):
            self._measured.frombytes(measured.tobytes())
            self.generation += len(measured)

    def frame(self, rule: Rule) -> LatticeFrame:
        return LatticeFrame(self.generation, rule, self._lattice.cells())

    def measurements(self, since: int, team: Team, progress: Progress) -> NDArray[np.float64]:
        return np.concatenate([np.array(self._measured[2 * since :]).reshape(-1, 2), self._lattice.measure(team)])
