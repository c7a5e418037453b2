"""What it takes to go back through a run, whether it is stored or in memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.random import Key, stream_key
from antagon.errors import InputError
from antagon.io.run_file.reader import RunFiles
from antagon.model.frame import Frame
from antagon.model.history import Stroke, rule_of
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.model.schedule import RuleChange
from antagon.simulation.run_history import RunHistory


@dataclass(frozen=True, eq=False)
class Past:
    scenario: Scenario
    changes: Sequence[RuleChange]
    strokes: Sequence[Stroke]
    """After a rewind, this includes the strokes later than `generation`."""
    generation: int
    """How far the run has got."""
    last_frame: Callable[[], Frame]
    saved_cells: Callable[[int], tuple[int, NDArray[Any]]]
    """As `Population.saved_cells`."""

    @classmethod
    def stored(cls, files: RunFiles) -> Self:
        def saved_cells(generation: int) -> tuple[int, NDArray[Any]]:
            saved = max(stored for stored in files.generations if stored <= generation)
            return saved, files.frame(saved).cells

        record, last = files.record, files.generation
        if record.store == "surface":
            raise _only_surface(f"{files.path} was")
        return cls(record.scenario, record.changes, record.strokes, last, lambda: files.frame(last), saved_cells)

    @classmethod
    def in_memory(cls, history: RunHistory) -> Self:
        """Valid only until the run advances, goes back or is edited."""
        if history.earliest:
            raise _only_surface("This run was")
        edits = history.changes, history.strokes
        return cls(history.scenario, *edits, history.generation, history.frame, history.population.saved_cells)

    def rule_of(self, generation: int) -> Rule:
        return rule_of(generation, self.scenario.rule, self.changes)

    def key(self, purpose: str) -> Key:
        return stream_key(cast(int, self.scenario.seed), purpose)

    def paint(self, first: int, last: int, sites: int) -> NDArray[np.int32]:
        """For each site, the last stroke on it in these generations, numbered from −1 down, or else 0.

        Paint on generation 0 does not count, since each of those cells is a founder anyway.
        """
        numbers = np.zeros(sites, np.int32)
        for number, stroke in enumerate(self.strokes):
            if max(first, 1) <= stroke.generation <= last:
                numbers[stroke.cells] = -1 - number
        return numbers


def _only_surface(subject: str) -> InputError:
    return InputError(
        f"{subject} stored with --store surface, so it lacks the inner cells, which are the ancestors. "
        "Run its scenario.toml again without that option: the cells are the same."
    )
