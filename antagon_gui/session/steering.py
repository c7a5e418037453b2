"""The visible run as its worker holds it: a history, the place in it that is shown, and the edits made by hand."""

import math
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.disc_sizes import shares_at
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.io.outputs import check_output_file
from antagon.io.packing.cache import cached_radius
from antagon.io.run_file.reader import RunFiles, files_of, open_run
from antagon.model.brush import cells_along, cells_near
from antagon.model.frame import Frame, site_count, strains_in
from antagon.model.history import Stroke
from antagon.model.scenario import Scenario, length_of, strains_of
from antagon.model.schedule import RuleChange
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory
from antagon.studies.runs import save_history
from antagon_gui.scene.lattice.space_time import Past
from antagon_gui.session.communities import labels_of, steered_changes
from antagon_gui.session.disc_tracker import DiscTracker
from antagon_gui.session.paint import Disc, Paint
from antagon_gui.session.requests import Dab, Steer
from antagon_gui.session.running_series import RunningSeries

_MAX_UNDO = 200


@dataclass(frozen=True, eq=False)
class _Version:
    """All that a gesture can change, as it was on one side of it."""

    gesture: int
    generation: int
    furthest: int
    changes: tuple[RuleChange, ...]
    strokes: tuple[Stroke, ...]
    paints: tuple[Paint, ...]


class Steering:
    """`go_to` only notes the place. The history gets there when its cells are needed, so a seek can be given up."""

    def __init__(self, history: RunHistory, files: RunFiles | None = None) -> None:
        self.history = history
        self.generation = self.furthest = history.generation
        self.series = RunningSeries(history)
        self.revision = 0
        """Counts the changes to cells that have been shown."""
        self.paints = tuple(
            Paint(-number, stroke.generation, stroke.strain, stroke.cells)
            for number, stroke in enumerate(history.strokes, 1)
        )
        """In order of generation."""
        self.discs = DiscTracker(history)
        self.past = Past()
        scenario = history.scenario
        self.cached_radius = cached_radius(scenario.packing_seed) if geometry_of(scenario).is_packed else 0.0
        self.saved_surfaces = files.generations if files is not None and history.earliest else ()
        self._files = files
        self._undo: deque[_Version] = deque(maxlen=_MAX_UNDO)
        self._redo: list[_Version] = []
        self._last_stroke: tuple[int, Stroke] | None = None  # with its gesture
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
    def undoable(self) -> int:
        """The gesture that `undo` would take back, or 0."""
        return self._undo[-1].gesture if self._undo else 0

    @property
    def redoable(self) -> int:
        return self._redo[-1].gesture if self._redo else 0

    @property
    def disc_age(self) -> float:
        """The generations since a disc was last put down."""
        ages = (self.generation - paint.generation for paint in self.paints if paint.disc)
        return min((age for age in ages if age >= 0), default=math.inf)

    @property
    def unsaved(self) -> bool:
        return self._edits() not in ((), self._saved)

    def frame(self, progress: Progress) -> Frame:
        if self._files is not None and self.generation < self.history.earliest:
            frame = self._files.frame(self.generation)
        else:
            self.history.seek(self.generation, progress)
            self.furthest = max(self.furthest, self.generation)
            frame = self.history.frame()
        strains = strains_of(self.history.scenario)  # the engine knows only the names that it began with
        return frame if strains_in(frame) == strains else replace(frame, _strains=strains)

    def relabel(self, scenario: Scenario) -> None:
        self.history.scenario = self.history.scenario.replace(**labels_of(scenario))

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

    def set_rule(self, steer: Steer, progress: Progress) -> None:
        if steer.rule != self.history.rule_of(self.generation + 1):
            self._frame_to_edit(progress)
            self._begin(steer.gesture)
            self.history.set_rule(steer.rule)
            self._branch()
            self._forget_from(self.generation + 1)

    def paint(self, dab: Dab, progress: Progress) -> None:
        frame = self._frame_to_paint(dab.generation, progress)
        if dab.cell < site_count(frame):
            cells, disc = _cells_of(dab, frame), Disc(dab.cell, dab.radius) if dab.is_disc else None
            if self._redo and (shares_at(frame, dab.strain, cells) == 1).all():
                return  # a click that shows nothing must not cost what could be redone
            self._begin(dab.gesture)
            self._lay(Paint(dab.gesture, self.generation, dab.strain, cells, disc))

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self._restore(self._undo.pop()))

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self._restore(self._redo.pop()))

    def follow(self, generation: int, paints: tuple[Paint, ...], progress: Progress) -> None:
        """Replace this run's paint with `paints`, keep its changes of the rule, and go to `generation`."""
        history, changes = self.history, list(self.history.changes)
        paints = tuple(paint for paint in paints if paint.generation <= history.scenario.generations)
        if paints[: len(self.paints)] != self.paints:
            first = min(paint.generation for paint in {*paints} ^ {*self.paints})
            self._replace_edits(changes, [stroke for stroke in history.strokes if stroke.generation < first])
            self.paints = tuple(paint for paint in self.paints if paint.generation < first)
            self._forget_from(first)
        for paint in paints[len(self.paints) :]:
            self._frame_to_paint(paint.generation, progress)
            self._lay(paint)
            history.changes = list(changes)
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

    def _frame_to_paint(self, generation: int, progress: Progress) -> Frame:
        self.go_to(generation)
        if self.series.known < self.generation:  # `history.paint` would measure these without reporting progress
            self.series.catch_up(self.generation - 1, progress)
        return self._frame_to_edit(progress)

    def _lay(self, paint: Paint) -> None:
        history = self.history
        if history.paint(paint.cells[paint.cells < site_count(history.frame())], paint.strain):
            self._branch()
            if len(history.strokes) > 1 and self._last_stroke == (paint.gesture, history.strokes[-2]):
                history.strokes[-2:] = [history.strokes[-2].joined(history.strokes[-1])]
            self._last_stroke = paint.gesture, history.strokes[-1]
            self._forget_from(self.generation)
            self.revision += 1
        self.paints = tuple(sorted((*self.paints, paint), key=lambda laid: laid.generation))
        self.discs.forget_from(self.generation)

    def _begin(self, gesture: int) -> None:
        if gesture != self.undoable:
            self._undo.append(self._version(gesture, self.generation))
        self._redo.clear()

    def _version(self, gesture: int, generation: int) -> _Version:
        history = self.history
        return _Version(gesture, generation, self.furthest, (*history.changes,), (*history.strokes,), self.paints)

    def _restore(self, version: _Version) -> _Version:
        """Restore it, and go to where its gesture began. Returns the version that it replaced."""
        left = self._version(version.gesture, version.generation)
        self._replace_edits(version.changes, version.strokes)
        self.generation, self.furthest, self.paints = version.generation, version.furthest, version.paints
        self.discs.forget_from(self.generation)
        return left

    def _replace_edits(self, changes: Sequence[RuleChange], strokes: Sequence[Stroke]) -> None:
        if (first := self.history.replace_edits(changes, strokes)) is not None:
            self._forget_from(first)
            self.revision += 1

    def _forget_from(self, generation: int) -> None:
        self.series.forget_from(generation)
        self.discs.forget_from(generation)
        self.past.forget_after(generation - 1)

    def _branch(self) -> None:
        """The history has forgotten what lay ahead."""
        self.furthest = self.generation
        self.paints = tuple(paint for paint in self.paints if paint.generation <= self.generation)

    def _edits(self) -> tuple[object, ...]:
        history = self.history
        steered = steered_changes(history.scenario, tuple(history.changes))
        return (*([steered] if steered else []), *history.strokes)


def _cells_of(dab: Dab, frame: Frame) -> NDArray[np.int64]:
    if dab.previous is None or dab.previous == dab.cell:
        return cells_near(frame, dab.cell, dab.radius)
    return cells_along(frame, dab.previous, dab.cell, dab.radius)
