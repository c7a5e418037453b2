"""Writes a run as it goes, so that a kill at any moment leaves the last checkpoint whole.

No file is ever changed. `run.h5` holds the run's beginning; each checkpoint adds a part with what is new, and then
replaces one small file that says how many parts count. At the end the parts are joined into a new `run.h5`.
"""

import secrets
import shutil
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.io.run_file import layout
from antagon.io.run_file.codec import State
from antagon.io.run_file.layout import Record
from antagon.io.run_file.reader import RunFiles
from antagon.model.frame import Frame
from antagon.model.history import measurements_of
from antagon.progress import Progress, silent


class RunWriter:
    """Starts a run file at `path`, or continues the one that `earlier` read there."""

    def __init__(self, path: Path, record: Record, earlier: RunFiles | None = None) -> None:
        self._path = path
        self._begun = earlier is not None
        self._identity = earlier.identity if earlier else secrets.token_hex(8)
        self._parts = earlier.parts if earlier else 0
        self.next_generation = earlier.generation + 1 if earlier else 0
        """The first generation whose measurements are not yet written."""
        self.saved_generation = self.next_generation - 1
        """The generation from which the files would resume."""
        self._generations: list[int] = []
        self._cells = geometry_of(record.scenario).codec().writer(record)
        if earlier:
            self._cells.continue_from(earlier)

    @property
    def pending_bytes(self) -> int:
        return self._cells.pending_bytes

    def keep(self, frame: Frame) -> None:
        """Make this one of the saved generations, from the next checkpoint on."""
        self._generations.append(frame.generation)
        self._cells.keep(frame)

    def checkpoint(self, record: Record, state: State, measured: NDArray[np.float64]) -> None:
        """Put everything up to `state` on the disk. `measured` has a row for each of `next_generation` onward."""
        is_first = not self._begun
        with layout.created(self._path if is_first else layout.part_path(self._path, self._parts + 1)) as file:
            file.attrs["identity"] = np.bytes_(self._identity)
            _write_series(file, record, measured, self._generations)
            if is_first:
                _write_head(file, record, state)
            self._cells.write(file, state, saved=True, checkpoint=is_first)
        # Recorded now, since the part stays valid even if the checkpoint file below cannot be replaced.
        self._begun, self._parts = True, self._parts + (not is_first)
        self.next_generation, self._generations = state.frame.generation + 1, []
        self._cells.forget_saved(state)
        if not is_first:
            with layout.created(layout.checkpoint_path(self._path)) as file:
                file.attrs.update(identity=np.bytes_(self._identity), parts=self._parts)
                _write_head(file, record, state)
                self._cells.write(file, state, saved=False, checkpoint=True)
        self.saved_generation = state.frame.generation


def join_parts(path: Path, progress: Progress = silent) -> None:
    """Make the run file complete in itself, and remove its parts."""
    files = RunFiles(path)
    if files.head != path:
        with layout.created(path) as file:
            file.attrs["identity"] = np.bytes_(secrets.token_hex(8))
            layout.write_record(file, files.record)
            _write_series(file, files.record, measurements_of(files.series), list(files.saved))
            with files.opened(files.head) as head:
                head.copy("state", file)
            files.cells.join(file, progress)
    shutil.rmtree(layout.parts_folder(path), ignore_errors=True)


def _write_series(file: h5py.File, record: Record, measured: NDArray[np.float64], saved: list[int]) -> None:
    layout.write_measurements(file, measured, record.scenario)
    layout.put(file, "frames/generation", np.array(saved, np.int64))


def _write_head(file: h5py.File, record: Record, state: State) -> None:
    layout.write_record(file, record)
    file.create_group("state").attrs["generation"] = state.frame.generation
