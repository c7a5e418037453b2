"""The closed surface round the voxels that are at least half full, as a surface net.

Every face between a full voxel and an empty one becomes a quadrilateral, whose corners then slide to the half level.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from antagon_gui.scene.cut import Vector

_HALF = 112
"""Between the levels that means of four and eight cells take, so that no voxel lies on the surface."""
_CORNERS = np.array(list(product((0, 1), repeat=3)))


@dataclass(frozen=True, eq=False)
class Mesh:
    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    """Outward, and of any length."""
    triangles: NDArray[np.uint32]
    """Anticlockwise from outside."""


def count_faces(volume: NDArray[np.uint8]) -> int:
    """Leaving out those on the walls."""
    full = volume > _HALF
    return sum(int(np.count_nonzero(np.diff(full, axis=axis))) for axis in range(3))


def isosurface(volume: NDArray[np.uint8], low: Vector, high: Vector) -> Mesh:
    """The volume is indexed by z, y and x, and fills the box between these corners, whose walls cut the solid flat."""
    padded = np.pad(volume, 2)
    strides = np.array([1, padded.shape[2], padded.shape[2] * padded.shape[1]])
    full = padded.reshape(-1) > _HALF
    # A vertex stands among eight voxels, and is named by the first of them.
    quads = np.concatenate([_faces_across(full, *np.roll(strides, -axis)) for axis in range(3)])
    used = np.zeros(len(full), np.bool_)
    used[quads] = True
    vertices = np.flatnonzero(used)
    numbers = np.empty(len(full), np.uint32)
    numbers[vertices] = np.arange(len(vertices))

    # Beyond the walls the field goes on unchanged, so that rims are not rounded.
    field = np.pad(volume, 2, mode="edge").reshape(-1)
    around = field.take(vertices[:, None] + _CORNERS @ strides).astype(np.float32)
    signs = (2 * _CORNERS - 1).astype(np.float32)
    slope = around @ signs / 4
    excess = around @ np.full(8, 1 / 8, np.float32) - _HALF
    slide = np.clip(slope * (-excess / (np.einsum("ij,ij->i", slope, slope) + 1))[:, None], -0.5, 0.5)
    counts = np.array(volume.shape[::-1])
    places = np.column_stack(np.unravel_index(vertices, padded.shape)[::-1]) - 1
    voxel = np.subtract(high, low) / counts
    positions = low + voxel * np.where((places == 0) | (places == counts), places, places + slide)

    # A wider stencil smooths the light over the steps between layers.
    wide = field.take(vertices[:, None] + (3 * _CORNERS - 1) @ strides).astype(np.float32)
    normals = -(slope + wide @ signs / 4) / voxel
    triangles = numbers.take(quads[:, [0, 1, 2, 0, 2, 3]]).reshape(-1, 3)
    return Mesh(positions.astype(np.float32), normals.astype(np.float32), triangles)


def _faces_across(full: NDArray[np.bool_], ahead: int, left: int, up: int) -> NDArray[np.intp]:
    voxels = np.flatnonzero(full[:-ahead] != full[ahead:])
    loop = np.array([-left - up, -up, 0, -left])
    return voxels[:, None] + np.where(full[voxels, None], loop, loop[::-1])
