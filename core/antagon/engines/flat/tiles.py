"""The lattice that a flat clone lives on: its layout in tiles, and its periodic edges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import WORD_LANES as LANES

BITS = 64
ALL = np.uint64(2**BITS - 1)


class TiledLattice(NamedTuple):
    """Cell (row, column) is bit column mod 64 of cells[1 + column // 64, 8 + row]. The rest is a blue margin."""

    cells: NDArray[np.uint64]
    width: int
    height: int
    periodic: bool
    last_word: int
    last_tile: int
    start_word: int
    start_tile: int
    """Where generation 0 has its lower left tile. Random numbers are addressed from there."""
    real_columns: NDArray[np.uint64]
    real_rows: NDArray[np.uint64]
    """Masks of the cells that are not margin, by word and by row."""


def packed(cells: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Cells indexed [row, column] as whole tiles indexed [word, row]."""
    height, width = cells.shape
    padded = np.pad(np.packbits(cells, axis=1, bitorder="little"), ((0, -height % LANES), (0, -width % BITS // 8)))
    return np.ascontiguousarray(padded.view("<u8").T)


def blank_lattice(width: int, height: int, periodic: bool, start_shape: tuple[int, ...]) -> TiledLattice:
    """An all-blue lattice, with room in its middle for a start of this shape (words, rows)."""
    real_columns = np.pad(packed(np.ones((1, width), np.bool_))[:, 0], 1)
    real_rows = np.pad(np.full(height, ALL), (LANES, LANES + -height % LANES))
    words, tiles = len(real_columns) - 2, len(real_rows) // LANES - 2
    start_word, start_tile = 1 + (words - start_shape[0]) // 2, 1 + (tiles - start_shape[1] // LANES) // 2
    cells = np.zeros((len(real_columns), len(real_rows)), np.uint64)
    return TiledLattice(cells, width, height, periodic, words, tiles, start_word, start_tile, real_columns, real_rows)


@step
def wrap_rows(grid: TiledLattice, left: int, right: int) -> None:
    """Copy the first and last rows into the margin at the opposite end."""
    for word in range(left, right + 1):
        grid.cells[word, LANES + grid.height] = grid.cells[word, LANES]
        grid.cells[word, LANES - 1] = grid.cells[word, LANES - 1 + grid.height]


@step
def wrap_columns(grid: TiledLattice, bottom: int, top: int) -> None:
    """Copy the first and last columns into the margin at the opposite side, corners included."""
    last_bit, beyond_bit = np.uint64((grid.width - 1) % BITS), np.uint64(grid.width % BITS)
    for row in range(bottom * LANES - 1, (top + 1) * LANES + 1):
        grid.cells[0, row] = grid.cells[grid.last_word, row] >> last_bit << np.uint64(BITS - 1)
        grid.cells[1 + grid.width // BITS, row] |= (grid.cells[1, row] & np.uint64(1)) << beyond_bit


@step
def unwrap(grid: TiledLattice, box: tuple[int, int, int, int]) -> None:
    """Clear the copies that were made for this box of tiles (left, right, bottom, top)."""
    left, right, bottom, top = box
    for row in range(bottom * LANES - 1, (top + 1) * LANES + 1):
        grid.cells[0, row] = grid.cells[grid.last_word + 1, row] = 0
    for word in range(left, right + 1):
        grid.cells[word, LANES - 1] = grid.cells[word, LANES + grid.height] = 0
