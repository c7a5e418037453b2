"""The population of a run on the sphere."""

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.interfaces import interface_density
from antagon.engines.random import Key
from antagon.engines.replay import replay
from antagon.engines.starts import sphere_start
from antagon.engines.threads import Team
from antagon.io.packing_cache import load_packing
from antagon.model.frame import SphereFrame
from antagon.model.packing import NEWBORN_DEPTH, most_cells_inside
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, radius_at
from antagon.progress import Progress


class Tumor:
    def __init__(self, scenario: Scenario, start_key: Key, colour_key: Key, threads: int, progress: Progress) -> None:
        self.generation = 0
        self._scenario = scenario
        self._key = colour_key
        self._packing = load_packing(
            scenario.initial_radius + NEWBORN_DEPTH, scenario.packing_seed, threads=threads, progress=progress
        )
        start, self._focus = sphere_start(scenario, self._packing, start_key)
        self._start_count = len(start)
        # A cell never changes once born, so frames are views of this one array. Untouched pages cost no memory.
        self._cells = np.zeros(most_cells_inside(scenario.final_radius + NEWBORN_DEPTH), np.uint8)
        self._cells[: len(start)] = start

    def grow(self, limit: int, rule: Rule, team: Team, progress: Progress) -> None:
        radius = radius_at(self._scenario, self.generation + 1)
        if self._packing.radius < radius:
            self._packing = load_packing(radius, self._scenario.packing_seed, threads=team.size, progress=progress)
        born = slice(self._count(self.generation), self._count(self.generation + 1))
        replay(self._cells, self._packing.parents, born, rule, self._key)
        self.generation += 1

    def frame(self, rule: Rule) -> SphereFrame:
        return self._frame_at(self.generation, rule)

    def measurements(self, since: int, team: Team, progress: Progress) -> NDArray[np.float64]:
        """Finding neighbours costs far more than growing, so it waits until somebody asks."""

        def measure(generation: int) -> tuple[float, float]:
            frame = self._frame_at(generation, self._scenario.rule)
            return frame.yellow_fraction, interface_density(frame)

        generations = range(since, self.generation + 1)
        rows: list[tuple[float, float]] = []
        for done in range(0, len(generations), team.size):
            if done:
                progress("Measuring the frontier", done, len(generations))
            rows += team.map(measure, generations[done : done + team.size])
        return np.array(rows)

    def _frame_at(self, generation: int, rule: Rule) -> SphereFrame:
        cells = self._cells[: self._count(generation)]
        return SphereFrame(generation, rule, cells, radius_at(self._scenario, generation), self._packing, self._focus)

    def _count(self, generation: int) -> int:
        return max(self._packing.count_inside(radius_at(self._scenario, generation)), self._start_count)
