"""A run in progress, with everything that has happened in it. `Simulation` is its public face."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.engines.runtime.threads import KernelPool
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.run_file.reader import RunFiles
from antagon.model.frame import Frame
from antagon.model.history import Stroke, by_site, filled_with, measured_columns, measurements_of, rule_of
from antagon.model.rule import Rule, strain_count
from antagon.model.scenario import Scenario, schedule_of, seeded
from antagon.model.schedule import RuleChange, change_to, scheduled_changes
from antagon.progress import Progress, silent
from antagon.simulation.population import Population, restore_population, start_population


@dataclass
class RunHistory:
    """After `seek` goes back, later rule changes and strokes are replayed as it grows. A new edit discards them."""

    scenario: Scenario
    threads: int
    population: Population
    changes: list[RuleChange] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    _measured: "array[float]" = field(default_factory=lambda: array("d"))
    _frame: Frame | None = None
    earliest: int = 0
    """The first generation that `seek` can reach. Above 0 only for a tumor of which just the surface was stored."""

    @classmethod
    def started(
        cls, scenario: Scenario, threads: int | None, progress: Progress, path: tuple[int | str, ...] = ()
    ) -> Self:
        """Runs with different `path`s (sweep point, replicate) are independent."""
        scenario = seeded(scenario)
        with KernelPool(threads) as pool:
            return cls(scenario, pool.size, start_population(scenario, path, pool, progress), schedule_of(scenario))

    @classmethod
    def resumed(cls, files: RunFiles, scenario: Scenario, threads: int | None, progress: Progress) -> Self:
        """Go on from where a stored run got to. `scenario` is its own, or a longer one."""
        with KernelPool(threads) as pool:
            population = restore_population(scenario, files.cells.state(), pool, progress)
        measured = measurements_of(files.series)
        ahead = scheduled_changes(scenario.change, files.rule_of(files.generation + 1), files.generation)
        changes, strokes = [*files.record.changes, *ahead], list(files.record.strokes)
        history = cls(scenario, pool.size, population, changes, strokes, array("d", measured.tobytes()))
        if geometry_of(scenario).keeps_cells and files.record.store == "surface":
            history.earliest = files.generation
        return history

    @property
    def generation(self) -> int:
        return self.population.generation

    @property
    def _columns(self) -> int:
        return measured_columns(len(self.scenario.strains), is_rough=geometry_of(self.scenario).is_rough)

    def rule_of(self, generation: int) -> Rule:
        return rule_of(generation, self.scenario.rule, self.changes)

    def frame(self) -> Frame:
        if self._frame is None or self._frame.generation != self.generation:
            self._frame = self.population.frame(self.rule_of(self.generation))
        return self._frame

    def measurements(self, since: int = 0) -> NDArray[np.float64]:
        """A row of `measured_columns` for each generation from `since` on."""
        known = len(self._measured) // self._columns
        if known <= self.generation:
            with KernelPool(self.threads) as pool:
                self._measured.frombytes(self.population.measurements(known, pool).tobytes())
        return np.array(self._measured[self._columns * since : self._columns * (self.generation + 1)]).reshape(
            -1, self._columns
        )

    def grow_toward(self, last: int, pool: KernelPool, progress: Progress) -> None:
        """One short stretch of growth."""
        events = [change.generation for change in self.changes] + [stroke.generation for stroke in self.strokes]
        stop = min([last, *(event for event in events if event > self.generation)])
        self.population.grow(stop - self.generation, self.rule_of(self.generation + 1), pool, progress)
        self._replay_strokes()

    def grow_to(self, last: int, progress: Progress = silent) -> None:
        first = self.generation
        with KernelPool(self.threads) as pool:
            while self.generation < last:
                if self.generation > first:
                    progress("Growing", self.generation - first, last - first)
                self.grow_toward(last, pool, progress)

    def seek(self, generation: int, progress: Progress = silent) -> None:
        """Go to any generation from `earliest` on. It comes out just as it was, or as it will be."""
        if generation < self.generation:
            self._rewind(max(generation, self.earliest), self.strokes)
        self.grow_to(generation, progress)

    def extend(self, longer: Scenario, progress: Progress = silent) -> None:
        """Go on toward the later end of `longer`. A tumor must be at the furthest generation that it has reached."""
        if geometry_of(longer).keeps_cells:  # its arrays end at the final radius
            state = self.population.state(self.rule_of(self.generation))
            with KernelPool(self.threads) as pool:
                self.population = restore_population(longer, state, pool, progress)
        self.scenario = longer

    def set_rule(self, rule: Rule) -> None:
        """Raises `InputError`, and changes nothing, if the scenario's later changes cannot follow this rule."""
        if strain_count(rule) != len(self.scenario.strains):
            raise InputError(
                f"The run has {len(self.scenario.strains)} strains, so payoffs needs as many rows.", "payoffs"
            )
        geometry_of(self.scenario).check_rule(rule)
        self._continue_with(rule)

    def paint(self, cells: ArrayLike, strain: int) -> bool:
        """Give these cells, as indices into the flattened `Frame.cells`, one strain. Says whether any changed."""
        cells = np.unique(np.asarray(cells, np.int64))
        present = by_site(self.frame().cells)
        differs = present[cells] != filled_with(strain, self.frame().cells)
        changed = cells[differs.any(axis=1) if differs.ndim > 1 else differs]
        if len(changed):
            self._continue_with(self.rule_of(self.generation + 1))
            self.strokes.append(Stroke(self.generation, strain, changed, present[changed]))
            self._apply(self.strokes[-1:])
            self._forget_measurements(self.generation)
        return bool(len(changed))

    def replace_edits(self, changes: Sequence[RuleChange], strokes: Sequence[Stroke]) -> int | None:
        """Go back to the first edit that differs, if the run is past it. Returns its generation, or None."""
        differing: set[RuleChange | Stroke] = {*changes, *strokes}
        differing ^= {*self.changes, *self.strokes}
        if not differing:
            return None
        generation, painted = min(edit.generation for edit in differing), self.strokes
        self.changes, self.strokes = list(changes), list(strokes)
        self._forget_measurements(generation)
        if generation <= self.generation:
            self._rewind(generation, painted)
        return generation

    def _rewind(self, generation: int, strokes: list[Stroke]) -> None:
        self.population.rewind(generation, [stroke for stroke in strokes if stroke.generation <= self.generation])
        self._frame = None
        self._replay_strokes()

    def _forget_measurements(self, first: int) -> None:
        del self._measured[self._columns * first :]

    def _continue_with(self, rule: Rule) -> None:
        """Go on with this rule, without the edits and measurements that lay ahead. The scenario's own changes stay."""
        now = [change_to(rule, self.generation)] * (rule != self.rule_of(self.generation))
        ahead = scheduled_changes(self.scenario.change, rule, self.generation)
        self.changes = [*(change for change in self.changes if change.generation < self.generation), *now, *ahead]
        self.strokes = [stroke for stroke in self.strokes if stroke.generation <= self.generation]
        self._forget_measurements(self.generation + 1)

    def _replay_strokes(self) -> None:
        if strokes := [stroke for stroke in self.strokes if stroke.generation == self.generation]:
            self._apply(strokes)

    def _apply(self, strokes: list[Stroke]) -> None:
        if len(self._measured) < self._columns * self.generation:
            self.measurements(self.generation)  # earlier frontiers must be measured before paint covers them
            self._forget_measurements(self.generation)
        self.population.paint(strokes)
        self._frame = None
