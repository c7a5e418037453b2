"""The series of the visible run, thinned for plotting."""

from bisect import bisect_left

import numpy as np

from antagon.geometry import geometry_of
from antagon.model.frame import TumorFrame
from antagon.model.history import Series, measured_columns, series_of
from antagon.model.scenario import strains_of
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory

_MAX_POINTS = 2000
_MAX_CELLS_IN_PASSING = 50_000
"""Measuring a tumor costs far more than growing it. Beyond so many cells a frame, it waits for a pause."""


class RunningSeries:
    def __init__(self, history: RunHistory) -> None:
        self._history = history
        self.known = 0
        """How many generations have been measured."""
        self._stride = 1
        self._rows = np.empty(
            (0, 1 + measured_columns(len(history.scenario.strains), is_rough=geometry_of(history.scenario).is_rough))
        )
        if history.generation:  # a stored run brings its measurements
            self._measure()

    def forget_from(self, generation: int) -> None:
        self.known = min(self.known, generation)
        self._rows = self._rows[: bisect_left(self._rows[:, 0], self.known)]
        if self._stride > 1 and self.known < self._stride * _MAX_POINTS // 8:
            # A much shorter run deserves its detail back. The history still holds the measurements.
            self._stride, self.known, self._rows = 1, 0, self._rows[:0]

    def up_to(self, generation: int) -> Series:
        """It ends early if the rest would take long to measure."""
        history = self._history
        if self.known <= history.generation and self._is_cheap():
            self._measure()
        rows = self._rows[: bisect_left(self._rows[:, 0], generation + 1)]
        if generation == history.generation < self.known and generation % self._stride:
            rows = np.vstack([rows, [generation, *history.measurements(generation)[0]]])
        return series_of(rows[:, 0], rows[:, 1:], strains_of(history.scenario))

    def catch_up(self, generation: int, progress: Progress) -> None:
        """Measure up to this generation. It moves the history, and keeps what it has done if it is stopped."""
        first = self.known
        while self.known <= generation:
            progress("Measuring the frontier", self.known - first, generation + 1 - first)
            self._history.seek(self.known if geometry_of(self._history.scenario).keeps_cells else generation)
            self._measure()

    def _is_cheap(self) -> bool:
        frame = self._history.frame()
        if not isinstance(frame, TumorFrame):
            return True
        return len(frame.cells[frame.frontier]) * (frame.generation + 1 - self.known) <= _MAX_CELLS_IN_PASSING

    def _measure(self) -> None:
        measured = self._history.measurements(self.known)
        rows = np.column_stack([self.known + np.arange(len(measured)), measured])
        self.known += len(measured)
        while self.known > self._stride * _MAX_POINTS:
            self._stride *= 2
        rows = np.vstack([self._rows, rows])
        self._rows = rows[rows[:, 0] % self._stride == 0]
