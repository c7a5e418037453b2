"""Pictures of any size, whatever the size of the window, or with none."""

import io
from itertools import product
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from vispy import app, gloo
from vispy.gloo import gl

from antagon.errors import AntagonError, InputError
from antagon.io.outputs import atomic_write
from antagon.progress import Progress, silent
from antagon_gui.scene import palette
from antagon_gui.scene.camera import Camera, Size, View
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.renderer import Renderer

_PART_SIDE = 960
"""A larger picture is taken in parts, so that it reports its progress and GL's limit on a texture does not bind it."""


class OffscreenRenderer:
    """Takes pictures inside a `with` block, on the thread that owns the GL context.

    The context is that of `canvas`, or else the current one, as inside `hidden_context()`. Each pixel is the mean of
    at least `samples` by `samples` samples. With None for a background, pictures are transparent.
    """

    def __init__(
        self,
        size: Size,
        canvas: app.Canvas | None = None,
        *,
        background: palette.Colour | None = palette.BACKGROUND,
        samples: int = 2,
    ) -> None:
        if min(size) < 1:
            raise InputError(f"A picture must be at least 1 pixel each way, not {size[0]} x {size[1]}.")
        self.size = size
        self._canvas = canvas or gloo.get_current_canvas()
        if self._canvas is None:
            raise RuntimeError("An OffscreenRenderer needs a canvas, or must be made inside hidden_context().")
        self._background = background
        self._samples = samples

    def __enter__(self) -> Self:
        self._canvas.set_current()
        self._side = min(_PART_SIDE, gl.glGetParameter(gl.GL_MAX_TEXTURE_SIZE))
        width, height = (min(side, self._side) for side in self.size)
        self._renderer = Renderer()
        self._framebuffer = gloo.FrameBuffer(gloo.Texture2D(shape=(height, width, 4)))
        return self

    def __exit__(self, *exception: object) -> None:
        # VisPy frees GL objects when they are dropped, the next time that their context runs its commands.
        del self._renderer, self._framebuffer

    def picture(self, drawable: Drawable, camera: Camera, progress: Progress = silent) -> NDArray[np.uint8]:
        """Shape (height, width, 3) for RGB, or (height, width, 4) with straight alpha; top row first."""
        width, height = self.size
        view = camera.view(drawable.frame, self.size)
        pixels = np.empty((height, width, 4 if self._background is None else 3), np.uint8)
        corners = list(product(range(0, width, self._side), range(0, height, self._side)))
        for done, (left, bottom) in enumerate(corners):
            progress("Drawing", done, len(corners))
            size = min(self._side, width - left), min(self._side, height - bottom)
            part = self._draw_part(drawable, _camera_of(view.part(left, bottom, size)), size)
            pixels[height - bottom - size[1] : height - bottom, left : left + size[0]] = part
        return pixels

    def _draw_part(self, drawable: Drawable, camera: Camera, size: Size) -> NDArray[np.uint8]:
        self._canvas.set_current()
        with self._framebuffer:
            self._renderer.draw(drawable, camera, size, self._background, self._samples)
            pixels: NDArray[np.uint8] = gloo.read_pixels((0, 0, *size), alpha=self._background is None)
        self._canvas.context.flush_commands()
        if self._background is None:  # GL gives colours multiplied by alpha, which a PNG would show as dark fringes
            return np.asarray(Image.frombytes("RGBa", size, pixels.tobytes()).convert("RGBA"))
        return pixels


def _camera_of(view: View) -> Camera:
    """The camera that sees just this view, whatever the tumor's radius."""
    (left, bottom), (right, top) = view.corner, view.far_corner
    return Camera(((left + right) / 2, (bottom + top) / 2), (right - left, top - bottom), view.axes)


class _ReportingFile(io.BufferedWriter):
    """Compressing a large picture takes seconds, and Pillow's only sign of life is that it writes."""

    def __init__(self, path: Path, progress: Progress) -> None:
        super().__init__(io.FileIO(path, "w"))
        self._progress = progress

    def write(self, data: Any) -> int:
        self._progress("Saving", 0, 0)
        return super().write(data)


def save_png(path: Path | str, pixels: NDArray[np.uint8], progress: Progress = silent) -> None:
    try:
        with atomic_write(Path(path)) as temporary, _ReportingFile(temporary, progress) as file:
            Image.fromarray(pixels).save(file, format="PNG")
    except OSError as error:
        raise AntagonError(
            f"{path} could not be written: {error.strerror or error}. Free some space, or choose another place."
        ) from error
