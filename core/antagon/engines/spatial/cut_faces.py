"""Finds the cells that lie just under the faces of a cut, in one pass over their positions."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.pages import release_pages
from antagon.engines.runtime.threads import KernelPool
from antagon.engines.spatial.borders import Floats, batches


def cells_under_cut(positions: Floats, among: slice, planes: Floats, depth: float) -> NDArray[np.intp]:
    """The ascending indices of the cells that remain after a cut and lie within `depth` of its faces.

    `planes` is (3, 4): unit normals and offsets. The cut removes the cells whose centres lie beyond all three.
    """
    candidates = positions[among]

    def search(batch: slice) -> NDArray[np.intp]:
        found = np.empty(len(candidates[batch]), np.bool_)
        _mark_under_cut(candidates[batch].reshape(-1), planes, np.float32(depth), found)
        release_pages(positions)
        indices: NDArray[np.intp] = np.flatnonzero(found) + (among.start + batch.start)
        return indices

    with KernelPool() as pool:
        return np.concatenate(pool.map(search, batches(len(candidates))))


@step
def _equation(planes: Floats, row: int) -> tuple[float, float, float, float]:
    return planes[row, 0], planes[row, 1], planes[row, 2], planes[row, 3]


@step
def _height(plane: tuple[float, float, float, float], x: float, y: float, z: float) -> float:
    return plane[0] * x + plane[1] * y + plane[2] * z - plane[3]


@kernel
def _mark_under_cut(coordinates: Floats, planes: Floats, depth: np.float32, found: NDArray[np.bool_]) -> None:
    """`coordinates` is flattened, since the compiler vectorises the loop only when it knows the stride."""
    first, second, third = _equation(planes, 0), _equation(planes, 1), _equation(planes, 2)
    for cell in range(len(found)):
        x, y, z = coordinates[3 * cell], coordinates[3 * cell + 1], coordinates[3 * cell + 2]
        height = min(_height(first, x, y, z), _height(second, x, y, z), _height(third, x, y, z))
        found[cell] = (height <= 0) & (height > -depth)
