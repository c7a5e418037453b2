"""The live view: a VisPy canvas that shows cells and moves its camera with the mouse."""

from typing import Any

from vispy import app as vispy_app
from vispy import gloo
from vispy.util import keys

from antagon.model.frame import SphereFrame
from antagon_gui.scene import palette
from antagon_gui.scene.camera import Camera, camera_for
from antagon_gui.scene.drawable import Drawable, TumorDrawable
from antagon_gui.scene.renderer import Renderer

_LEFT_BUTTON = 1
_ZOOM_PER_NOTCH = 1.2
_FARTHEST = 4.0
"""How many times smaller than fitted the wheel can make the cells."""
_MOST_CELLS_TO_SUPERSAMPLE = 400_000


class CellCanvas(vispy_app.Canvas):  # type: ignore[misc]
    """Left drag turns a tumor and moves a monolayer; any other drag moves; the wheel zooms; a double click fits.

    Call it from the GUI thread only. It redraws only when something has changed.
    """

    def __init__(self, *, background: palette.Colour = palette.BACKGROUND, **canvas_options: Any) -> None:
        self._drawable: Drawable | None = None
        self._camera = Camera()
        self._background = background
        self._extent_radius: float | None = None
        self._renderer = Renderer()
        # Nothing is sized in inches, and VisPy would start other programs to find the resolution.
        super().__init__(**{"dpi": 96, **canvas_options})

    @property
    def drawable(self) -> Drawable | None:
        return self._drawable

    @property
    def camera(self) -> Camera:
        return self._camera

    @camera.setter
    def camera(self, camera: Camera) -> None:
        if camera != self._camera:
            self._camera = camera
            self.update()

    @property
    def background(self) -> palette.Colour:
        return self._background

    @background.setter
    def background(self, colour: palette.Colour) -> None:
        if colour != self._background:
            self._background = colour
            self.update()

    def show_cells(self, drawable: Drawable) -> None:
        """Keeps the camera, unless the geometry or the size of the lattice has changed."""
        previous, self._drawable = self._drawable, drawable
        if previous is None or _layout(previous) != _layout(drawable):
            self.fit(self._extent_radius)
        if drawable is not previous:
            self.update()

    def fit(self, extent_radius: float | None = None) -> None:
        """Show all the cells, with room for a tumor to grow to `extent_radius`, which a double click also uses."""
        self._extent_radius = extent_radius
        if self._drawable is not None:
            self.camera = camera_for(self._drawable.frame, extent_radius)

    def on_draw(self, event: Any) -> None:
        if self._drawable is None or min(self.physical_size) < 1:
            gloo.clear(color=(*self._background, 1.0))
            return
        # A monolayer smooths its own edges, and a dense screen hides them.
        tumor = self._drawable.chosen if isinstance(self._drawable, TumorDrawable) else None
        smooth = tumor is not None and len(tumor.cells) <= _MOST_CELLS_TO_SUPERSAMPLE and self.pixel_scale < 1.5
        self._renderer.draw(self._drawable, self._camera, self.physical_size, self._background, 2 if smooth else 1)
        # After each draw VisPy fills the alpha channel from the last clear colour. Below 1, the desktop shows through.
        gloo.set_clear_color("black")

    def on_mouse_move(self, event: Any) -> None:
        if self._drawable is None or not event.is_dragging or event.last_event is None:
            return
        frame = self._drawable.frame
        right, down = map(float, event.pos - event.last_event.pos)
        turning = event.press_event.button == _LEFT_BUTTON and keys.SHIFT not in event.modifiers
        if turning and isinstance(frame, SphereFrame):
            # The surface follows the pointer, unless the tumor is so small that it would spin.
            radius = max(frame.radius * self._camera.view(frame, self.size).scale, min(self.size) / 4)
            self.camera = self._camera.orbited(right / radius, -down / radius)
        else:
            self.camera = self._camera.panned(right, -down, self.size)

    def on_mouse_wheel(self, event: Any) -> None:
        if self._drawable is None:
            return
        widest = _FARTHEST * camera_for(self._drawable.frame, self._camera.final_radius).span[0]
        factor = max(_ZOOM_PER_NOTCH ** float(event.delta[1]), min(self._camera.span[0] / widest, 1.0))
        x, y = map(float, event.pos)
        self.camera = self._camera.zoomed(factor, (x, self.size[1] - y), self.size)
        event.handled = True

    def on_mouse_double_click(self, event: Any) -> None:
        self.fit(self._extent_radius)


def _layout(drawable: Drawable) -> tuple[int, ...]:
    """What must stay the same for a camera to stay useful."""
    return () if isinstance(drawable, TumorDrawable) else drawable.frame.cells.shape
