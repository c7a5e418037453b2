"""Draws cells into the current framebuffer, supersampled.

The part of the picture that holds cells is cut into tiles. Each is drawn enlarged into a buffer of our own and
averaged down into place, so neither the size of a picture nor its supersampling is bound by GL's limits.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from vispy import gloo

from antagon_gui.scene.camera import Camera, Size, View
from antagon_gui.scene.detail import thinning
from antagon_gui.scene.drawable import Drawable, Painters, Tile
from antagon_gui.scene.palette import Colour
from antagon_gui.scene.programs import load_program
from antagon_gui.scene.tumor.impostors import LARGEST_POINT

_TILE_SAMPLES = 1920
_BUFFER_STEP = 256
"""The buffer grows in steps, so that a growing tumor does not replace it in every frame."""

_SAMPLES_PER_CELL = 2.0
"""With fewer samples across it, a tumor's cell would blink in and out as it moves."""
_MAX_SAMPLES = 16


class Renderer:
    """Belongs to one GL context, which must be current whenever it is used."""

    def __init__(self) -> None:
        self._painters = Painters()
        self._downsample = load_program("downsample")
        self._samples = gloo.Texture2D(shape=(1, 1, 4), interpolation="nearest")
        self._buffer = gloo.FrameBuffer(self._samples, gloo.RenderBuffer((1, 1)))
        self._downsample["u_samples"] = self._samples

    def draw(
        self,
        drawable: Drawable,
        camera: Camera,
        size: Size,
        background: Colour | None,
        samples: int,
        roughness: int = 0,
    ) -> None:
        """Draw a picture of this size, with at least `samples` by `samples` samples in each pixel.

        With no background the framebuffer is left with premultiplied RGBA, to be laid over any other picture.
        A `roughness` above 0 gives up quality for speed.
        """
        backdrop = (0.0, 0.0, 0.0, 0.0) if background is None else (*background, 1.0)
        view = camera.view(drawable.frame, size)
        margin = 0
        if roughness:
            samples = 1
        if drawable.sphere_count:
            if not roughness:
                samples = max(samples, min(math.ceil(_SAMPLES_PER_CELL / view.scale), _MAX_SAMPLES))
            # A point is dropped whole when its centre leaves the viewport, so the viewport reaches past the tile.
            margin = math.ceil(min(view.scale * samples, LARGEST_POINT) / 2) + 2
        gloo.clear(color=backdrop, depth=False)
        for left, bottom, width, height in _tiles(view, drawable, _TILE_SAMPLES // samples):
            padded = (width * samples + 2 * margin, height * samples + 2 * margin)
            tile = view.finer(samples).part(left * samples - margin, bottom * samples - margin, padded)
            self._paint(drawable, Tile(tile, backdrop, samples, thinning(roughness)))
            gloo.set_viewport(left, bottom, width, height)
            gloo.set_state(depth_test=False, blend=False)
            self._downsample["u_first_sample"] = (margin - left * samples, margin - bottom * samples)
            self._downsample["u_buffer_size"] = self._samples.shape[1::-1]
            self._downsample["u_factor"] = samples
            self._downsample.draw("triangles")

    def _paint(self, drawable: Drawable, tile: Tile) -> None:
        needed = (math.ceil(side / _BUFFER_STEP) * _BUFFER_STEP for side in tile.view.size[::-1])
        shape = tuple(map(max, needed, self._buffer.shape))
        if shape != self._buffer.shape:
            self._buffer.resize(shape)
        with self._buffer:
            gloo.set_viewport(0, 0, *tile.view.size)
            gloo.clear(color=tile.backdrop, depth=True)
            drawable.paint(self._painters, tile)


def _tiles(view: View, drawable: Drawable, side: int) -> Iterator[tuple[int, int, int, int]]:
    """The left, bottom, width and height of rectangles that cover the cells in view."""
    low, high = (np.array(drawable.extent(view)) - view.corner) * view.scale
    (left, bottom), (right, top) = np.clip([low - 1, high + 2], 0, view.size).astype(int).tolist()
    for x, y in product(range(left, right, side), range(bottom, top, side)):
        yield x, y, min(side, right - x), min(side, top - y)
