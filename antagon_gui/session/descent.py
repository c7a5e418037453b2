"""The line of descent of a cell that the user has chosen, and how long it stays true. It is light to import."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model.frame import DemeFrame, TumorFrame, site_count
from antagon.model.history import Stroke
from antagon.model.schedule import RuleChange
from antagon.progress import Progress
from antagon_gui.session.view import RunView

if TYPE_CHECKING:
    from antagon.simulation.run_history import RunHistory


@dataclass(frozen=True, eq=False)
class Descent:
    positions: NDArray[np.float64]
    """From the cell back to her founder, or to the daughter of a stroke."""
    generations: NDArray[np.int32]
    """One for each position."""
    divisions: int
    founder: int | Stroke
    """A cell of generation 0, or paint."""


@dataclass(frozen=True, eq=False)
class ChosenCell:
    """A cell as it was shown, with the edits that the run had then."""

    cell: int
    generation: int
    changes: tuple[RuleChange, ...]
    strokes: tuple[Stroke, ...]

    @classmethod
    def of(cls, view: RunView, cell: int) -> Self:
        return cls(cell, view.frame.generation, view.changes, view.strokes)

    def is_in(self, view: RunView) -> bool:
        """Whether a later view of the run shows the same cell, with the same ancestors."""
        frame = view.frame
        if (view.changes, view.strokes) != (self.changes, self.strokes):
            return False
        if not isinstance(frame, TumorFrame):  # a monolayer replaces all its cells in each generation
            return frame.generation == self.generation or isinstance(frame, DemeFrame)
        first, last = sorted((self.generation, frame.generation))
        is_repainted = any(first < stroke.generation <= last and self.cell in stroke.cells for stroke in self.strokes)
        return self.cell < site_count(frame) and not is_repainted

    def trace(self, history: "RunHistory", progress: Progress) -> Descent | None:
        """On the history's own thread. None if it was edited meanwhile. Raises `InputError` if it has no ancestors."""
        from antagon.simulation.genealogy.past import Past

        if (tuple(history.changes), tuple(history.strokes)) != (self.changes, self.strokes):
            return None
        tracer_type = geometry_of(history.scenario).tracer()
        history.grow_to(self.generation, progress)
        tracer = tracer_type(Past.in_memory(history), self.generation, history.threads, progress)
        table, _ = tracer.trace(np.array([self.cell], np.int64), every_division=True)
        root, line = int(table["id"][0]), table[table["id"] >= 0][::-1]
        founder = root if root >= 0 else self.strokes[-1 - root]
        is_painted = root < 0 and line["generation"][0] == table["generation"][0]
        return Descent(tracer.positions_of(line), line["generation"], 0 if is_painted else len(table) - 1, founder)
