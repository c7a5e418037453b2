"""The population of a flat run."""

from typing import Any

from numpy.typing import NDArray

from antagon.engines.flat.lattice import FlatLattice
from antagon.engines.flat.start import flat_start
from antagon.engines.runtime.random import Key
from antagon.model.scenario import Scenario
from antagon.simulation.on_lattice import OnLattice

_UPDATES_PER_CALL = 2**31
_CELLS_PER_VECTOR = 512  # a narrower row costs as much as this


class Monolayer(OnLattice):
    fewest_between_keyframes = 256  # saving one costs about ten generations

    @staticmethod
    def _bytes_per_site(scenario: Scenario) -> float:
        strains = len(scenario.strains)
        if strains == 2:
            return 2.6  # two frames, and the bits
        return 4 + 0.6 * (strains - 1)  # unpacking takes two more

    @staticmethod
    def _start(scenario: Scenario, key: Key) -> NDArray[Any]:
        return flat_start(scenario, key)

    def _lattice_of(self, cells: NDArray[Any]) -> FlatLattice:
        return FlatLattice(cells, len(self._scenario.strains))

    def _generations_per_call(self) -> int:
        width, height = self._scenario.size
        strains = len(self._scenario.strains)
        cost = 1 if strains == 2 else strains**2  # of an update, roughly
        return max(_UPDATES_PER_CALL // (max(width, _CELLS_PER_VECTOR) * height * cost), 16)
