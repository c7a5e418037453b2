"""One run of a scenario."""

from collections.abc import Sequence

import numpy as np

from antagon.display import html_table
from antagon.model import checks
from antagon.model.frame import Frame
from antagon.model.history import Series, series_of
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.rule import changed_rule
from antagon.model.scenario import Scenario, strains_of
from antagon.model.schedule import RuleChange
from antagon.notebook import with_bar
from antagon.progress import Progress, silent
from antagon.simulation.run_history import RunHistory


class Simulation:
    """A scenario, from generation 0 to its last.

    The cells depend on the scenario, its seed and the rule changes alone: not on `threads` (all cores by default), and
    not on how the generations are split among calls of `advance`. Use a simulation from one thread at a time. Its
    frames may go to any thread.

    `progress(task, done, total)` is called during long work, and may raise an exception to stop it.
    """

    @with_bar
    def __init__(self, scenario: Scenario, *, threads: int | None = None, progress: Progress = silent) -> None:
        self._history = RunHistory.started(scenario, threads, progress)

    @property
    def scenario(self) -> Scenario:
        """The scenario as it started, with the seed that was drawn if it had none."""
        return self._history.scenario

    @property
    def generation(self) -> int:
        """The present generation, from 0."""
        return self._history.generation

    @property
    def finished(self) -> bool:
        """Whether the scenario's last generation has been reached."""
        return self.generation >= self.scenario.generations

    @property
    def frame(self) -> Frame:
        """The present generation. It stays as it is when the simulation goes on."""
        return self._history.frame()

    @property
    def changes(self) -> tuple[RuleChange, ...]:
        """Every change of the rule so far, in order."""
        return tuple(change for change in self._history.changes if change.generation <= self.generation)

    @property
    def series(self) -> Series:
        """The strains' shares and the interface density, from generation 0 to the present one."""
        measured = self._history.measurements()
        return series_of(np.arange(len(measured)), measured, strains_of(self.scenario))

    @with_bar
    def advance(self, generations: int = 1, progress: Progress = silent) -> None:
        """Go on by this many generations, or to the scenario's last if that comes first."""
        last = self.generation + checks.whole("generations", generations, 0, MAX_GENERATIONS)
        self._history.grow_to(min(last, self.scenario.generations), progress)

    def set_rule(
        self,
        *,
        sigma: float | None = None,
        delta: float | None = None,
        payoffs: Sequence[Sequence[float]] | None = None,
        mutations: Sequence[Sequence[float]] | None = None,
    ) -> None:
        """Change the rule for the generations still to come. Of several changes in one generation, the last counts."""
        given = {"sigma": sigma, "delta": delta, "payoffs": payoffs, "mutations": mutations}
        self._history.set_rule(changed_rule(self._history.rule_of(self.generation + 1), given))

    def _repr_html_(self) -> str:
        return html_table("Simulation", [{"present generation": self.generation} | self.scenario.options()])


def history_of(simulation: Simulation) -> RunHistory:
    """The run behind a simulation, for the rest of antagon."""
    return simulation._history
