"""Saved lattices from which any earlier generation can be grown again, in bounded memory."""

from typing import Any

from numpy.typing import NDArray

from antagon.io.run_file.lattices import decoded, encoded
from antagon.model.scenario import Scenario

_MAX_BYTES = 128e6
_MAX_FRAMES = 256
MIN_KEYFRAMES = 4


class Keyframes:
    """When there are too many, every second one goes; the earliest always stays."""

    def __init__(self, scenario: Scenario, spacing: int) -> None:
        self._scenario, self._spacing = scenario, spacing
        self._saved: dict[int, NDArray[Any]] = {}

    def is_due(self, generation: int) -> bool:
        return generation - self.latest(generation) >= self._spacing

    def keep(self, generation: int, cells: NDArray[Any]) -> None:
        """The first lattice that is offered for a generation is the one that is kept."""
        if generation in self._saved:
            return
        self._saved[generation] = stored = encoded(cells, self._scenario)
        if len(self._saved) > min(max(_MAX_BYTES / stored.nbytes, MIN_KEYFRAMES), _MAX_FRAMES):
            self._saved = {kept: self._saved[kept] for kept in (*sorted(self._saved)[::2], generation)}
            self._spacing = max(self._spacing, generation // len(self._saved))

    def latest(self, generation: int) -> int:
        """The last saved generation up to this one."""
        return max(saved for saved in self._saved if saved <= generation)

    def cells(self, generation: int) -> NDArray[Any]:
        return decoded(self._saved[generation], self._scenario)

    def forget_after(self, generation: int) -> None:
        self._saved = {kept: stored for kept, stored in self._saved.items() if kept <= generation}
