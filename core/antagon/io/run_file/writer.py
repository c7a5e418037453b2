"""Writes a run as it goes, so that a kill at any moment leaves the last checkpoint whole.

No file is ever changed. `run.h5` holds the run's beginning; each checkpoint adds a part with what is new, and then
replaces one small file that says how many parts count. At the end the parts are joined into a new `run.h5`.
"""

import secrets
import shutil
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.engines.pages import let_go
from antagon.io.run_file import layout
from antagon.io.run_file.layout import Record
from antagon.io.run_file.reader import RunFiles
from antagon.io.run_file.state import State
from antagon.model.frame import DemeFrame, Frame, SphereFrame
from antagon.model.packing import radius_step
from antagon.progress import Progress, silent

_CELLS_PER_WRITE = 1 << 20
_SERIES = ("yellow_fraction", "interface_density")


class RunWriter:
    """Starts a run file at `path`, or continues the one that `earlier` read there."""

    def __init__(self, path: Path, earlier: RunFiles | None = None) -> None:
        self._path = path
        self._begun = earlier is not None
        self._identity = earlier.identity if earlier else secrets.token_hex(8)
        self._parts = earlier.parts if earlier else 0
        self.next_generation = earlier.generation + 1 if earlier else 0
        """The first whose measurements the next checkpoint needs."""
        self.saved_generation = self.next_generation - 1
        """The one from which the files would resume."""
        self._cells_written = earlier.cells_kept_for_good() if earlier else 0
        self._generations: list[int] = []
        self._lattices: list[NDArray[Any]] = []
        self._surfaces: list[tuple[int, int]] = []

    @property
    def pending_bytes(self) -> int:
        return len(self._lattices) * self._lattices[0].nbytes if self._lattices else 0

    def keep(self, frame: Frame) -> None:
        """Make this one of the saved generations, from the next checkpoint on."""
        self._generations.append(frame.generation)
        if isinstance(frame, SphereFrame):
            self._surfaces.append((frame.outer_shell(layout.SURFACE_DEPTH).start, len(frame.cells)))
        else:
            self._lattices.append(_stored_lattice(frame))

    def checkpoint(self, record: Record, state: State, measured: NDArray[np.float64]) -> None:
        """Put everything up to `state` on the disk. `measured` has a row for each of `next_generation` onward."""
        frame = state.frame
        lasting, passing = self._cell_ranges(record, state)
        if self._begun:
            with layout.created(layout.part_path(self._path, self._parts + 1)) as file:
                self._write_news(file, measured)
                _write_cells(file, frame, lasting)
            self._parts += 1
            self._forget_written(frame, lasting)  # now, since the part stays good if the next file cannot be replaced
            with layout.created(layout.checkpoint_path(self._path)) as file:
                file.attrs.update(identity=np.bytes_(self._identity), parts=self._parts)
                _write_state(file, record, state)
                _write_cells(file, frame, passing)
        else:
            with layout.created(self._path) as file:
                self._write_news(file, measured)
                _write_state(file, record, state)
                _write_cells(file, frame, lasting + passing)
            self._begun = True
            self._forget_written(frame, lasting)
        self.saved_generation = frame.generation

    def _forget_written(self, frame: Frame, lasting: list[tuple[int, int]]) -> None:
        self.next_generation = frame.generation + 1
        self._cells_written = max([self._cells_written, *(stop for _, stop in lasting)])
        self._generations, self._lattices, self._surfaces = [], [], []

    def _cell_ranges(self, record: Record, state: State) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The tumor's cells that are to be kept for good, and those that only this checkpoint needs."""
        frame = state.frame
        if not isinstance(frame, SphereFrame) or state.rim is None:
            return [], []
        born = len(frame.cells)
        if record.store == "all":
            return [(self._cells_written, born)], [(born, state.rim.count)]
        lasting = [(max(start, self._cells_written), stop) for start, stop in self._surfaces]
        return lasting, [(frame.outer_shell(layout.SURFACE_DEPTH).start, state.rim.count)]

    def _write_news(self, file: h5py.File, measured: NDArray[np.float64]) -> None:
        file.attrs["identity"] = np.bytes_(self._identity)
        _write_series(file, dict(zip(_SERIES, measured.T, strict=True)), self._generations)
        if self._lattices:
            stack = layout.new_lattices(file, "frames/cells", len(self._lattices), self._lattices[0])
            for row, lattice in enumerate(self._lattices):
                stack[row] = lattice


def join_parts(path: Path, progress: Progress = silent) -> None:
    """Make the run file complete in itself, and remove its parts."""
    files = RunFiles(path)
    if files.head != path:
        with layout.created(path) as file:
            file.attrs["identity"] = np.bytes_(secrets.token_hex(8))
            layout.write_record(file, files.record)
            _write_series(file, {name: getattr(files.series, name) for name in _SERIES}, list(files.saved))
            with files.opened(files.head) as head:
                head.copy("state", file)
            if files.record.scenario.geometry == "sphere":
                _join_cells(files, file, progress)
            else:
                _join_lattices(files, file, progress)
    shutil.rmtree(layout.parts_folder(path), ignore_errors=True)


def _stored_lattice(frame: Frame) -> NDArray[Any]:
    return layout.encoded(frame.cells, frame.deme_size if isinstance(frame, DemeFrame) else None)


def _write_series(file: h5py.File, series: dict[str, NDArray[np.float64]], saved: list[int]) -> None:
    for name, values in series.items():
        layout.put(file, f"series/{name}", values)
    layout.put(file, "frames/generation", np.array(saved, np.int64))


def _write_state(file: h5py.File, record: Record, state: State) -> None:
    layout.write_record(file, record)
    group, frame, rim = file.create_group("state"), state.frame, state.rim
    group.attrs["generation"] = frame.generation
    if isinstance(frame, SphereFrame) and rim is not None:
        group.attrs.update(start_count=state.start_count, focus=np.array(frame.focus or ()))
        layout.put(group, "counts", frame.packing.counts[: radius_step(rim.radius) + 1])
        layout.put(group, "rim", rim.positions)
        group["rim"].attrs.update(radius=rim.radius, first=rim.first)
    else:
        lattice = _stored_lattice(frame)
        layout.new_lattices(file, "state/cells", 1, lattice)[0] = lattice


def _write_cells(file: h5py.File, frame: Frame, ranges: list[tuple[int, int]]) -> None:
    ranges = layout.merged(ranges)
    if isinstance(frame, SphereFrame) and ranges:
        layout.put(file, "cells/ranges", np.array(ranges, np.int64))
        sources = {"strain": frame.cells, "positions": frame.packing.positions, "parents": frame.packing.parents}
        for name, source in sources.items():
            column = layout.new_cell_column(file, name, ranges[-1][1])
            for start, stop in ranges:
                # Strains end before the cells that are packed but not yet born.
                for first in range(start, min(stop, len(source)), _CELLS_PER_WRITE):
                    rows = source[first : min(first + _CELLS_PER_WRITE, stop)]
                    column[first : first + len(rows)] = rows
                    let_go(source)


def _join_cells(files: RunFiles, file: h5py.File, progress: Progress) -> None:
    ranges = layout.merged([span for spans in files.ranges.values() for span in spans])
    layout.put(file, "cells/ranges", np.array(ranges, np.int64))
    columns = {name: layout.new_cell_column(file, name, ranges[-1][1]) for name in layout.CELL_COLUMNS}
    for piece, spans in files.ranges.items():
        for start, stop in spans:
            for first in range(start, stop, _CELLS_PER_WRITE):
                progress("Saving the run", first, ranges[-1][1])
                rows = np.s_[first : min(first + _CELLS_PER_WRITE, stop)]
                with files.opened(piece) as source:
                    values = {name: source[f"cells/{name}"][rows] for name in columns}
                for name, column in columns.items():
                    column[rows] = values[name]


def _join_lattices(files: RunFiles, file: h5py.File, progress: Progress) -> None:
    stack = layout.new_lattices(file, "frames/cells", len(files.saved), file["state/cells"])
    joined = 0
    for piece in files.pieces:
        with files.opened(piece) as source:
            rows = range(len(source["frames/generation"]))
            chunks = [source["frames/cells"].id.read_direct_chunk((row, 0, 0)) for row in rows]
        for filters, chunk in chunks:
            progress("Saving the run", joined, len(files.saved))
            stack.id.write_direct_chunk((joined, 0, 0), chunk, filters)
            joined += 1
