"""Which founding cell each cell descends from. It has a random stream of its own, so the strains never depend on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from antagon.engines.descent import Founders, Strains, descend_in_lattice, descend_in_tumor
from antagon.engines.runtime.random import Key, stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.errors import InputError
from antagon.model.frame import Frame, LatticeFrame, TumorFrame, unknown_kind
from antagon.model.history import Stroke
from antagon.model.packing import NEWBORN_DEPTH, most_cells_inside
from antagon.model.scenario import Scenario
from antagon.model.schedule import RuleChange
from antagon.progress import Progress, silent
from antagon.simulation.run_history import RunHistory

_MAX_BYTES = 128e6
_MAX_SAVED = 64
_FIRST_SPACING = 32


@dataclass(frozen=True, eq=False)
class _Snapshot:
    generation: int
    founders: Founders
    edits: tuple[RuleChange | Stroke, ...]
    """The edits that led to it. If the history has others by now, it is stale."""


def as_born(frame: Frame, strokes: Sequence[Stroke]) -> Frame:
    """Without these strokes, which are those of its own generation. Descent goes by the strains at birth."""
    if not strokes:
        return frame
    cells = frame.cells.copy()
    for stroke in reversed(strokes):
        stroke.undo(cells)
    return replace(frame, cells=cells)


def births(history: RunHistory, before: Frame, frame: Frame) -> tuple[Strains, Strains]:
    """The cells of `frame` as they were born, and the strains that its daughters drew before any mutation."""
    born = as_born(frame, [stroke for stroke in history.strokes if stroke.generation == frame.generation])
    with KernelPool(history.threads) as pool:
        drawn = history.population.drawn_strains(before, born, pool)
    drawn.flags.writeable = False  # as a frame's cells are, or numba would compile the kernel again
    return born.cells, drawn


def passed_on(numbers: Founders, before: Frame, drawn: Strains, key: Key) -> Founders:
    """For each daughter of the lattice `before`, the number of her parent."""
    descended = np.empty(drawn.shape, np.int32)
    wrapped = (np.pad(array, ((0, 0), (1, 1)), mode="wrap") for array in (numbers, before.cells))
    descend_in_lattice(descended, drawn, next(wrapped), next(wrapped), before.generation + 1, key)
    return descended


def lineage_key(scenario: Scenario) -> Key:
    return stream_key(cast(int, scenario.seed), "lineage")


def room_for_tumor(numbers: Founders, scenario: Scenario) -> Founders:
    """A copy that is long enough for every cell that the tumor will have."""
    room = np.zeros(most_cells_inside(scenario.final_radius + NEWBORN_DEPTH), np.int32)
    room[: len(numbers)] = numbers
    return room


class Lineage:
    """Founders are the cells of generation 0, numbered by their index, and later strokes of paint, from −1 down."""

    def __init__(self, history: RunHistory) -> None:
        self._history = history
        self._key = lineage_key(history.scenario)
        self._saved: list[_Snapshot] = []
        self._latest: _Snapshot | None = None
        self._spacing = _FIRST_SPACING
        self._tumor: Founders | None = None

    def founders_at(self, generation: int, progress: Progress = silent) -> Founders:
        """Take the history to `generation`, and return a number for each of its cells. The array never changes."""
        history = self._history
        if history.earliest or history.frame().cells.dtype != np.uint8:
            raise InputError("Founding clones can be traced only through single cells, all of which were stored.")
        self._saved = [known for known in self._saved if self._is_current(known)]
        candidates = [*self._saved, *filter(self._is_current, filter(None, [self._latest]))]
        known = max(
            (one for one in candidates if one.generation <= generation), key=lambda one: one.generation, default=None
        )
        if known is not self._latest:
            self._tumor = None
        history.seek(known.generation if known else 0, progress)
        if known is None:
            cells = history.frame().cells
            self._tumor = None
            known = self._remember(np.arange(cells.size, dtype=np.int32).reshape(cells.shape))
        first = known.generation
        while known.generation < generation:
            if known.generation > first:
                progress("Tracing the founders", known.generation - first, generation - first)
            before = history.frame()
            history.seek(known.generation + 1, progress)
            known = self._remember(self._descend(known.founders, before, history.frame()))
        return known.founders

    def _descend(self, founders: Founders, before: Frame, frame: Frame) -> Founders:
        strokes = self._strokes_at(frame.generation)
        cells, drawn = births(self._history, before, frame)
        if isinstance(frame, TumorFrame):
            # Earlier results view the same array, which is safe for as long as it is only appended to.
            if self._tumor is None or strokes:
                self._tumor = room_for_tumor(founders, self._history.scenario)
            descended = self._tumor[: len(cells)]
            descend_in_tumor(descended, drawn, cells, frame.packing.parents, self._key)
        elif isinstance(frame, LatticeFrame):
            descended = passed_on(founders, before, drawn, self._key)
        else:
            unknown_kind(frame)
        for number, stroke in strokes:
            descended.reshape(-1)[stroke.cells] = -1 - number
        return descended

    def _strokes_at(self, generation: int) -> list[tuple[int, Stroke]]:
        return [pair for pair in enumerate(self._history.strokes) if pair[1].generation == generation]

    def _edits(self, generation: int) -> tuple[RuleChange | Stroke, ...]:
        changes = (change for change in self._history.changes if change.generation < generation)
        return (*changes, *(stroke for stroke in self._history.strokes if stroke.generation <= generation))

    def _is_current(self, known: _Snapshot) -> bool:
        return known.edits == self._edits(known.generation)

    def _remember(self, founders: Founders) -> _Snapshot:
        generation = self._history.generation
        self._latest = _Snapshot(generation, founders, self._edits(generation))
        # A tumor is quickly traced again, and its copies would be large.
        if founders.ndim == 2 and generation >= (self._saved[-1].generation if self._saved else 0) + self._spacing:
            self._saved.append(self._latest)
            if len(self._saved) > min(_MAX_BYTES / founders.nbytes, _MAX_SAVED):
                self._saved, self._spacing = self._saved[1::2], 2 * self._spacing
        return self._latest
