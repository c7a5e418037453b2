"""The files of one cached packing.

Cells are appended to two flat files, and count only once `state.npz` has been replaced to say so. Bytes that count
are never changed and files are never shortened, so readers need no lock and their memory maps stay valid.
"""

import time
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.packer.shells import Rim, Shell
from antagon.model.packing import STEPS_PER_DIAMETER, Packing
from antagon.progress import Progress

_CELL_BYTES = 12
_FILES = {"positions.f32": "<f4", "parents.i32": "<i4"}
_CHUNK_BYTES = 1 << 22

_checked_radius: dict[tuple[Path, int], int] = {}
"""How far this process has compared each file with its checksums."""


class Damaged(Exception):
    """The files are not what was written."""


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
    """Only the holder of the packing's lock may `append` or `clear`."""

    def __init__(self, folder: Path, seed: int) -> None:
        self.folder, self.seed = folder, seed
        self._state_file = folder / "state.npz"

    def state(self) -> State:
        return State(*self._read("counts", "checksums")) if self._state_file.exists() else EMPTY

    def rim(self) -> Rim:
        radius, first, positions = self._read("rim_radius", "rim_first", "rim_positions")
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
        except (FileNotFoundError, ValueError) as error:
            raise Damaged from error
        return Packing(self.seed, positions, parents, counts)

    def check(self, state: State, radius: int, progress: Progress) -> None:
        """Raise `Damaged` unless the cells inside `radius` are whole. A process reads each of them only once."""
        if radius == 0:
            return
        for column, name in enumerate(_FILES):
            path, end = self.folder / name, state.bytes_inside(radius)
            if not path.is_file() or path.stat().st_size < end:
                raise Damaged
            identity = path, path.stat().st_ino
            done = _checked_radius.get(identity, 0)
            if done >= radius:
                continue
            checksum = int(state.checksums[done, column])
            with path.open("rb") as file:
                for offset in range(file.seek(state.bytes_inside(done)), end, _CHUNK_BYTES):
                    if end - offset > _CHUNK_BYTES:
                        progress("Checking the packing", column * end + offset, len(_FILES) * end)
                    checksum = zlib.crc32(file.read(min(_CHUNK_BYTES, end - offset)), checksum)
            if checksum != state.checksums[radius, column]:
                raise Damaged
            _checked_radius[identity] = radius

    def append(self, state: State, shells: list[Shell], rim: Rim) -> None:
        """Add the cells of the next diameter."""
        checksums = state.checksums[-1].copy()
        arrays = [shell.positions for shell in shells], [shell.parents for shell in shells]
        for column, (name, kind) in enumerate(_FILES.items()):
            data = np.concatenate(arrays[column], dtype=kind).data
            checksums[column] = zlib.crc32(data, int(checksums[column]))
            (self.folder / name).touch()
            with (self.folder / name).open("r+b") as file:
                file.seek(state.bytes_inside(state.radius))
                file.write(data)
        draft = self.folder / "draft.npz"
        np.savez(
            draft,
            counts=np.concatenate([state.counts, *(shell.counts for shell in shells)]),
            checksums=np.vstack([state.checksums, checksums]),
            rim_radius=rim.radius,
            rim_first=rim.first,
            rim_positions=rim.positions,
        )
        _replace(draft, self._state_file)

    def clear(self) -> None:
        for name in (self._state_file.name, *_FILES):
            (self.folder / name).unlink(missing_ok=True)

    def _read(self, *names: str) -> list[Any]:
        try:
            with self._state_file.open("rb") as file, np.load(file) as archive:
                return [archive[name] for name in names]
        except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile) as error:
            raise Damaged from error


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses for as long as a reader has the target open."""
    for _ in range(100):
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(0.01)
        else:
            return
    draft.replace(target)
