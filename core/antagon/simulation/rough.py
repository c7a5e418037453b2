"""The population of a rough tumor."""

import hashlib
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.engines.rough.growth import RoughGrowth
from antagon.engines.rough.start import rough_start
from antagon.engines.runtime.random import Key
from antagon.engines.runtime.threads import KernelPool
from antagon.geometry.rough import require_tumor_memory
from antagon.io.run_file.codec import State
from antagon.io.run_file.rough_tumors import RoughState, Surface
from antagon.model.frame import RoughFrame, TumorFrame
from antagon.model.packing import NEWBORN_DEPTH, Packing, nominal_counts
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, radius_at, strains_of
from antagon.progress import Progress
from antagon.simulation.tumor import BaseTumor


class RoughTumor(BaseTumor):
    """After a rewind it keeps the later generations, until growth from other strains or by another rule ends them."""

    def __init__(self, scenario: Scenario, state: RoughState, growth: RoughGrowth, key: Key) -> None:
        """`growth` holds the positions and parents of the state's cells."""
        super().__init__(scenario, state.frame, state.start_count, key, len(growth.cells))
        self._growth, self._surfaces = growth, dict(state.surfaces)
        self._focus = state.frame.focus
        self._pockets_of: int | None = None
        """The generation whose open pockets the engine holds."""
        self._packing = _packing_of(growth, _counts(scenario))

    @classmethod
    def started(cls, scenario: Scenario, start_key: Key, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        growth = _new_growth(scenario, 0)
        focus = rough_start(growth, scenario, start_key, lambda: progress("Packing cells", 0, 0))
        count, radius = growth.count, scenario.initial_radius
        surface = _surface_of(growth, (0.0, 0.0, 0.0), 0, "start")
        frame = RoughFrame(
            *(0, scenario.rule, growth.cells[:count], radius, radius, _packing_of(growth, _counts(scenario)), focus),
            frontier_cells=surface.frontier,
            centre=surface.centre,
        )
        tumor = cls(scenario, RoughState(frame, count, {0: surface}, growth.exact[:count]), growth, colour_key)
        tumor._pockets_of = 0
        return tumor

    @classmethod
    def restored(cls, scenario: Scenario, state: State, colour_key: Key, pool: KernelPool, progress: Progress) -> Self:
        assert isinstance(state, RoughState)
        frame = state.frame
        growth, known = _new_growth(scenario, frame.first_known), slice(frame.first_known, len(frame.cells))
        growth.positions[known], growth.parents[known] = frame.positions[known], frame.packing.parents[known]
        growth.exact[known] = state.exact
        return cls(scenario, state, growth, colour_key)

    def grow(self, limit: int, rule: Rule, pool: KernelPool, progress: Progress) -> None:
        growth, present, count = self._growth, self._surfaces[self.generation], self._count(self.generation)
        cause = _hash_of(rule, self._cells[self._first_known : count])
        known = self._surfaces.get(self.generation + 1)
        if known is None or known.cause != cause:
            if known is not None:
                self._branch()
            growth.cells = self._cells
            if self._pockets_of != self.generation:
                growth.restart(count, present.frontier, self._first_known)
                self._pockets_of = self.generation
            growth.grow(self._count(self.generation + 1), rule, self._key, lambda: progress("Packing cells", 0, 0))
            self._pockets_of = self.generation + 1
            self._surfaces[self.generation + 1] = _surface_of(growth, present.centre, count, cause)
        self.generation += 1

    def state(self, rule: Rule) -> RoughState:
        frame = self._frame_at(self.generation, rule)
        exact = self._growth.exact[self._first_known : len(frame.cells)]
        return RoughState(frame, self._start_count, self._surfaces_so_far(), exact)

    def _branch(self) -> None:
        """Drop the later generations. Their frames keep the old arrays."""
        growth, count = self._growth, self._count(self.generation)
        self._surfaces = self._surfaces_so_far()
        self._detach_cells()
        growth.positions, growth.parents = (self._copied(rows, count) for rows in (growth.positions, growth.parents))
        self._packing = _packing_of(growth, self._packing.counts)

    def _surfaces_so_far(self) -> dict[int, Surface]:
        return {generation: surface for generation, surface in self._surfaces.items() if generation <= self.generation}

    def _last_kept(self) -> int:
        return max(self._surfaces)

    def _measure(self, frame: TumorFrame) -> tuple[float, ...]:
        assert isinstance(frame, RoughFrame)
        return *super()._measure(frame), float(frame.heights.std())

    def _frame_at(self, generation: int, rule: Rule) -> RoughFrame:
        scenario, surface, count = self._scenario, self._surfaces[generation], self._count(generation)
        return RoughFrame(
            generation,
            rule,
            self._cells[:count],
            radius_at(scenario, generation),
            scenario.initial_radius,
            replace(self._packing, positions=self._packing.positions[:count], parents=self._packing.parents[:count]),
            self._focus,
            self._first_known,
            frontier_cells=surface.frontier,
            centre=surface.centre,
            _strains=strains_of(scenario),
        )


def _counts(scenario: Scenario) -> NDArray[np.int64]:
    return nominal_counts(scenario.final_radius + NEWBORN_DEPTH)


def _new_growth(scenario: Scenario, first_known: int) -> RoughGrowth:
    require_tumor_memory(scenario, first_known=first_known)
    return RoughGrowth(int(_counts(scenario)[-1]))


def _packing_of(growth: RoughGrowth, counts: NDArray[np.int64]) -> Packing:
    positions, parents = growth.positions.view(), growth.parents.view()
    positions.flags.writeable = parents.flags.writeable = False
    return Packing(0, positions, parents, counts)


def _surface_of(growth: RoughGrowth, centre: tuple[float, float, float], count: int, cause: str) -> Surface:
    """`centre` is that of the first `count` cells, whose positions may not have been stored."""
    total = count * np.array(centre) + growth.positions[count : growth.count].sum(axis=0, dtype=np.float64)
    return Surface(np.array(growth.frontier(), np.int32), tuple((total / growth.count).tolist()), cause)


def _hash_of(rule: Rule, cells: NDArray[np.uint8]) -> str:
    digest = hashlib.sha256(repr((rule.sigma, rule.delta, rule.payoffs, rule.mutations)).encode())
    digest.update(cells.data)
    return digest.hexdigest()
