"""The small interface that every geometry sits behind."""

from collections.abc import Sequence
from typing import Protocol, Self, cast

import numpy as np
from numpy.typing import NDArray

from antagon.engines.random import Key, stream_key
from antagon.engines.threads import Team
from antagon.io.run_file.state import State
from antagon.model.frame import Frame
from antagon.model.history import Stroke
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.progress import Progress


class Population(Protocol):
    """The cells of a run as they grow. It is whole between calls, also after a call was cancelled."""

    generation: int

    @classmethod
    def started(cls, scenario: Scenario, start_key: Key, colour_key: Key, team: Team, progress: Progress) -> Self: ...

    @classmethod
    def restored(cls, scenario: Scenario, state: State, colour_key: Key, team: Team, progress: Progress) -> Self: ...

    def grow(self, limit: int, rule: Rule, team: Team, progress: Progress) -> None:
        """Go on by at least one generation and at most `limit`: about as many as take a tenth of a second."""

    def paint(self, strokes: Sequence[Stroke]) -> None:
        """Frames that were given out stay as they are."""

    def rewind(self, generation: int, strokes: Sequence[Stroke]) -> None:
        """Go back to this generation or an earlier one, as it was before its paint. `strokes` are all so far."""

    def frame(self, rule: Rule) -> Frame:
        """The present generation."""

    def state(self, rule: Rule) -> State:
        """The present generation, with all that `restored` needs."""

    def measurements(self, since: int, team: Team) -> NDArray[np.float64]:
        """A row of (yellow fraction, interface density) for each generation from `since` to the present one."""


def _population_of(scenario: Scenario) -> type[Population]:
    """Imported here, so that a run waits for its own geometry's engines alone."""
    if scenario.geometry == "flat":
        from antagon.simulation.monolayer import Monolayer

        return Monolayer
    if scenario.geometry == "demes":
        from antagon.simulation.demes import Demes

        return Demes
    from antagon.simulation.tumor import Tumor

    return Tumor


def start_population(scenario: Scenario, path: tuple[int | str, ...], team: Team, progress: Progress) -> Population:
    """Generation 0 of a seeded scenario. Runs with different `path`s (sweep point, replicate) are independent."""
    start_key, colour_key = (stream_key(cast(int, scenario.seed), purpose, *path) for purpose in ("start", "colour"))
    return _population_of(scenario).started(scenario, start_key, colour_key, team, progress)


def restore_population(scenario: Scenario, state: State, team: Team, progress: Progress) -> Population:
    colour_key = stream_key(cast(int, scenario.seed), "colour")
    return _population_of(scenario).restored(scenario, state, colour_key, team, progress)
