"""Pictures of any size, whatever the size of the window, or with none."""

from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from vispy import app, gloo
from vispy.gloo import gl

from antagon.errors import AntagonError, InputError
from antagon.io.outputs import written_whole
from antagon_gui.scene import palette
from antagon_gui.scene.camera import Camera, Size
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.renderer import Renderer


class Photographer:
    """Takes pictures inside a `with` block, on the thread that owns the GL context.

    The context is that of `canvas`, or else the current one, as inside `hidden_context()`. Each pixel is the mean of
    at least `samples` by `samples` samples.
    """

    def __init__(
        self,
        size: Size,
        canvas: app.Canvas | None = None,
        *,
        background: palette.Colour = palette.BACKGROUND,
        samples: int = 2,
    ) -> None:
        if min(size) < 1:
            raise InputError(f"A picture must be at least 1 pixel each way, not {size[0]} x {size[1]}.")
        self.size = size
        self._canvas = canvas or gloo.get_current_canvas()
        if self._canvas is None:
            raise RuntimeError("A Photographer needs a canvas, or must be made inside hidden_context().")
        self._background = background
        self._samples = samples

    def __enter__(self) -> Self:
        width, height = self.size
        self._canvas.set_current()
        largest = gl.glGetParameter(gl.GL_MAX_TEXTURE_SIZE)
        if max(self.size) > largest:
            raise AntagonError(
                f"This graphics driver makes pictures of up to {largest} pixels a side, not {width} x {height}. "
                "Choose a smaller size."
            )
        self._renderer = Renderer()
        self._film = gloo.FrameBuffer(gloo.Texture2D(shape=(height, width, 4)))
        return self

    def __exit__(self, *exception: object) -> None:
        # VisPy frees GL objects when they are dropped, the next time that their context runs its commands.
        del self._renderer, self._film

    def picture(self, drawable: Drawable, camera: Camera) -> NDArray[np.uint8]:
        """RGB with shape (height, width, 3), top row first."""
        self._canvas.set_current()
        with self._film:
            self._renderer.draw(drawable, camera, self.size, self._background, self._samples)
            pixels = gloo.read_pixels((0, 0, *self.size), alpha=False)
        self._canvas.context.flush_commands()
        return np.ascontiguousarray(pixels)


def save_png(path: Path | str, pixels: NDArray[np.uint8]) -> None:
    try:
        with written_whole(Path(path)) as temporary:
            Image.fromarray(pixels).save(temporary, format="PNG")
    except OSError as error:
        raise AntagonError(
            f"{path} could not be written: {error.strerror or error}. Free some space, or choose another place."
        ) from error
