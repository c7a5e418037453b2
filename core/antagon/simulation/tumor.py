"""What all tumors share, and the population of a run on the sphere."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.interfaces import interface_density
from antagon.engines.runtime.pages import prefault, release_pages
from antagon.engines.runtime.random import Key
from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.replay import redraw, replay
from antagon.engines.sphere.start import sphere_start
from antagon.geometry import geometry_of
from antagon.io.capacity import require_memory
from antagon.io.packing.cache import require_disk_to_pack
from antagon.io.run_file.codec import State
from antagon.io.run_file.tumors import TumorState
from antagon.model.frame import Frame, TumorFrame
from antagon.model.history import Stroke, measured_columns
from antagon.model.packing import NEWBORN_DEPTH, most_cells_inside
from antagon.model.rule import Rule, mutates
from antagon.model.scenario import Scenario, radius_at, strains_of
from antagon.progress import Progress
from antagon.simulation.packing_source import CachedSource, PackingSource, resumed_source


class BaseTumor(ABC):
    """A cell never changes once born, so frames are views of one array. Untouched pages cost no memory."""

    def __init__(self, scenario: Scenario, frame: TumorFrame, start_count: int, key: Key, capacity: int) -> None:
        self.generation = frame.generation
        self._scenario, self._start_count, self._key = scenario, start_count, key
        self._packing, self._first_known = frame.packing, frame.first_known
        self._cells = np.zeros(capacity, np.uint8)
        self._cells[frame.first_known : len(frame.cells)] = frame.cells[frame.first_known :]

    def paint(self, strokes: Sequence[Stroke]) -> None:
        self._detach_cells()
        for stroke in strokes:
            stroke.apply(self._cells)

    def rewind(self, generation: int, strokes: Sequence[Stroke]) -> None:
        self.generation = generation
        self._detach_cells()
        for stroke in reversed(strokes):
            if stroke.generation >= generation:
                stroke.undo(self._cells)

    def drawn_strains(self, before: Frame, born: Frame, pool: KernelPool) -> NDArray[np.uint8]:
        assert isinstance(born, TumorFrame)
        if not mutates(born.rule):
            return born.cells[len(before.cells) :]
        return redraw(born.cells, born.packing.parents, len(before.cells), born.rule, self._key)

    def saved_cells(self, generation: int) -> tuple[int, NDArray[Any]]:
        return generation, self._cells[: self._count(generation)]

    def frame(self, rule: Rule) -> TumorFrame:
        return self._frame_at(self.generation, rule)

    def measurements(self, since: int, pool: KernelPool) -> NDArray[np.float64]:
        """Finding neighbours costs far more than growing, so it waits until somebody asks."""
        columns = measured_columns(len(self._scenario.strains), is_rough=geometry_of(self._scenario).is_rough)
        rows = pool.map(
            lambda generation: self._measure(self._frame_at(generation, self._scenario.rule)),
            range(since, self.generation + 1),
        )
        return np.array(rows).reshape(-1, columns)

    def _measure(self, frame: TumorFrame) -> tuple[float, ...]:
        measured = frame.yellow_fraction, interface_density(frame), *frame.fractions
        release_pages(frame.positions)
        return measured[: measured_columns(len(self._scenario.strains))]

    def _detach_cells(self) -> None:
        """Copy on write: frames that were handed out keep the old array."""
        self._cells = self._copied(self._cells, self._count(self._last_kept()))

    def _last_kept(self) -> int:
        """The last generation whose cells are of use."""
        return self.generation

    def _copied(self, rows: NDArray[Any], count: int) -> NDArray[Any]:
        copy = np.zeros(rows.shape, rows.dtype)
        copy[self._first_known : count] = rows[self._first_known : count]
        return copy

    @abstractmethod
    def _frame_at(self, generation: int, rule: Rule) -> TumorFrame: ...

    def _count(self, generation: int) -> int:
        return max(self._packing.count_inside(radius_at(self._scenario, generation)), self._start_count)


class Tumor(BaseTumor):
    def __init__(
        self, scenario: Scenario, frame: TumorFrame, start_count: int, source: PackingSource, key: Key
    ) -> None:
        super().__init__(scenario, frame, start_count, key, most_cells_inside(scenario.final_radius + NEWBORN_DEPTH))
        self._source = source
        self._template = replace(frame, cells=np.zeros(0, np.uint8))

    @classmethod
    def started(cls, scenario: Scenario, start_key: Key, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        require_memory(
            most_cells_inside(scenario.final_radius),
            f"--final-radius {scenario.final_radius:g}",
            "Choose a smaller one.",
        )
        require_disk_to_pack(scenario.final_radius, scenario.packing_seed)
        source = CachedSource(scenario.packing_seed, scenario.final_radius)
        packing = source.reach(scenario.initial_radius + NEWBORN_DEPTH, pool, progress)
        cells, focus = sphere_start(scenario, packing, start_key)
        frame = TumorFrame(
            0,
            scenario.rule,
            cells,
            scenario.initial_radius,
            scenario.initial_radius,
            packing,
            focus,
            _strains=strains_of(scenario),
        )
        return cls(scenario, frame, len(cells), source, colour_key)

    @classmethod
    def restored(cls, scenario: Scenario, state: State, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        assert isinstance(state, TumorState)
        frame, rim = state.frame, state.rim
        source = resumed_source(frame.packing, frame.first_known, rim, scenario.final_radius, pool, progress)
        frame = replace(frame, packing=source.reach(rim.radius, pool, progress))
        return cls(scenario, frame, state.start_count, source, colour_key)

    def grow(self, limit: int, rule: Rule, pool: KernelPool, progress: Progress) -> None:
        radius = radius_at(self._scenario, self.generation + 1)
        if self._packing.radius < radius:
            self._packing = self._source.reach(radius, pool, progress)
        born = slice(self._count(self.generation), self._count(self.generation + 1))
        prefault(self._packing.parents[born])
        replay(self._cells, self._packing.parents, born, rule, self._key)
        release_pages(self._packing.parents)
        self.generation += 1

    def state(self, rule: Rule) -> TumorState:
        return TumorState(self.frame(rule), self._source.rim(self._packing), self._start_count)

    def _frame_at(self, generation: int, rule: Rule) -> TumorFrame:
        cells, radius = self._cells[: self._count(generation)], radius_at(self._scenario, generation)
        return replace(
            self._template, generation=generation, rule=rule, cells=cells, radius=radius, packing=self._packing
        )
