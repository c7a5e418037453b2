"""The cells of a frame, in formats that other programs open."""

import os
from pathlib import Path

from antagon.io.capacity import require_disk
from antagon.io.export import binary_formats, text_formats
from antagon.io.export.cells import Cells, choose_cells
from antagon.io.outputs import check_output_file, export_write
from antagon.locations import user_path
from antagon.model.frame import Frame
from antagon.progress import Progress, silent

_FORMATS = {
    ".xyz": (text_formats.write_xyz, text_formats.xyz_bytes),
    ".vtp": (binary_formats.write_vtp, binary_formats.vtp_bytes),
    ".csv": (text_formats.write_csv, text_formats.csv_bytes),
    ".npz": (binary_formats.write_npz, binary_formats.npz_bytes),
}
SUFFIXES = tuple(_FORMATS)


def export_cells(
    frame: Frame,
    path: str | os.PathLike[str],
    *,
    cells: str = "frontier",
    overwrite: bool = False,
    progress: Progress = silent,
) -> int:
    """Write a frame as extended XYZ, VTK PolyData, CSV or NPZ, by the suffix of `path`. Returns the number of cells.

    `cells` is "frontier" or "all", which on a lattice are the same.
    """
    path = user_path(path)
    check_output_file(path, "--out", overwrite=overwrite, suffixes=SUFFIXES)
    chosen = choose_cells(frame, cells)
    check_room(chosen, path)
    write_cells(chosen, path, progress)
    return len(chosen)


def check_room(cells: Cells, path: Path) -> int:
    """About how many bytes the file will take. Refuses it if the disk cannot hold them."""
    size = _FORMATS[path.suffix.lower()][1](cells)
    fix = "Free some space, choose another place, or export less: .npz is smaller than text."
    require_disk(size, path.parent, f"{path}, with {len(cells):,} cells,", fix)
    return size


def write_cells(cells: Cells, path: Path, progress: Progress) -> None:
    with export_write(path) as temporary, temporary.open("wb") as file:
        _FORMATS[path.suffix.lower()][0](cells, file, lambda share: progress("Exporting cells", share, 1))
