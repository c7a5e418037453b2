"""The files of one cached packing.

Cells are appended to two flat files, and are committed by replacing `state.npz`. Committed bytes never change, and the
files are never shortened or deleted, so readers need no lock and their memory maps stay valid. Even a repair writes in
place: the packing is deterministic, so the undamaged parts get the same bytes again.

NFS answers `stat` from a cache that may be a minute old, and asks the server only on `open`. So files are judged by
what is read from them, and a read that fails is an `OSError`, never damage.
"""

import errno
import io
import os
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from antagon.engines.sphere.packer.shells import Rim, Shell
from antagon.io.outputs import atomic_write, remove_file
from antagon.model.packing import STEPS_PER_DIAMETER, Packing
from antagon.progress import Progress

_CELL_BYTES = 12
_FILES = {"positions.f32": "<f4", "parents.i32": "<i4"}
_CHUNK_BYTES = 1 << 22
_MALFORMED = (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile)

_checked_radius: dict[tuple[str, int], int] = {}
"""How far this process has compared each file with its checksums."""


class Damaged(Exception):
    """The files are not what was written."""


class StaleState(Exception):
    """Another writer has changed the packing since its state was read."""


@dataclass(frozen=True)
class State:
    counts: NDArray[np.int64]
    checksums: NDArray[np.uint32]
    """For each whole radius from 0, the CRC-32 of each file up to there."""

    @property
    def radius(self) -> int:
        return len(self.checksums) - 1

    def bytes_inside(self, radius: int) -> int:
        return int(self.counts[radius * STEPS_PER_DIAMETER]) * _CELL_BYTES if radius else 0


EMPTY = State(np.zeros(0, np.int64), np.zeros((1, len(_FILES)), np.uint32))


class Store:
    """Writers should hold the packing's lock. Without it they repeat each other's work, but do no harm."""

    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.seed = folder, seed
        self._state_file = folder / "state.npz"

    def state(self) -> State:
        try:
            return State(*self._read("counts", "checksums"))
        except FileNotFoundError:
            return EMPTY

    def rim(self, state: State) -> Rim:
        checksums, radius, first, positions = self._read("checksums", "rim_radius", "rim_first", "rim_positions")
        if len(checksums) != len(state.checksums):
            raise StaleState
        return Rim(float(radius), int(first), positions)

    def open(self, state: State, radius: int, progress: Progress) -> Packing:
        """Map the cells inside `radius`, having checked them."""
        self.check(state, radius, progress)
        counts = state.counts[: radius * STEPS_PER_DIAMETER + 1]
        counts.flags.writeable = False
        try:
            positions, parents = (
                np.asarray(np.memmap(self.folder / name, kind, "r", shape=(int(counts[-1]), 3)))
                for name, kind in _FILES.items()
            )
        except ValueError as error:  # its cells have just been read, so the size is out of date
            raise OSError(errno.ESTALE, os.strerror(errno.ESTALE)) from error
        return Packing(self.seed, positions, parents, counts)

    def check(self, state: State, radius: int, progress: Progress) -> None:
        """Raise `Damaged` unless the cells inside `radius` are whole. A process reads each of them only once."""
        if radius == 0:
            return
        for column, name in enumerate(_FILES):
            try:
                with (self.folder / name).open("rb") as file:
                    _check_file(file, column, state, radius, progress)
            except FileNotFoundError as error:
                raise Damaged from error

    def append(self, state: State, shells: list[Shell], rim: Rim) -> State:
        """Add the cells of the next diameter, and return the new state."""
        checksums = state.checksums[-1].copy()
        arrays = [shell.positions for shell in shells], [shell.parents for shell in shells]
        for column, (name, kind) in enumerate(_FILES.items()):
            data = np.concatenate(arrays[column], dtype=kind).data
            checksums[column] = zlib.crc32(data, int(checksums[column]))
            (self.folder / name).touch()
            with (self.folder / name).open("r+b") as file:
                file.seek(state.bytes_inside(state.radius))
                file.write(data)
        counts = np.concatenate([state.counts, *(shell.counts for shell in shells)])
        grown = State(counts, np.vstack([state.checksums, checksums]))
        with atomic_write(self._state_file, synced=False) as draft:  # the checksums notice a power cut
            np.savez(
                draft,
                counts=grown.counts,
                checksums=grown.checksums,
                rim_radius=rim.radius,
                rim_first=rim.first,
                rim_positions=rim.positions,
            )
            # Writing the draft refreshed NFS's cache of the folder, so another writer's progress is visible now.
            if self.state().radius != state.radius:
                raise StaleState
        return grown

    def reset(self) -> None:
        """After `Damaged`: forget all committed cells."""
        remove_file(self._state_file)

    def _read(self, *names: str) -> list[Any]:
        with suppress(*_MALFORMED), self._state_file.open("rb") as file, np.load(file) as archive:
            return [archive[name] for name in names]
        content = self._state_file.read_bytes()  # zipfile takes a failed read for a bad archive
        try:
            with np.load(io.BytesIO(content)) as archive:
                return [archive[name] for name in names]
        except _MALFORMED as error:
            raise Damaged from error


def _check_file(file: BinaryIO, column: int, state: State, radius: int, progress: Progress) -> None:
    end = state.bytes_inside(radius)
    file.seek(end - 1)
    if not file.read(1):
        raise Damaged
    identity = file.name, os.fstat(file.fileno()).st_ino
    done = _checked_radius.get(identity, 0)
    if done < radius:
        checksum = int(state.checksums[done, column])
        for offset in range(file.seek(state.bytes_inside(done)), end, _CHUNK_BYTES):
            if end - offset > _CHUNK_BYTES:
                progress("Checking the packing", column * end + offset, len(_FILES) * end)
            checksum = zlib.crc32(file.read(min(_CHUNK_BYTES, end - offset)), checksum)
        if checksum != state.checksums[radius, column]:
            raise Damaged
        _checked_radius[identity] = radius
