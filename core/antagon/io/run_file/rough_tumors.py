"""A rough tumor in a run file: a tumor's rows, and the frontiers, which cannot be told from the cells' ages."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.io.run_file.codec import Codec, State
from antagon.io.run_file.layout import Record, put, text_of
from antagon.io.run_file.tumors import SURFACE_DEPTH, TUMORS, TumorReader, TumorWriter, stored_bytes
from antagon.model.frame import Frame, RoughFrame, TumorFrame
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.io.run_file.reader import RunFiles

_DEPTH = SURFACE_DEPTH + 1
"""By distance from the frontier, not by age. Resuming needs 3 diameters, and one more as new cells settle under it."""
_USUAL_AGE = 12
"""In generations, of the oldest cell at that depth."""
_BYTES_AGAINST_SMOOTH = 1.2


@dataclass(frozen=True, eq=False)
class Surface:
    """What is known of one generation besides its cells."""

    frontier: NDArray[np.int32]
    centre: tuple[float, float, float]
    cause: str
    """A hash of the rule and the strains that it grew from. While they are the same, it need not be grown again."""

    def __post_init__(self) -> None:
        self.frontier.flags.writeable = False


@dataclass(frozen=True, eq=False)
class RoughState(State):
    frame: RoughFrame
    start_count: int
    surfaces: dict[int, Surface]
    """By generation: the present one, and all that a rewind can reach."""
    exact: NDArray[np.float64]
    """The positions from which growth goes on, from the frame's `first_known` on."""


class _Reader(TumorReader):
    def __init__(self, files: "RunFiles") -> None:
        super().__init__(files)
        self._places: dict[int, tuple[Path, str]] = {}
        for piece in files.pieces:
            with files.opened(piece) as file:
                self._places |= {int(name): (piece, f"frontiers/{name}") for name in file["frontiers"]}
        self._places[files.generation] = files.head, "state/frontier"

    def frame(self, generation: int, surface_only: bool = False) -> RoughFrame:
        """With every cell stored, no surface's start was recorded, so `surface_only` reads them all."""
        fields, surface = vars(super().frame(generation)), self._surface(generation)
        return RoughFrame(**fields, frontier_cells=surface.frontier, centre=surface.centre)

    def state(self) -> RoughState:
        from antagon.engines.rough.placing import exact_positions  # only resuming should wait for numba

        files = self._files
        frame = self.frame(files.generation)
        if files.record.store == "all":
            generations, exact = range(files.generation + 1), exact_positions(frame.positions, frame.packing.parents)
        else:
            with files.opened(files.head) as file:
                generations, exact = range(files.generation, files.generation + 1), file["state/exact"][()]
        return RoughState(frame, self._start_count, {each: self._surface(each) for each in generations}, exact)

    def join(self, file: h5py.File, progress: Progress) -> None:
        super().join(file, progress)
        frontiers = file.create_group("frontiers")
        for piece in self._files.pieces:
            with self._files.opened(piece) as source:
                for name, frontier in source["frontiers"].items():
                    source.copy(frontier, frontiers, name)

    def first_stored(self, generation: int) -> int:
        piece, name = self._places[generation]
        with self._files.opened(piece) as file:
            return int(file[name].attrs["first"])

    def _surface(self, generation: int) -> Surface:
        piece, name = self._places[generation]
        with self._files.opened(piece) as file:
            stored = file[name]
            return Surface(stored[()], tuple(stored.attrs["centre"].tolist()), text_of(stored.attrs["cause"]))

    def _read_surface(self, generation: int) -> tuple[int, dict[str, NDArray[Any]]]:
        first = self.first_stored(generation)
        return first, self._read_cells(first, self.born(generation))

    def _read_whole_tumor(self) -> dict[str, NDArray[Any]]:
        return self._read_cells(0, self.born(self._files.generation))


class _Writer(TumorWriter):
    _next_generation = 0
    """The first whose frontier is not yet on the disk."""
    _first = 0
    """Where the last saved surface begins. No later one begins before it, as those cells were passed over."""

    def __init__(self, record: Record) -> None:
        super().__init__(record)
        self._kept: dict[int, int] = {}
        """Where each surface begins that is still to be written."""

    def continue_from(self, files: "RunFiles") -> None:
        assert isinstance(files.cells, _Reader)
        super().continue_from(files)
        self._next_generation, self._first = files.generation + 1, files.cells.first_stored(max(files.saved))

    def keep(self, frame: Frame) -> None:
        super().keep(frame)
        self._kept[frame.generation] = self._first = self._surfaces[-1][0]

    def write(self, file: h5py.File, state: State, *, saved: bool, checkpoint: bool) -> None:
        assert isinstance(state, RoughState)
        super().write(file, state, saved=saved, checkpoint=checkpoint)
        if saved:
            # With all of them, an opened run rewinds to any generation without growing.
            every = dict.fromkeys(range(self._next_generation, state.frame.generation + 1), 0)
            group = file.create_group("frontiers")
            for generation, first in (every if self._store == "all" else self._kept).items():
                _put_surface(group, str(generation), state.surfaces[generation], first)

    def forget_saved(self, state: State) -> None:
        super().forget_saved(state)
        self._next_generation, self._kept = state.frame.generation + 1, {}

    def _surface_start(self, frame: TumorFrame) -> int:
        assert isinstance(frame, RoughFrame)
        return 0 if self._store == "all" else max(frame.oldest_within(_DEPTH), self._first)

    def _write_state(self, group: h5py.Group, state: State, first: int) -> int:
        assert isinstance(state, RoughState)
        frame = state.frame
        group.attrs["start_count"] = state.start_count
        put(group, "counts", frame.packing.counts)
        _put_surface(group, "frontier", state.surfaces[frame.generation], 0 if self._store == "all" else first)
        if self._store == "surface":  # otherwise they follow from the parents
            put(group, "exact", state.exact[first - frame.first_known :])
        return len(frame.cells)


def _put_surface(group: h5py.Group, name: str, surface: Surface, first: int) -> None:
    put(group, name, surface.frontier)
    group[name].attrs.update(centre=np.array(surface.centre), cause=np.bytes_(surface.cause), first=first)


ROUGH_TUMORS = Codec(
    _Reader, _Writer, TUMORS.cheap_frames, lambda record: _BYTES_AGAINST_SMOOTH * stored_bytes(record, _USUAL_AGE)
)
