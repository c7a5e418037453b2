"""What the populations of a monolayer and of demes share: measurements, painting and rewinding."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.random import Key
from antagon.engines.runtime.threads import KernelPool
from antagon.io.capacity import require_memory
from antagon.io.run_file.codec import State
from antagon.io.run_file.lattices import StoredLattice
from antagon.model.frame import Frame, LatticeFrame, lattice_frame
from antagon.model.history import Stroke, measured_columns
from antagon.model.rule import Rule, mutates
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.keyframes import Keyframes


class Lattice(Protocol):
    def cells(self) -> NDArray[Any]: ...

    def advance(
        self, generation: int, count: int, rule: Rule, key: Key, pool: KernelPool
    ) -> Iterator[NDArray[np.float64]]: ...

    def measure(self, pool: KernelPool) -> NDArray[np.float64]: ...


class OnLattice(ABC):
    fewest_between_keyframes: int

    def __init__(self, scenario: Scenario, cells: NDArray[Any], generation: int, key: Key) -> None:
        self.generation = self._first_generation = generation
        self._scenario, self._key = scenario, key
        self._columns = measured_columns(len(scenario.strains))
        self._lattice = self._lattice_of(cells)
        spacing = max(self._generations_per_call(), self.fewest_between_keyframes)
        self._keyframes = Keyframes(scenario, spacing)
        self._keyframes.keep(generation, cells)
        # The kernel measures each generation while it computes the next, at almost no cost.
        self._measured = array("d")

    @staticmethod
    @abstractmethod
    def _bytes_per_site(scenario: Scenario) -> float: ...

    @staticmethod
    @abstractmethod
    def _start(scenario: Scenario, key: Key) -> NDArray[Any]:
        """Generation 0, unless it comes from an image."""

    @staticmethod
    def _sites_of(strains: NDArray[Any], scenario: Scenario) -> NDArray[Any]:
        """Generation 0, from the strain that an image gives each site."""
        return strains

    @abstractmethod
    def _lattice_of(self, cells: NDArray[Any]) -> Lattice: ...

    @abstractmethod
    def _generations_per_call(self) -> int: ...

    @classmethod
    def started(cls, scenario: Scenario, start_key: Key, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        cls._require_memory(scenario, "Choose a smaller one.")
        if scenario.start == "image" and scenario.image is not None:
            from antagon.io.images.start import image_start  # other starts need not wait for the decoders

            progress("Reading the image", 0, 0)
            strains = image_start(scenario.image, *scenario.size, len(scenario.strains))
            return cls(scenario, cls._sites_of(strains, scenario), 0, colour_key)
        return cls(scenario, cls._start(scenario, start_key), 0, colour_key)

    @classmethod
    def restored(cls, scenario: Scenario, state: State, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        cls._require_memory(scenario, "Close other programs.")
        restored = cls(scenario, state.frame.cells, state.frame.generation, colour_key)
        if isinstance(state, StoredLattice):
            restored._keyframes.keep(0, state.first_frame.cells)
        return restored

    @classmethod
    def _require_memory(cls, scenario: Scenario, fix: str) -> None:
        width, height = scenario.size
        require_memory(cls._bytes_per_site(scenario) * width * height, f"--size {width}x{height}", fix)

    def grow(self, limit: int, rule: Rule, pool: KernelPool, progress: Progress) -> None:
        if self._keyframes.is_due(self.generation):
            self._keyframes.keep(self.generation, self._lattice.cells())
        count = min(limit, self._generations_per_call())
        for measured in self._lattice.advance(self.generation, count, rule, self._key, pool):
            self._measured.frombytes(measured.tobytes())
            self.generation += len(measured)

    def paint(self, strokes: Sequence[Stroke]) -> None:
        cells = self._lattice.cells()
        self._keyframes.keep(self.generation, cells)
        for stroke in strokes:
            stroke.apply(cells)
        self._lattice = self._lattice_of(cells)

    def rewind(self, generation: int, strokes: Sequence[Stroke]) -> None:
        self.generation = self._keyframes.latest(generation)
        self._lattice = self._lattice_of(self._keyframes.cells(self.generation))
        self._keyframes.forget_after(self.generation)
        self._first_generation = min(self._first_generation, self.generation)
        del self._measured[self._columns * (self.generation - self._first_generation) :]

    def drawn_strains(self, before: Frame, born: Frame, pool: KernelPool) -> NDArray[np.uint8]:
        if not mutates(born.rule):
            return born.cells
        lattice = self._lattice_of(before.cells)
        list(lattice.advance(before.generation, 1, replace(born.rule, mutations=()), self._key, pool))
        return lattice.cells()

    def saved_cells(self, generation: int) -> tuple[int, NDArray[Any]]:
        saved = self._keyframes.latest(generation)
        return saved, self._keyframes.cells(saved)

    def frame(self, rule: Rule) -> LatticeFrame:
        return lattice_frame(self._scenario, self.generation, rule, self._lattice.cells())

    def state(self, rule: Rule) -> State:
        return State(self.frame(rule))

    def measurements(self, since: int, pool: KernelPool) -> NDArray[np.float64]:
        earlier = np.array(self._measured[self._columns * (since - self._first_generation) :]).reshape(
            -1, self._columns
        )
        return np.concatenate([earlier, self._lattice.measure(pool)])
