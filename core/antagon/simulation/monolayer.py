"""The population of a flat run."""

from array import array
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat import FlatLattice
from antagon.engines.random import Key
from antagon.engines.starts import flat_start
from antagon.engines.threads import Team
from antagon.io.capacity import require_memory
from antagon.io.run_file.state import State
from antagon.model.frame import LatticeFrame
from antagon.model.history import Stroke
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.keyframes import Keyframes

_UPDATES_PER_CALL = 2**31
_CELLS_PER_VECTOR = 512  # a narrower row costs as much as this
_FEWEST_BETWEEN_KEYFRAMES = 256  # saving one costs about ten generations
_BYTES_PER_CELL = 2.6  # two frames, and the bits


class Monolayer:
    def __init__(self, cells: NDArray[np.uint8], generation: int, key: Key) -> None:
        self.generation = self._first_generation = generation
        self._key = key
        self._lattice = FlatLattice(cells)
        height, width = cells.shape
        self._generations_per_call = max(_UPDATES_PER_CALL // (max(width, _CELLS_PER_VECTOR) * height), 16)
        self._keyframes = Keyframes(width, max(self._generations_per_call, _FEWEST_BETWEEN_KEYFRAMES))
        self._keyframes.keep(generation, cells)
        # The kernel measures each generation as it leaves it, at next to no cost.
        self._measured = array("d")

    @classmethod
    def started(cls, scenario: Scenario, start_key: Key, colour_key: Key, team: Team, progress: Progress) -> Self:
        width, height = scenario.size
        require_memory(_BYTES_PER_CELL * width * height, f"--size {width}x{height}", "Choose a smaller one.")
        if scenario.start == "image" and scenario.image is not None:
            from antagon.io.images_start import image_start  # other starts need not wait for the decoders

            progress("Reading the image", 0, 0)
            return cls(image_start(scenario.image, width, height), 0, colour_key)
        return cls(flat_start(scenario, start_key), 0, colour_key)

    @classmethod
    def restored(cls, scenario: Scenario, state: State, colour_key: Key, team: Team, progress: Progress) -> Self:
        restored = cls(state.frame.cells, state.frame.generation, colour_key)
        if state.first_frame is not None:
            restored._keyframes.keep(0, state.first_frame.cells)
        return restored

    def grow(self, limit: int, rule: Rule, team: Team, progress: Progress) -> None:
        if self._keyframes.is_due(self.generation):
            self._keyframes.keep(self.generation, self._lattice.cells())
        count = min(limit, self._generations_per_call)
        for measured in self._lattice.advance(self.generation, count, rule, self._key, team):
            self._measured.frombytes(measured.tobytes())
            self.generation += len(measured)

    def paint(self, strokes: Sequence[Stroke]) -> None:
        cells = self._lattice.cells()
        self._keyframes.keep(self.generation, cells)
        for stroke in strokes:
            cells.reshape(-1)[stroke.cells] = stroke.yellow
        self._lattice = FlatLattice(cells)

    def rewind(self, generation: int, strokes: Sequence[Stroke]) -> None:
        self.generation = self._keyframes.latest(generation)
        self._lattice = FlatLattice(self._keyframes.cells(self.generation))
        self._keyframes.forget_after(self.generation)
        self._first_generation = min(self._first_generation, self.generation)
        del self._measured[2 * (self.generation - self._first_generation) :]

    def frame(self, rule: Rule) -> LatticeFrame:
        return LatticeFrame(self.generation, rule, self._lattice.cells())

    def state(self, rule: Rule) -> State:
        return State(self.frame(rule))

    def measurements(self, since: int, team: Team) -> NDArray[np.float64]:
        left_behind = np.array(self._measured[2 * (since - self._first_generation) :]).reshape(-1, 2)
        return np.concatenate([left_behind, self._lattice.measure(team)])
