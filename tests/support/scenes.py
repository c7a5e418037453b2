"""Frames to draw, and ways to read the pictures."""

import numpy as np

from antagon.io.packing.cache import load_packing
from antagon.model.frame import LatticeFrame, TumorFrame
from antagon.model.rule import Rule
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import DEFAULT_LOOK
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.visuals import prepare

NEUTRAL = Rule(0.0, 0.0)


def monolayer(cells, generation=0):
    return LatticeFrame(generation, NEUTRAL, cells)


def random_cells(shape):
    return np.random.default_rng(1).integers(0, 2, shape, np.uint8)


def tumor(radius, is_yellow=None, focus=None):
    """Coloured by a function of the positions, or else at random."""
    packing = load_packing(max(radius, 5))
    count = packing.count_inside(radius)
    cells = is_yellow(packing.positions[:count]).astype(np.uint8) if is_yellow else random_cells(count)
    return TumorFrame(0, NEUTRAL, cells, radius, radius, packing, focus)


def photograph(frame, camera=None, size=(200, 200), look=DEFAULT_LOOK, **options):
    with OffscreenRenderer(size, **options) as offscreen:
        return offscreen.picture(prepare(frame, look), camera or camera_for(frame))


def first_cell_hit(positions, view):
    """Cast a ray through each pixel at every one of these cells. −1 where it misses."""
    rows, columns = np.indices(view.size[::-1]) + 0.5
    x, y = view.corner[0] + columns / view.scale, view.corner[1] + rows / view.scale
    nearest, hit = np.full(x.shape, -np.inf), np.full(x.shape, -1)
    for cell, (cell_x, cell_y, cell_z) in enumerate(positions @ np.array(view.axes).T):
        box = np.ix_(abs(y[:, 0] - cell_y) < 0.5, abs(x[0] - cell_x) < 0.5)
        rise2 = 0.25 - (x[box] - cell_x) ** 2 - (y[box] - cell_y) ** 2
        z = np.where(rise2 > 0, cell_z + np.sqrt(abs(rise2)), -np.inf)
        hit[box] = np.where(z > nearest[box], cell, hit[box])
        nearest[box] = np.maximum(z, nearest[box])
    return hit[::-1]


def looks_yellow(pixels):
    return pixels[..., 0] > pixels[..., 2]


def colours_at(pixels, places):
    """`places` are (x, y) from the lower left, as a view gives them."""
    x, y = np.moveaxis(np.floor(places).astype(int), -1, 0)
    return pixels[::-1][y, x]
