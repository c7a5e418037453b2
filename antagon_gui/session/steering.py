"""The visible run as its worker holds it: a history, the place in it that is shown, and the edits made by hand."""

from bisect import bisect_right
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.outputs import check_output_file
from antagon.io.packing.cache import cached_radius
from antagon.io.run_file.reader import RunFiles, files_of, open_run
from antagon.model.brush import cells_along, cells_near
from antagon.model.frame import Frame
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, length_of
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory
from antagon.studies.runs import save_history
from antagon_gui.scene.lattice.space_time import Past
from antagon_gui.session.requests import Dab
from antagon_gui.session.running_series import RunningSeries


class Steering:
    """`go_to` only notes the place. The history gets there when its cells are needed, so a seek can be given up."""

    def __init__(self, history: RunHistory, files: RunFiles | None = None) -> None:
        self.history = history
        self.generation = self.furthest = history.generation
        self.series = RunningSeries(history)
        self.revision = 0
        """Counts the changes to cells that have been shown."""
        self.dabs: list[Dab] = []
        self.past = Past()
        scenario = history.scenario
        self.cached_radius = cached_radius(scenario.packing_seed) if geometry_of(scenario).is_packed else 0.0
        self.saved_surfaces = files.generations if files is not None and history.earliest else ()
        self._files = files
        self._drags: list[int] = []  # the drag that made each of the history's latest strokes
        self._saved = self._edits()

    @classmethod
    def of(cls, source: Scenario | Path, threads: int | None, progress: Progress) -> Self:
        if isinstance(source, Scenario):
            return cls(RunHistory.started(source, threads, progress))
        progress("Opening the run", 0, 0)
        files = files_of(open_run(source))
        return cls(RunHistory.resumed(files, files.record.scenario, threads, progress), files)

    @property
    def finished(self) -> bool:
        return self.generation >= self.history.scenario.generations

    @property
    def can_undo(self) -> bool:
        return bool(self._drags)

    @property
    def unsaved(self) -> bool:
        return self._edits() not in ((), self._saved)

    def frame(self, progress: Progress) -> Frame:
        if self._files is not None and self.generation < self.history.earliest:
            return self._files.frame(self.generation)
        self.history.seek(self.generation, progress)
        self.furthest = max(self.furthest, self.generation)
        return self.history.frame()

    def go_to(self, generation: int) -> None:
        """Of a tumor stored without its inside, only the saved generations can be shown."""
        self.generation = min(max(generation, 0), self.history.scenario.generations)
        if self.generation < self.history.earliest:
            self.generation = min(self.saved_surfaces, key=lambda saved: abs(saved - generation))

    def advance(self, generations: int) -> None:
        if self.generation < self.history.earliest:
            self.go_to(self.saved_surfaces[bisect_right(self.saved_surfaces, self.generation)])
        else:
            self.go_to(self.generation + generations)

    def set_rule(self, rule: Rule, progress: Progress) -> None:
        if rule != self.history.rule_of(self.generation + 1):
            self._frame_to_edit(progress)
            self.history.set_rule(rule)
            self._branch()
            self._forget_from(self.generation + 1)

    def paint(self, dab: Dab, progress: Progress) -> None:
        self.go_to(dab.generation)
        if self.series.known < self.generation:  # `history.paint` would measure these without reporting progress
            self.series.catch_up(self.generation - 1, progress)
        frame, history = self._frame_to_edit(progress), self.history
        if dab.cell < frame.cells.size and history.paint(_cells_of(dab, frame), dab.strain):
            self._branch()
            if self._drags[-1:] == [dab.drag]:
                history.strokes[-2:] = [history.strokes[-2].joined(history.strokes[-1])]
            else:
                self._drags.append(dab.drag)
            self._forget_from(self.generation)
            self.revision += 1
        self.dabs.append(dab)

    def undo(self, progress: Progress) -> None:
        if self._drags:
            self._take_back(self._drags[-1], progress)

    def follow(self, generation: int, dabs: tuple[Dab, ...], progress: Progress) -> None:
        """Have these dabs and no others."""
        pairs = enumerate(zip(self.dabs, dabs, strict=False))
        shared = next((index for index, (ours, theirs) in pairs if ours is not theirs), min(len(self.dabs), len(dabs)))
        if shared < len(self.dabs):
            self._take_back(self.dabs[shared].drag, progress)
        for dab in dabs[len(self.dabs) :]:
            self.paint(dab, progress)
        self.go_to(generation)

    def extend(self, longer: Scenario, progress: Progress) -> None:
        history = self.history
        longer = history.scenario.replace(**length_of(longer))
        if geometry_of(longer).keeps_cells:
            progress("Making room", 0, 0)
            history.seek(self.furthest, progress)
        history.extend(longer, progress)

    def save(self, path: Path, progress: Progress) -> None:
        """All that has been grown, also if an earlier generation is shown."""
        check_output_file(path, "The run", overwrite=True)
        self.furthest = max(self.furthest, self.generation)
        self.series.catch_up(self.furthest, progress)
        self.history.seek(self.furthest, progress)
        save_history(self.history, path, progress)
        self._saved = self._edits()

    def _frame_to_edit(self, progress: Progress) -> Frame:
        if self.generation < self.history.earliest:
            raise InputError(
                f"Only the surface of this tumor was stored, so it can be changed only from generation "
                f"{self.history.earliest} on. Go there, or store the run with --store all."
            )
        return self.frame(progress)

    def _take_back(self, first_drag: int, progress: Progress) -> None:
        self.dabs = [dab for dab in self.dabs if dab.drag < first_drag]
        if count := sum(drag >= first_drag for drag in self._drags):
            del self._drags[-count:]
            self.generation = self.history.strokes[-count].generation
            self.history.undo(count, progress)
            self.furthest = max([self.generation, *(change.generation for change in self.history.changes)])
            self._forget_from(self.generation)
            self.revision += 1

    def _forget_from(self, generation: int) -> None:
        self.series.forget_from(generation)
        self.past.forget_after(generation - 1)

    def _branch(self) -> None:
        """The history has forgotten what lay ahead."""
        self.furthest = self.generation
        self.dabs = [dab for dab in self.dabs if dab.generation <= self.generation]
        kept = {dab.drag for dab in self.dabs}
        self._drags = [drag for drag in self._drags if drag in kept]

    def _edits(self) -> tuple[object, ...]:
        """A rule that was set before the first generation or after the last has steered nothing."""
        last = self.history.scenario.generations
        return (*(change for change in self.history.changes if 0 < change.generation < last), *self.history.strokes)


def _cells_of(dab: Dab, frame: Frame) -> NDArray[np.int64]:
    if dab.previous is None or dab.previous == dab.cell:
        return cells_near(frame, dab.cell, dab.radius)
    return cells_along(frame, dab.previous, dab.cell, dab.radius)
