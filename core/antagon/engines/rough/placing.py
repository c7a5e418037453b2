"""Where a rough tumor's cells lie, to the last bit."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.simd import pointer
from antagon.engines.sphere.packer.pocket import Point, centre, pocket
from antagon.errors import AntagonError

TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / math.sqrt(8)


@step
def both_pockets(exact: Any, oldest: int, middle: int, youngest: int) -> tuple[Point, Point]:
    """If they round alike, only the first counts. So a cell's float32 position always tells which one it fills."""
    a, b, c = centre(exact, oldest), centre(exact, middle), centre(exact, youngest)
    return pocket(a, b, c, 1.0), pocket(a, b, c, -1.0)


@step
def round_alike(a: Any, b: Any) -> Any:
    return (
        (np.float32(a[0]) == np.float32(b[0]))
        & (np.float32(a[1]) == np.float32(b[1]))
        & (np.float32(a[2]) == np.float32(b[2]))
    )


def exact_positions(positions: NDArray[np.float32], parents: NDArray[np.int32]) -> NDArray[np.float64]:
    """The float64 positions that placed these cells, which are all those from the tetrahedron on."""
    exact, seeds = np.empty((len(positions), 3)), len(TETRAHEDRON)
    if positions.shape == parents.shape == exact.shape and np.array_equal(positions[:seeds], np.float32(TETRAHEDRON)):
        exact[:seeds] = TETRAHEDRON
        if _recompute(exact, np.ascontiguousarray(positions), np.ascontiguousarray(parents), seeds):
            return exact
    raise AntagonError("The rough tumor's cells do not rest on their parents: it is damaged.")


@kernel
def _recompute(exact: Any, positions: Any, parents: Any, first: int) -> bool:
    for cell in range(first, len(exact)):
        a, b, c = parents[cell, 0], parents[cell, 1], parents[cell, 2]
        if not 0 <= a < b < c < cell:
            return False
        rounded = centre(pointer(positions), cell)
        above, below = both_pockets(pointer(exact), a, b, c)
        point = above if round_alike(above, rounded) else below
        if not round_alike(point, rounded):
            return False
        exact[cell, 0], exact[cell, 1], exact[cell, 2] = point
    return True
