"""The population of a stepping-stone run."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.lattice import DemeLattice
from antagon.engines.demes.start import deme_start, demes_of
from antagon.engines.runtime.random import Key
from antagon.io.run_file.lattices import deme_type
from antagon.model.scenario import Scenario
from antagon.simulation.keyframes import MIN_KEYFRAMES
from antagon.simulation.on_lattice import OnLattice

_UPDATES_PER_CALL = 2**22
_DEMES_PER_ROW = 32  # a narrower row costs as much as this


class SteppingStones(OnLattice):
    fewest_between_keyframes = 32  # saving one costs about a generation

    @staticmethod
    def _bytes_per_site(scenario: Scenario) -> float:
        """Two layers, three frames, and the keyframes."""
        return _planes(scenario) * (5 * 8 + (MIN_KEYFRAMES + 1) * deme_type(scenario.deme_size).itemsize)

    @staticmethod
    def _start(scenario: Scenario, key: Key) -> NDArray[Any]:
        return deme_start(scenario, key)

    @staticmethod
    def _sites_of(strains: NDArray[Any], scenario: Scenario) -> NDArray[Any]:
        count = len(scenario.strains)
        return demes_of(strains, scenario) if count == 2 else np.eye(count)[strains]

    def _lattice_of(self, cells: NDArray[Any]) -> DemeLattice:
        return DemeLattice(cells, self._scenario.deme_size, self._scenario.migration)

    def _generations_per_call(self) -> int:
        width, height = self._scenario.size
        return math.ceil(_UPDATES_PER_CALL / (max(width, _DEMES_PER_ROW) * height * _planes(self._scenario)))


def _planes(scenario: Scenario) -> int:
    """How many numbers a deme holds."""
    return 1 if len(scenario.strains) == 2 else len(scenario.strains)
