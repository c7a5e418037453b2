"""A tumor in a run file: one row for each cell ever born, from which every generation is cut."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime import pages
from antagon.io.capacity import require_memory
from antagon.io.run_file.codec import CellReader, CellWriter, Codec, State
from antagon.io.run_file.layout import Record, put
from antagon.model.frame import Frame, TumorFrame
from antagon.model.packing import STEPS_PER_DIAMETER, Packing, radius_step
from antagon.model.scenario import radius_at, strains_of
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.sphere.packer.shells import Rim
    from antagon.io.run_file.reader import RunFiles

SURFACE_DEPTH = 3.0
"""How many diameters `surface` keeps: enough that no picture sees through it."""

_COLUMNS = {"strain": ("u1", ()), "positions": ("<f4", (3,)), "parents": ("<i4", (3,))}
_CELLS_PER_CHUNK = 4096
_CELLS_PER_WRITE = 1 << 20
_CELLS_PER_RADIUS_CUBED = 4.9
_BYTES_PER_STORED_CELL = 25

Ranges = list[tuple[int, int]]


@dataclass(frozen=True, eq=False)
class TumorState(State):
    frame: TumorFrame
    rim: "Rim"
    """The outer shell in float64, from which packing goes on."""
    start_count: int
    """How many cells there were at generation 0."""


class TumorReader(CellReader):
    def __init__(self, files: "RunFiles") -> None:
        super().__init__(files)
        with files.opened(files.head) as file:
            self._counts: NDArray[np.int64] = file["state/counts"][()]
            self._start_count = int(file["state"].attrs["start_count"])
            self._focus = tuple(file["state"].attrs["focus"].tolist()) or None
        self._ranges: dict[Path, Ranges] = {}
        for piece in dict.fromkeys([*files.pieces, files.head]):
            with files.opened(piece) as file:
                self._ranges[piece] = merged(file["cells/ranges"][()] if "cells" in file else [])
        self._whole_tumor: dict[str, NDArray[Any]] | None = None

    def frame(self, generation: int, surface_only: bool = False) -> TumorFrame:
        files, scenario = self._files, self._files.record.scenario
        radius, first = radius_at(scenario, generation), 0
        if surface_only or files.record.store == "surface":
            first, columns = self._read_surface(generation)
        else:
            columns = self._whole_tumor = self._whole_tumor or self._read_whole_tumor()
        cells = columns["strain"][: self.born(generation)]
        for stroke in reversed(files.record.strokes):
            if stroke.generation > generation:
                stroke.undo(cells := cells if cells.base is None else cells.copy())
        packing = Packing(scenario.packing_seed, columns["positions"], columns["parents"], self._counts)
        rule = files.rule_of(generation)
        return TumorFrame(
            generation,
            rule,
            cells,
            radius,
            scenario.initial_radius,
            packing,
            self._focus,
            first,
            _strains=strains_of(scenario),
        )

    def state(self) -> State:
        from antagon.engines.sphere.packer.shells import Rim  # only resuming should wait for numba

        frame = self.frame(self._files.generation)
        with self._files.opened(self._files.head) as file:
            rim = file["state/rim"]
            return TumorState(
                frame, Rim(float(rim.attrs["radius"]), int(rim.attrs["first"]), rim[()]), self._start_count
            )

    def join(self, file: h5py.File, progress: Progress) -> None:
        ranges = merged([span for spans in self._ranges.values() for span in spans])
        columns = _new_columns(file, ranges)
        for piece, spans in self._ranges.items():
            for start, stop in spans:
                for first in range(start, stop, _CELLS_PER_WRITE):
                    progress("Saving the run", first, ranges[-1][1])
                    rows = np.s_[first : min(first + _CELLS_PER_WRITE, stop)]
                    with self._files.opened(piece) as source:
                        values = {name: source[f"cells/{name}"][rows] for name in columns}
                    for name, column in columns.items():
                        column[rows] = values[name]

    def born(self, generation: int) -> int:
        radius = radius_at(self._files.record.scenario, generation)
        return max(int(self._counts[radius_step(radius)]), self._start_count)

    def _read_surface(self, generation: int) -> tuple[int, dict[str, NDArray[Any]]]:
        """The first cell that was read, and the columns."""
        radius = radius_at(self._files.record.scenario, generation)
        first = int(self._counts[max(radius_step(radius - SURFACE_DEPTH), 0)])
        end = int(self._counts[-1]) if generation == self._files.generation else self.born(generation)
        return first, self._read_cells(first, end)

    def _read_whole_tumor(self) -> dict[str, NDArray[Any]]:
        """A large one takes its geometry from the cache if that holds the same, and so needs a byte for each cell."""
        end, fix = int(self._counts[-1]), "Close other programs."
        if 12 * end > pages.LARGE_BYTES:
            from antagon.io.packing.cache import matching_packing  # small runs open without waiting for numba

            seed = self._files.record.scenario.packing_seed
            if packing := matching_packing(seed, self._counts):
                strains = self._read_cells(0, end, ["strain"])
                return strains | {"positions": packing.positions, "parents": packing.parents}
            radius = (len(self._counts) - 1) / STEPS_PER_DIAMETER
            fix = f"It needs far less after `antagon pack --radius {radius:g} --packing-seed {seed}`."
        return self._read_cells(0, end, fix=fix)

    def _read_cells(
        self, first: int, end: int, names: Iterable[str] = _COLUMNS, fix: str = "Close other programs."
    ) -> dict[str, NDArray[Any]]:
        """Arrays with a row for every cell before `end`, filled from `first` on. Untouched pages cost no memory."""
        kinds = {name: np.dtype(_COLUMNS[name]) for name in names}
        require_memory(
            sum(kind.itemsize for kind in kinds.values()) * (end - first), f"The tumor in {self._files.path}", fix
        )
        columns = {name: np.zeros(end, kind) for name, kind in kinds.items()}
        for piece, ranges in self._ranges.items():
            for start, stop in merged([(max(start, first), min(stop, end)) for start, stop in ranges]):
                with self._files.opened(piece) as file:
                    for name, column in columns.items():
                        rows = np.s_[start:stop]
                        file[f"cells/{name}"].read_direct(column, rows, rows)
        for column in columns.values():
            column.flags.writeable = False
        return columns


class TumorWriter(CellWriter):
    _written = 0
    """Of the cells before this index, all that a saved generation needs are already on the disk."""
    _surfaces: tuple[tuple[int, int], ...] = ()

    def continue_from(self, files: "RunFiles") -> None:
        assert isinstance(files.cells, TumorReader)
        self._written = files.cells.born(files.generation if self._store == "all" else max(files.saved))

    def keep(self, frame: Frame) -> None:
        assert isinstance(frame, TumorFrame)
        self._surfaces += ((self._surface_start(frame), len(frame.cells)),)

    def write(self, file: h5py.File, state: State, *, saved: bool, checkpoint: bool) -> None:
        frame = state.frame
        assert isinstance(frame, TumorFrame)
        ranges = self._saved_ranges(frame) if saved else []
        if checkpoint:
            file["state"].attrs["focus"] = np.array(frame.focus or ())
            first = len(frame.cells) if self._store == "all" else self._surface_start(frame)
            ranges.append((first, self._write_state(file["state"], state, first)))
        if ranges := merged(ranges):
            _write_cells(file, frame, ranges)

    def forget_saved(self, state: State) -> None:
        self._written = max([self._written, *(stop for _, stop in self._saved_ranges(state.frame))])
        self._surfaces = ()

    def _surface_start(self, frame: TumorFrame) -> int:
        return int(frame.outer_shell(SURFACE_DEPTH).start)

    def _write_state(self, group: h5py.Group, state: State, first: int) -> int:
        """Resuming needs this, and the cells from `first` to the index that is returned."""
        assert isinstance(state, TumorState)
        rim = state.rim
        group.attrs["start_count"] = state.start_count
        put(group, "counts", state.frame.packing.counts[: radius_step(rim.radius) + 1])
        put(group, "rim", rim.positions)
        group["rim"].attrs.update(radius=rim.radius, first=rim.first)
        return rim.count

    def _saved_ranges(self, frame: Frame) -> Ranges:
        if self._store == "all":
            return [(self._written, len(frame.cells))]
        return [(max(start, self._written), stop) for start, stop in self._surfaces]


def _write_cells(file: h5py.File, frame: TumorFrame, ranges: Ranges) -> None:
    sources = {"strain": frame.cells, "positions": frame.packing.positions, "parents": frame.packing.parents}
    for name, column in _new_columns(file, ranges).items():
        for start, stop in ranges:
            # Strains end before the cells that are packed but not yet born.
            for first in range(start, min(stop, len(sources[name])), _CELLS_PER_WRITE):
                rows = sources[name][first : min(first + _CELLS_PER_WRITE, stop)]
                column[first : first + len(rows)] = rows
                pages.release_pages(sources[name])


def _new_columns(file: h5py.File, ranges: Ranges) -> dict[str, h5py.Dataset]:
    """With a row for each cell ever born, of which those in `ranges` will be filled. The others take no room."""
    put(file, "cells/ranges", np.array(ranges, np.int64))
    count = ranges[-1][1]
    chunk = min(_CELLS_PER_CHUNK, count)
    return {
        name: file.create_dataset(f"cells/{name}", (count, *row), kind, chunks=(chunk, *row), fletcher32=True)
        for name, (kind, row) in _COLUMNS.items()
    }


def merged(ranges: Sequence[Sequence[int]]) -> Ranges:
    """Ranges [start, stop) in order, with those that touch made one."""
    result: Ranges = []
    for start, stop in sorted((int(start), int(stop)) for start, stop in ranges if start < stop):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(stop, result[-1][1])
        else:
            result.append((start, stop))
    return result


def stored_bytes(record: Record, surface_depth: float = SURFACE_DEPTH) -> float:
    scenario = record.scenario
    radii = [
        radius_at(scenario, saved) for saved in (*range(0, scenario.generations, record.every), scenario.generations)
    ]
    depth = surface_depth if record.store == "surface" else math.inf
    cubes = sum(outer**3 - max(inner, outer - depth) ** 3 for inner, outer in zip([0, *radii], radii, strict=False))
    rim_cubes = radii[-1] ** 3 - max(radii[-1] - 2.5, 0) ** 3
    return _CELLS_PER_RADIUS_CUBED * _BYTES_PER_STORED_CELL * (cubes + rim_cubes)


# With every cell stored, a saved generation costs nothing.
TUMORS = Codec(TumorReader, TumorWriter, lambda scenario, store: math.inf if store == "all" else 0, stored_bytes)
