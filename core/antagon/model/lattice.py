"""The periodic triangular lattice, stored as a rectangle of offset rows.

Cell (row, column) lies at x = column + (row mod 2)/2, y = row √3/2, and odd generations are shifted by `STAGGER`.
"""

import math

import numpy as np
from numpy.typing import NDArray

ROW_SPACING = math.sqrt(3) / 2
STAGGER = (0.5, ROW_SPACING / 3)


def stagger(generation: int) -> tuple[float, float]:
    """Where cell (0, 0) of this generation lies."""
    return STAGGER if generation % 2 else (0.0, 0.0)


def positions(width: int, height: int, generation: int = 0) -> NDArray[np.float64]:
    """The centres (x, y) of all cells, with shape (height, width, 2)."""
    rows = np.arange(height)[:, None]
    centres = np.empty((height, width, 2))
    centres[..., 0] = np.arange(width) + rows % 2 / 2
    centres[..., 1] = rows * ROW_SPACING
    centres += stagger(generation)
    return centres


def parents(row: int, column: int, generation: int, width: int, height: int) -> list[tuple[int, int]]:
    """The (row, column) of a cell's three parents in the generation before."""
    if generation % 2:
        found = [(row, column), (row, column + 1), (row + 1, column + row % 2)]
    else:
        found = [(row, column), (row, column - 1), (row - 1, column - (row - 1) % 2)]
    return [(r % height, c % width) for r, c in found]


def disc(width: int, height: int, row: int, column: int, radius: float) -> NDArray[np.bool_]:
    """Which cells lie within `radius` of the given one, the shortest way round the periodic box."""
    inside = np.zeros((height, width), np.bool_)
    rows_away = np.abs(np.arange(height) - row)
    rises = np.minimum(rows_away, height - rows_away) * ROW_SPACING
    # The allowance keeps cells that lie exactly on the circle.
    reach2 = radius**2 + 1e-9
    for r in np.flatnonzero(rises**2 <= reach2):
        runs = np.abs(np.arange(width) - column + (r % 2 - row % 2) / 2)
        inside[r] = np.minimum(runs, width - runs) ** 2 + rises[r] ** 2 <= reach2
    return inside
