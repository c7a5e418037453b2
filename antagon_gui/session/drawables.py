"""Makes the shown generation ready to draw, in the look that the user has chosen."""

import time

from antagon.geometry import geometry_of
from antagon.model.frame import Frame
from antagon.progress import Progress
from antagon.simulation.lineage import Lineage
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.look import Look
from antagon_gui.scene.visuals import prepare
from antagon_gui.session.steering import Steering

_QUICK_SECONDS = 0.1
_MAX_CELLS_TO_REWIND = 2048**2


class DrawableCache:
    def __init__(self, steering: Steering) -> None:
        self.growing_seconds = 0.0
        """How long the latest generation took to reach."""
        self._steering = steering
        self._lineage: Lineage | None = None
        self._sample = steering.history.frame()  # which looks there are is the same for all frames of a run
        self._subject: object = None
        self._previous: dict[tuple[int, int], Frame] = {}
        self._latest: tuple[Frame, Drawable, Look, float] | None = None

    def of_present(self, wanted: Look, seeking: Progress, tracing: Progress) -> tuple[Frame, Drawable, Look, float]:
        """The frame, its drawable, the nearest look that it has, and its yellow fraction.

        `tracing` is the progress of work that only this look needs.
        """
        steering, history = self._steering, self._steering.history
        subject = steering.generation, steering.revision, wanted, history.scenario
        if self._latest is None or subject != self._subject:
            began, founders, look = time.perf_counter(), None, wanted.suited_to(self._sample)
            # These pass through earlier generations, so they come before the frame.
            if look.view == "space-time":
                self._fill_past(tracing)
            if look.colouring == "founder":
                self._lineage = self._lineage or Lineage(history)
                founders = self._lineage.founders_at(steering.generation, tracing)
            frame = self._sample = steering.frame(seeking)
            self.growing_seconds = time.perf_counter() - began
            steering.past.add(frame)
            self._latest = frame, prepare(frame, look, founders, steering.past), look, frame.yellow_fraction
            self._subject = subject
        return self._latest

    def previous(self, progress: Progress) -> Frame | None:
        """The generation before the one shown, where that holds its parents and is quickly grown again."""
        steering, history = self._steering, self._steering.history
        geometry, subject = geometry_of(history.scenario), (steering.generation, steering.revision)
        if geometry.keeps_cells or geometry.has_demes or self._sample.cells.size > _MAX_CELLS_TO_REWIND:
            return None
        if steering.generation and subject not in self._previous:
            history.seek(steering.generation - 1, progress)
            self._previous = {subject: history.frame()}
            history.seek(steering.generation, progress)
        return self._previous.get(subject)

    def forget_founders(self) -> None:
        """The lineage's array is sized for the old final radius."""
        self._lineage = None

    def _fill_past(self, progress: Progress) -> None:
        """Grow the layers that the stack lacks, because the run was opened or went by too fast."""
        steering = self._steering
        missing = steering.past.missing(steering.generation)
        began = time.monotonic()
        for done, generation in enumerate(missing):
            if time.monotonic() - began > _QUICK_SECONDS:
                progress("Stacking the generations", done, len(missing))
            steering.history.seek(generation, progress)
            steering.past.add(steering.history.frame())
