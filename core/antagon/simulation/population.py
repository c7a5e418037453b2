"""The small interface that every geometry sits behind."""

from collections.abc import Sequence
from typing import Any, Protocol, Self, cast

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.random import Key, stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.geometry import geometry_of
from antagon.io.run_file.codec import State
from antagon.model.frame import Frame
from antagon.model.history import Stroke
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.progress import Progress


class Population(Protocol):
    """The cells of a run as they grow. Its state is consistent between calls, even after a cancelled one."""

    generation: int

    @classmethod
    def started(
        cls, scenario: Scenario, start_key: Key, colour_key: Key, pool: KernelPool, progress: Progress
    ) -> Self: ...

    @classmethod
    def restored(
        cls, scenario: Scenario, state: State, colour_key: Key, pool: KernelPool, progress: Progress
    ) -> Self: ...

    def grow(self, limit: int, rule: Rule, pool: KernelPool, progress: Progress) -> None:
        """Go on by at least one generation and at most `limit`: about as many as take a tenth of a second."""

    def paint(self, strokes: Sequence[Stroke]) -> None:
        """Frames that were given out stay as they are."""

    def rewind(self, generation: int, strokes: Sequence[Stroke]) -> None:
        """Go back to this generation or an earlier one, as it was before its paint. `strokes` are all so far."""

    def drawn_strains(self, before: Frame, born: Frame, pool: KernelPool) -> NDArray[np.uint8]:
        """The strains that the daughters of a generation drew before any mutation. Only for single cells.

        `born` is that generation without its own paint, and `before` the one before it, with its paint. The population
        may be at any generation. A lattice gives all its sites, and a tumor the cells that `before` lacks.
        """

    def saved_cells(self, generation: int) -> tuple[int, NDArray[Any]]:
        """The last generation up to this one whose cells are at hand, and those. Its own paint may be missing.

        A tumor's cells are all at hand, but have the later paint on them too.
        """

    def frame(self, rule: Rule) -> Frame:
        """The present generation."""

    def state(self, rule: Rule) -> State:
        """The present generation, with all that `restored` needs."""

    def measurements(self, since: int, pool: KernelPool) -> NDArray[np.float64]:
        """A row of `measured_columns` for each generation from `since` to the present one."""


def start_population(
    scenario: Scenario, path: tuple[int | str, ...], pool: KernelPool, progress: Progress
) -> Population:
    """Generation 0 of a seeded scenario. Runs with different `path`s (sweep point, replicate) are independent."""
    start_key, colour_key = (stream_key(cast(int, scenario.seed), purpose, *path) for purpose in ("start", "colour"))
    return geometry_of(scenario).population().started(scenario, start_key, colour_key, pool, progress)


def restore_population(scenario: Scenario, state: State, pool: KernelPool, progress: Progress) -> Population:
    colour_key = stream_key(cast(int, scenario.seed), "colour")
    return geometry_of(scenario).population().restored(scenario, state, colour_key, pool, progress)
