"""Writes a packing as a numpy `.npz`, a shell at a time."""

import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.pages import release_pages
from antagon.engines.sphere.packer.exact import exact_shells
from antagon.io.outputs import export_write
from antagon.io.packing.cache import load_packing
from antagon.progress import Progress, silent

_CHUNK_CELLS = 1 << 20


def export_packing(
    path: Path, radius: float, seed: int = 0, *, threads: int | None = None, progress: Progress = silent
) -> None:
    """Write the cells inside `radius`: their exact float64 `positions`, and their `parents` (−1 in the seed)."""
    packing = load_packing(radius, seed, threads=threads, progress=progress)
    count = packing.count_inside(radius)
    arrays: dict[str, tuple[str, Iterable[NDArray[Any]]]] = {
        "positions": ("<f8", (shell.positions for shell in exact_shells(packing, radius))),
        "parents": ("<i4", (packing.parents[start : start + _CHUNK_CELLS] for start in range(0, count, _CHUNK_CELLS))),
    }
    with export_write(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, (kind, chunks) in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                header = {"descr": kind, "fortran_order": False, "shape": (count, 3)}
                np.lib.format.write_array_header_1_0(member, header)
                written = 0
                for chunk in chunks:
                    progress(f"Writing {name}", written, count)
                    member.write(chunk[: count - written].astype(kind).tobytes())
                    written = min(written + len(chunk), count)
                    release_pages(chunk)
