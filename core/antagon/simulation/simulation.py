"""One run of a scenario."""

from typing import cast

import numpy as np

from antagon.engines.random import stream_key
from antagon.engines.threads import Team, thread_count
from antagon.model import checks
from antagon.model.frame import Frame
from antagon.model.history import RuleChange, Series
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.simulation.monolayer import Monolayer
from antagon.simulation.population import Population
from antagon.simulation.tumor import Tumor


class Simulation:
    """A scenario, from generation 0 to its last.

    The cells depend on the scenario, its seed and the rule changes alone: not on `threads` (all cores by default), and
    not on how the generations are split among calls of `advance`. Use a simulation from one thread at a time. Its
    frames may go to any thread.

    `progress(task, done, total)` is called during long work, and may raise an exception to stop it.
    """

    def __init__(self, scenario: Scenario, *, threads: int | None = None, progress: Progress = silent) -> None:
        self._scenario = seeded(scenario)
        self._threads = thread_count(threads)
        self._rule = self._rule_of_frame = scenario.rule
        self._changes: list[RuleChange] = []
        self._population = start_population(self._scenario, (), self._threads, progress)
        self._frame: Frame | None = None
        self._measured = np.empty((0, 2))

    @property
    def scenario(self) -> Scenario:
        """The scenario as it started, with the seed that was drawn if it had none."""
        return self._scenario

    @property
    def generation(self) -> int:
        return self._population.generation

    @property
    def finished(self) -> bool:
        return self.generation >= self._scenario.generations

    @property
    def frame(self) -> Frame:
        """The present generation. It stays as it is when the simulation goes on."""
        if self._frame is None or self._frame.generation != self.generation:
            self._frame = self._population.frame(self._rule_of_frame)
        return self._frame

    @property
    def changes(self) -> tuple[RuleChange, ...]:
        """Every change of σ or δ so far, in order."""
        return tuple(self._changes)

    @property
    def series(self) -> Series:
        """The yellow fraction and interface density from generation 0 to the present one."""
        if len(self._measured) <= self.generation:
            with Team(self._threads) as team:
                news = self._population.measurements(len(self._measured), team, silent)
            self._measured = np.concatenate([self._measured, news])
            self._measured.flags.writeable = False
        return Series(np.arange(len(self._measured)), self._measured[:, 0], self._measured[:, 1])

    def advance(self, generations: int = 1, progress: Progress = silent) -> None:
        """Go on by this many generations, or to the scenario's last if that comes first."""
        first = self.generation
        last = min(first + checks.whole("generations", generations, 0, MAX_GENERATIONS), self._scenario.generations)
        with Team(self._threads) as team:
            while self.generation < last:
                if self.generation > first:
                    progress("Growing", self.generation - first, last - first)
                self._population.grow(last - self.generation, self._rule, team, progress)
                self._rule_of_frame = self._rule

    def set_rule(self, *, sigma: float | None = None, delta: float | None = None) -> None:
        """Change σ or δ for the generations still to come. Of several changes in one generation, the last counts."""
        self._rule = Rule(self._rule.sigma if sigma is None else sigma, self._rule.delta if delta is None else delta)
        if self._changes and self._changes[-1].generation == self.generation:
            self._changes.pop()
        if self._rule != self._rule_of_frame:
            self._changes.append(RuleChange(self.generation, self._rule.sigma, self._rule.delta))


def start_population(scenario: Scenario, path: tuple[int | str, ...], threads: int, progress: Progress) -> Population:
    """Generation 0 of a seeded scenario. Runs with different `path`s (sweep point, replicate) are independent."""
    start_key, colour_key = (stream_key(cast(int, scenario.seed), purpose, *path) for purpose in ("start", "colour"))
    if scenario.geometry == "sphere":
        return Tumor(scenario, start_key, colour_key, threads, progress)
    return Monolayer(scenario, start_key, colour_key)
