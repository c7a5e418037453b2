"""The density of a solid, from numpy's histogram and scipy's filter and interpolation."""

import numpy as np
from scipy import ndimage

from antagon.engines.spatial.borders import FULL, VOXEL


def density_at_members(positions, solid, side):
    """The solid's blurred density at each of its cells, on a grid of `side` boxes each way."""
    places = positions[solid].astype(np.float64) / VOXEL + side / 2
    grid, _ = np.histogramdd(places, bins=side, range=[(0, side)] * 3)
    for axis in range(3):
        grid = ndimage.convolve1d(grid, [1, 2, 1], axis, mode="constant")
    return ndimage.map_coordinates(grid, places.T - 0.5, order=1) / FULL
