"""Lattices of cells or demes in a run file: one compressed array for each saved generation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.io.capacity import require_memory
from antagon.io.run_file.codec import CellReader, CellWriter, Codec, State
from antagon.io.run_file.layout import Record, Store
from antagon.model.frame import Frame, LatticeFrame, lattice_frame
from antagon.model.scenario import Scenario, deme_size_of
from antagon.progress import Progress

_USUAL_CELLS_SAVED = 10 * 2048**2


@dataclass(frozen=True, eq=False)
class StoredLattice(State):
    first_frame: Frame
    """Generation 0, from which the generations between can be grown again."""


def deme_type(deme_size: float) -> np.dtype[Any]:
    return np.dtype(np.float64) if math.isinf(deme_size) else np.min_scalar_type(int(deme_size))


def encoded(cells: NDArray[Any], scenario: Scenario) -> NDArray[Any]:
    """A copy that loses nothing: cells of two strains eight to a byte, finite demes as counts, the rest as it is."""
    if (deme_size := deme_size_of(scenario)) is None:
        return np.packbits(cells, axis=1, bitorder="little") if len(scenario.strains) == 2 else cells.copy()
    return (cells if math.isinf(deme_size) else np.rint(cells * float(deme_size))).astype(deme_type(deme_size))


def decoded(stored: NDArray[Any], scenario: Scenario) -> NDArray[Any]:
    if (deme_size := deme_size_of(scenario)) is None:
        is_packed = len(scenario.strains) == 2
        return np.unpackbits(stored, axis=1, count=scenario.size[0], bitorder="little") if is_packed else stored.copy()
    return stored if math.isinf(deme_size) else stored / float(deme_size)


def _new_lattices(file: h5py.File, name: str, count: int, shape: tuple[int, ...], kind: np.dtype[Any]) -> h5py.Dataset:
    """A stack of `count` lattices, one to a chunk."""
    filters = {"shuffle": kind.itemsize > 1, "compression": "gzip", "compression_opts": 1, "fletcher32": True}
    return file.create_dataset(name, (count, *shape), kind, chunks=(1, *shape), **filters)


class _Reader(CellReader):
    def frame(self, generation: int, surface_only: bool = False) -> LatticeFrame:
        files, scenario = self._files, self._files.record.scenario
        (width, height), deme_size = scenario.size, deme_size_of(scenario)
        shape, largest = (height, width, *_shares_axis(scenario)), 1 if deme_size else len(scenario.strains) - 1
        require_memory(
            (16 if deme_size else 1.2) * math.prod(shape), f"A frame of {files.path}", "Close other programs."
        )
        piece, row = files.saved.get(generation, (files.head, 0))
        with files.opened(piece) as file:
            cells = decoded(file["frames/cells" if generation in files.saved else "state/cells"][row], scenario)
            if cells.shape != shape or not 0 <= cells.min() <= cells.max() <= largest:
                raise ValueError("its cells do not fit its scenario")
        return lattice_frame(scenario, generation, files.rule_of(generation), cells)

    def state(self) -> StoredLattice:
        return StoredLattice(self.frame(self._files.generation), self.frame(0))

    def join(self, file: h5py.File, progress: Progress) -> None:
        files, joined = self._files, 0
        stack = _new_lattices(
            file, "frames/cells", len(files.saved), file["state/cells"].shape[1:], file["state/cells"].dtype
        )
        corner = (0,) * (stack.ndim - 1)
        for piece in files.pieces:
            with files.opened(piece) as source:
                rows = range(len(source["frames/generation"]))
                chunks = [source["frames/cells"].id.read_direct_chunk((row, *corner)) for row in rows]
            for filters, chunk in chunks:
                progress("Saving the run", joined, len(files.saved))
                stack.id.write_direct_chunk((joined, *corner), chunk, filters)
                joined += 1


class _Writer(CellWriter):
    _pending: tuple[NDArray[Any], ...] = ()

    def keep(self, frame: Frame) -> None:
        self._pending += (encoded(frame.cells, self._scenario),)
        self.pending_bytes += self._pending[-1].nbytes

    def write(self, file: h5py.File, state: State, *, saved: bool, checkpoint: bool) -> None:
        if saved and self._pending:
            _write_lattices(file, "frames/cells", self._pending)
        if checkpoint:
            _write_lattices(file, "state/cells", [encoded(state.frame.cells, self._scenario)])

    def forget_saved(self, state: State) -> None:
        self._pending, self.pending_bytes = (), 0


def _write_lattices(file: h5py.File, name: str, lattices: Sequence[NDArray[Any]]) -> None:
    stack = _new_lattices(file, name, len(lattices), lattices[0].shape, lattices[0].dtype)
    for row, lattice in enumerate(lattices):
        stack[row] = lattice


def _bytes_per_site(scenario: Scenario) -> float:
    if (deme_size := deme_size_of(scenario)) is None:
        return 1 / 8 if len(scenario.strains) == 2 else 1
    return deme_type(deme_size).itemsize * math.prod(_shares_axis(scenario))


def _shares_axis(scenario: Scenario) -> tuple[int, ...]:
    return (len(scenario.strains),) if deme_size_of(scenario) and len(scenario.strains) > 2 else ()


def _cheap_frames(scenario: Scenario, store: Store) -> float:
    """Saving a large monolayer takes longer than growing it by a hundred generations."""
    return _USUAL_CELLS_SAVED / (math.prod(scenario.size) * max(_bytes_per_site(scenario), 1))


def _stored_bytes(record: Record) -> float:
    """Before compression."""
    scenario = record.scenario
    return (scenario.generations / record.every + 2) * math.prod(scenario.size) * _bytes_per_site(scenario)


LATTICES = Codec(_Reader, _Writer, _cheap_frames, _stored_bytes)
