"""A run in progress, with everything that has happened in it. `Simulation` is its public face."""

from array import array
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.engines.threads import Team
from antagon.io.run_file.reader import RunFiles
from antagon.model.frame import Frame
from antagon.model.history import RuleChange, Stroke, rule_of
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress
from antagon.simulation.population import Population, restore_population, start_population


@dataclass
class Course:
    scenario: Scenario
    threads: int
    population: Population
    changes: list[RuleChange] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    _measured: "array[float]" = field(default_factory=lambda: array("d"))
    _frame: Frame | None = None

    @classmethod
    def started(cls, scenario: Scenario, threads: int | None, progress: Progress) -> Self:
        scenario = seeded(scenario)
        with Team(threads) as team:
            return cls(scenario, team.size, start_population(scenario, (), team, progress))

    @classmethod
    def resumed(cls, files: RunFiles, scenario: Scenario, threads: int | None, progress: Progress) -> Self:
        """Go on from where a stored run got to. `scenario` is its own, or a longer one."""
        with Team(threads) as team:
            population = restore_population(scenario, files.state(), team, progress)
        measured = np.column_stack([files.series.yellow_fraction, files.series.interface_density])
        changes, strokes = list(files.record.changes), list(files.record.strokes)
        return cls(scenario, team.size, population, changes, strokes, array("d", measured.tobytes()))

    @property
    def generation(self) -> int:
        return self.population.generation

    def rule_of(self, generation: int) -> Rule:
        return rule_of(generation, self.scenario.rule, self.changes)

    def frame(self) -> Frame:
        if self._frame is None or self._frame.generation != self.generation:
            self._frame = self.population.frame(self.rule_of(self.generation))
        return self._frame

    def measurements(self, since: int = 0) -> NDArray[np.float64]:
        """A row of (yellow fraction, interface density) for each generation from `since` on."""
        known = len(self._measured) // 2
        if known <= self.generation:
            with Team(self.threads) as team:
                self._measured.frombytes(self.population.measurements(known, team).tobytes())
        return np.array(self._measured[2 * since :]).reshape(-1, 2)

    def grow_toward(self, last: int, team: Team, progress: Progress) -> None:
        """One short stretch of growth."""
        self.population.grow(last - self.generation, self.rule_of(self.generation + 1), team, progress)

    def set_rule(self, rule: Rule) -> None:
        if self.changes and self.changes[-1].generation == self.generation:
            self.changes.pop()
        if rule != self.rule_of(self.generation):
            self.changes.append(RuleChange(self.generation, rule.sigma, rule.delta))
