"""A tumor's whole frontier in Mollweide's projection, which keeps areas: no sector hides at the back."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from antagon.model.frame import RoughFrame, TumorFrame


def map_angles(height: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Longitude and latitude, in radians, of the pixels of a (height, 2 height) map. NaN outside its ellipse."""
    x = (np.arange(2 * height) + 0.5) / height - 1
    y = 1 - (2 * np.arange(height)[:, None] + 1) / height
    theta = np.arcsin(y)
    longitude = np.pi * x / np.cos(theta)
    latitude = np.arcsin((2 * theta + np.sin(2 * theta)) / np.pi)
    inside = np.abs(longitude) <= np.pi
    return np.where(inside, longitude, np.nan), np.where(inside, latitude, np.nan)


def frontier_map(frame: TumorFrame, axes: ArrayLike, height: int) -> NDArray[np.float32]:
    """The strain of the frontier cell nearest each pixel. `axes` point east, north and at the middle of the map."""
    longitude, latitude = map_angles(height)
    inside = np.isfinite(longitude)
    east, north = longitude[inside], latitude[inside]
    directions = np.column_stack([np.cos(north) * np.sin(east), np.sin(north), np.cos(north) * np.cos(east)])
    positions = frame.positions[frame.frontier].astype(np.float64)
    if isinstance(frame, RoughFrame):
        positions -= frame.centre
    positions /= np.linalg.norm(positions, axis=1, keepdims=True)
    _, nearest = KDTree(positions, balanced_tree=False, compact_nodes=False).query(directions @ np.asarray(axes))
    strains = np.full(longitude.shape, np.nan, np.float32)
    strains[inside] = frame.cells[frame.frontier][nearest]
    return strains
