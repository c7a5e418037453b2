"""Frames to draw, and ways to read the pictures."""

import numpy as np

from antagon.io.packing_cache import load_packing
from antagon.model.frame import LatticeFrame, SphereFrame
from antagon.model.rule import Rule
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.drawable import prepare
from antagon_gui.scene.look import DEFAULT_LOOK
from antagon_gui.scene.pictures import Photographer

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
    return SphereFrame(0, NEUTRAL, cells, radius, packing, focus)


def photograph(frame, camera=None, size=(200, 200), look=DEFAULT_LOOK, **options):
    with Photographer(size, **options) as photographer:
        return photographer.picture(prepare(frame, look), camera or camera_for(frame))


def looks_yellow(pixels):
    return pixels[..., 0] > pixels[..., 2]


def colours_at(pixels, places):
    """`places` are (x, y) from the lower left, as a view gives them."""
    x, y = np.moveaxis(np.floor(places).astype(int), -1, 0)
    return pixels[::-1][y, x]
