"""Opens a stored run, whether it finished or not."""

import bisect
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.engines import pages
from antagon.errors import InputError
from antagon.io.capacity import require_memory
from antagon.io.run_file import layout
from antagon.io.run_file.state import State
from antagon.locations import user_path
from antagon.model.frame import Frame, SphereFrame, lattice_frame
from antagon.model.history import RuleChange, Series, rule_of
from antagon.model.packing import STEPS_PER_DIAMETER, Packing, radius_step
from antagon.model.scenario import Scenario, deme_size_of, radius_at


def open_run(path: str | os.PathLike[str]) -> "Run":
    """Open a `run.h5`, or the folder that holds one. Raises `InputError` if it is damaged, foreign or too new."""
    place = user_path(path)
    return Run(RunFiles(place / "run.h5" if place.is_dir() else place))


class Run:
    """A stored run, from `open_run`. Cells are read when they are asked for, and no file is held open."""

    def __init__(self, files: "RunFiles") -> None:
        self._files = files

    @property
    def scenario(self) -> Scenario:
        """The scenario as it started, with its seed."""
        return self._files.record.scenario

    @property
    def changes(self) -> tuple[RuleChange, ...]:
        """Every change of σ or δ, in order, each with its `generation`, `sigma` and `delta`."""
        return self._files.record.changes

    @property
    def generations(self) -> tuple[int, ...]:
        """The generations that have a frame. The last is as far as the run got."""
        return self._files.generations

    @property
    def series(self) -> Series:
        """The arrays `generation`, `yellow_fraction` and `interface_density`, for every generation from 0."""
        return self._files.series

    def frame(self, generation: int | None = None, *, surface_only: bool = False) -> Frame:
        """One of `generations`, by default the last. `surface_only` reads just the outside of a tumor."""
        return self._files.frame(self._files.generation if generation is None else generation, surface_only)


def files_of(run: Run) -> "RunFiles":
    """The storage behind a run, for the rest of antagon."""
    return run._files


class RunFiles:
    """A run file and, if its run did not end in order, the parts and the checkpoint that continue it."""

    def __init__(self, path: Path) -> None:
        self.path = self.head = path
        self.parts = 0
        with layout.opened(path) as file:
            self.identity = layout.text_of(file.attrs["identity"])
            self._read_head(file)
        if layout.checkpoint_path(path).exists():
            with layout.opened(layout.checkpoint_path(path)) as file:
                # A checkpoint of another file is left over from a kill just after the parts were joined.
                if layout.text_of(file.attrs["identity"]) == self.identity:
                    self.head, self.parts = layout.checkpoint_path(path), int(file.attrs["parts"])
                    self._read_head(file)
        self.pieces = [path, *(layout.part_path(path, number + 1) for number in range(self.parts))]
        self.saved: dict[int, tuple[Path, int]] = {}
        self.ranges: dict[Path, list[tuple[int, int]]] = {}
        for piece in dict.fromkeys([*self.pieces, self.head]):
            with self.opened(piece) as file:
                if piece != layout.checkpoint_path(path):
                    saved = file["frames/generation"][()].tolist()
                    self.saved |= {generation: (piece, row) for row, generation in enumerate(saved)}
                self.ranges[piece] = layout.merged(file["cells/ranges"][()] if "cells" in file else [])
        self.generations = tuple(sorted({*self.saved, self.generation}))
        self._whole_tumor: dict[str, NDArray[Any]] | None = None

    @contextmanager
    def opened(self, piece: Path) -> Iterator[h5py.File]:
        with layout.opened(piece) as file:
            if layout.text_of(file.attrs["identity"]) != self.identity:
                raise InputError(f"{self.path} has been replaced since it was opened. Open it again.")
            yield file

    @cached_property
    def series(self) -> Series:
        columns: dict[str, list[NDArray[np.float64]]] = {"yellow_fraction": [], "interface_density": []}
        for piece in self.pieces:
            with self.opened(piece) as file:
                for name, found in columns.items():
                    found.append(file[f"series/{name}"][()])
        yellow_fraction, interface_density = (np.concatenate(found) for found in columns.values())
        if not len(yellow_fraction) == len(interface_density) == self.generation + 1:
            raise layout.damaged(self.path, "its series does not reach its last generation")
        return Series(np.arange(self.generation + 1), yellow_fraction, interface_density)

    def frame(self, generation: int, surface_only: bool = False) -> Frame:
        if generation not in self.generations:
            after = bisect.bisect(self.generations, generation)
            nearest = " and ".join(map(str, self.generations[max(after - 1, 0) : after + 1]))
            raise InputError(f"{self.path} has no frame of generation {generation}. The nearest saved: {nearest}.")
        if self.record.scenario.geometry == "sphere":
            return self._sphere_frame(generation, surface_only or self.record.store == "surface")
        scenario = self.record.scenario
        (width, height), deme_size = scenario.size, deme_size_of(scenario)
        require_memory((16 if deme_size else 1.2) * width * height, f"A frame of {self.path}", "Close other programs.")
        piece, row = self.saved.get(generation, (self.head, 0))
        with self.opened(piece) as file:
            stored = file["frames/cells" if generation in self.saved else "state/cells"][row]
            cells = layout.decoded(stored, width, deme_size)
            if cells.shape != (height, width) or (deme_size and not 0 <= cells.min() <= cells.max() <= 1):
                raise ValueError("its cells do not fit its scenario")
        return lattice_frame(scenario, generation, rule_of(generation, scenario.rule, self.record.changes), cells)

    def cells_kept_for_good(self) -> int:
        """How far a tumor's saved generations reach. What lies beyond is there only so that the run can go on."""
        if self.record.scenario.geometry != "sphere":
            return 0
        return self._born(self.generation if self.record.store == "all" else max(self.saved))

    def state(self) -> State:
        from antagon.engines.packer.shells import Rim  # only resuming should wait for numba

        frame = self.frame(self.generation)
        if not isinstance(frame, SphereFrame):
            return State(frame, first_frame=self.frame(0))
        with self.opened(self.head) as file:
            rim = file["state/rim"]
            return State(frame, Rim(float(rim.attrs["radius"]), int(rim.attrs["first"]), rim[()]), self.start_count)

    def _read_head(self, file: h5py.File) -> None:
        self.record = layout.read_record(file)
        state = file["state"]
        self.generation = int(state.attrs["generation"])
        if self.record.scenario.geometry == "sphere":
            self.counts: NDArray[np.int64] = state["counts"][()]
            self.start_count = int(state.attrs["start_count"])
            self._focus = tuple(state.attrs["focus"].tolist()) or None

    def _born(self, generation: int) -> int:
        return max(int(self.counts[radius_step(radius_at(self.record.scenario, generation))]), self.start_count)

    def _sphere_frame(self, generation: int, surface_only: bool) -> SphereFrame:
        scenario, radius = self.record.scenario, radius_at(self.record.scenario, generation)
        born = self._born(generation)
        first = int(self.counts[max(radius_step(radius - layout.SURFACE_DEPTH), 0)]) if surface_only else 0
        if surface_only:
            columns = self._read_cells(first, int(self.counts[-1]) if generation == self.generation else born)
        else:
            columns = self._whole_tumor = self._whole_tumor or self._read_whole_tumor()
        cells = columns["strain"][:born]
        for stroke in reversed(self.record.strokes):
            if stroke.generation > generation:
                cells = cells if cells.base is None else cells.copy()
                cells[stroke.cells[stroke.cells < born]] = not stroke.yellow
        packing = Packing(scenario.packing_seed, columns["positions"], columns["parents"], self.counts)
        rule = rule_of(generation, scenario.rule, self.record.changes)
        return SphereFrame(generation, rule, cells, radius, scenario.initial_radius, packing, self._focus, first)

    def _read_whole_tumor(self) -> dict[str, NDArray[Any]]:
        """A large one takes its geometry from the cache if that holds the same, and so needs a byte for each cell."""
        end, mend = int(self.counts[-1]), "Close other programs."
        if 12 * end > pages.LARGE_BYTES:
            from antagon.io.packing_cache import matching_packing  # small runs open without waiting for numba

            seed = self.record.scenario.packing_seed
            if packing := matching_packing(seed, self.counts):
                strains = self._read_cells(0, end, ["strain"])
                return strains | {"positions": packing.positions, "parents": packing.parents}
            radius = (len(self.counts) - 1) / STEPS_PER_DIAMETER
            mend = f"It needs far less after `antagon pack --radius {radius:g} --packing-seed {seed}`."
        return self._read_cells(0, end, mend=mend)

    def _read_cells(
        self, first: int, end: int, names: Iterable[str] = layout.CELL_COLUMNS, mend: str = "Close other programs."
    ) -> dict[str, NDArray[Any]]:
        """Arrays with a row for every cell before `end`, filled from `first` on. Untouched pages cost no memory."""
        kinds = {name: np.dtype(layout.CELL_COLUMNS[name]) for name in names}
        require_memory(sum(kind.itemsize for kind in kinds.values()) * (end - first), f"The tumor in {self.path}", mend)
        columns = {name: np.zeros(end, kind) for name, kind in kinds.items()}
        for piece, ranges in self.ranges.items():
            for start, stop in layout.merged([(max(start, first), min(stop, end)) for start, stop in ranges]):
                with self.opened(piece) as file:
                    for name, column in columns.items():
                        rows = np.s_[start:stop]
                        file[f"cells/{name}"].read_direct(column, rows, rows)
        for column in columns.values():
            column.flags.writeable = False
        return columns
