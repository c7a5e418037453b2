"""The live view: a VisPy canvas that shows cells and moves its camera with the mouse."""

import math
import time
from typing import Any

from vispy import app as vispy_app
from vispy import gloo
from vispy.util import keys
from vispy.util.event import Event

from antagon.model.frame import TumorFrame
from antagon_gui.scene import palette
from antagon_gui.scene.camera import Camera, Size, View, camera_for
from antagon_gui.scene.detail import LevelOfDetail
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.renderer import Renderer

_LEFT_BUTTON, _RIGHT_BUTTON = 1, 2
_ZOOM_PER_NOTCH = 1.2
_FARTHEST = 4.0
"""How many times smaller than fitted zooming can make the cells."""
_MAX_CELLS_TO_SUPERSAMPLE = 400_000


class CellCanvas(vispy_app.Canvas):  # type: ignore[misc]
    """Left drag turns what is solid and moves a monolayer; other drags move; a double click fits.

    The wheel or a pinch zooms.
    Without `left_drag_enabled`, the left button is free for a tool and the right one turns.
    Call it from the GUI thread only. It redraws only when something has changed.
    `events.camera_changed` tells of each new camera.
    """

    def __init__(self, *, background: palette.Colour = palette.BACKGROUND, **canvas_options: Any) -> None:
        self._drawable: Drawable | None = None
        self._camera = Camera()
        self._background = background
        self._extent_radius: float | None = None
        self._renderer = Renderer()
        self.left_drag_enabled = True
        self._detail = LevelOfDetail()
        self._moving = False
        self._rest_timer: vispy_app.Timer | None = None
        # Nothing is sized in inches, and VisPy would start other programs to find the resolution.
        super().__init__(**{"dpi": 96, **canvas_options})
        self.events.add(camera_changed=Event)

    @property
    def physical_size(self) -> Size:
        """VisPy notes it only at a resize, and so misses a move to a screen of another pixel ratio."""
        ratio = self.native.devicePixelRatioF() if hasattr(self.native, "devicePixelRatioF") else 1
        width, height = (int(side * ratio + 0.5) for side in self.size)  # rounded as Qt rounds its framebuffer
        return width, height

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
            self.events.camera_changed()
            self.update()

    @property
    def view(self) -> View | None:
        """What the camera sees now, in logical pixels. None until there are cells."""
        if self._drawable is None:
            return None
        width, height = self.size
        return self._camera.view(self._drawable.frame, (max(width, 1), max(height, 1)))

    def glide(self, camera: Camera) -> None:
        """Set the camera as one step of a movement: slow pictures are drawn roughly until it rests."""
        self._moving |= camera != self._camera
        self.camera = camera

    @property
    def background(self) -> palette.Colour:
        return self._background

    @background.setter
    def background(self, colour: palette.Colour) -> None:
        if colour != self._background:
            self._background = colour
            self.update()

    def show_cells(self, drawable: Drawable) -> None:
        """Keeps the camera, unless there is a new geometry, size of lattice or cut to face."""
        previous, self._drawable = self._drawable, drawable
        if previous is None or _layout(previous) != _layout(drawable):
            self.fit(self._extent_radius)
        elif drawable.look.view in ("wedge", "slice") and _cut(previous) != _cut(drawable):
            self.set_viewpoint("home")
        if drawable is not previous:
            if previous is not None and _cut(previous) == _cut(drawable):
                sliding = previous.look.slice_offset != drawable.look.slice_offset
                growing = previous.frame.generation != drawable.frame.generation
                self._moving |= sliding or (growing and self._detail.stalls)
            self.update()

    def clear(self) -> None:
        """Let go of the cells, and of GL's copies of them."""
        self._drawable, self._renderer = None, Renderer()
        self.update()

    def fit(self, extent_radius: float | None = None) -> None:
        """Show all the cells, with room for a tumor to grow to `extent_radius`, which a double click also uses."""
        self._extent_radius = extent_radius
        self.set_viewpoint("home")

    def set_viewpoint(self, name: str) -> None:
        """Show all the cells from one of VIEWPOINTS."""
        if self._drawable is not None:
            self.camera = camera_for(self._drawable.frame, self._extent_radius, self._drawable.look, name)

    def on_draw(self, event: Any) -> None:
        if self._drawable is None or min(self.physical_size) < 1:
            gloo.clear(color=(*self._background, 1.0))
            return
        load = self._drawable.look.view, _cells_to_spare(self._drawable)
        still = self._detail.still_roughness(*load)
        roughness, self._moving = max(self._detail.roughness if self._moving else 0, still), False
        # A dense screen hides rough edges.
        samples = 2 if worth_smoothing(self._drawable) and self.pixel_scale < 1.5 else 1
        started = time.perf_counter()
        self._renderer.draw(self._drawable, self._camera, self.physical_size, self._background, samples, roughness)
        gloo.finish()
        seconds = time.perf_counter() - started
        self._detail.record(roughness, seconds)
        self._cancel_rest()
        if roughness == still:
            self._detail.record_still(*load, roughness, seconds)
        else:
            self._rest_timer = self._rest_timer or self._new_rest_timer()
            self._rest_timer.start(self._detail.rest_seconds)
        # After each draw VisPy fills the alpha channel from the last clear colour. Below 1, the desktop shows through.
        gloo.set_clear_color("black")

    def on_close(self, event: Any) -> None:
        self._cancel_rest()

    def _new_rest_timer(self) -> vispy_app.Timer:
        timer = vispy_app.Timer(connect=self._rest, app=self.app)
        if hasattr(timer.native, "setParent"):  # Qt deletes a child widget without closing it
            timer.native.setParent(self.native)
        return timer

    def _rest(self, event: Any) -> None:
        self._cancel_rest()
        self.update()

    def _cancel_rest(self) -> None:
        if self._rest_timer is not None:
            self._rest_timer.stop()

    def on_mouse_move(self, event: Any) -> None:
        if self._drawable is None or not event.is_dragging or event.last_event is None:
            return
        button = event.press_event.button
        if button == _LEFT_BUTTON and not self.left_drag_enabled:
            return
        right, down = map(float, event.pos - event.last_event.pos)
        turning = button == (_LEFT_BUTTON if self.left_drag_enabled else _RIGHT_BUTTON)
        if not turning or keys.SHIFT in event.modifiers or not self._drawable.is_solid:
            self.glide(self._camera.panned(right, -down, self.size))
        elif not isinstance(frame := self._drawable.frame, TumorFrame):
            per_pixel = math.pi / min(self.size)
            self.glide(self._camera.swivelled(right * per_pixel, -down * per_pixel))
        else:
            # The surface follows the pointer, unless the tumor is so small that it would spin.
            radius = max(frame.radius * self._camera.view(frame, self.size).scale, min(self.size) / 4)
            self.glide(self._camera.orbited(right / radius, -down / radius))

    def on_mouse_wheel(self, event: Any) -> None:
        self._zoom(_ZOOM_PER_NOTCH ** float(event.delta[1]), event)

    def on_touch(self, event: Any) -> None:
        if event.type == "gesture_zoom":
            self._zoom(math.exp(event.scale), event)

    def _zoom(self, factor: float, event: Any) -> None:
        if self._drawable is None:
            return
        widest = _FARTHEST * camera_for(self._drawable.frame, self._camera.final_radius, self._drawable.look).span[0]
        factor = max(factor, min(self._camera.span[0] / widest, 1.0))
        x, y = map(float, event.pos)
        self.glide(self._camera.zoomed(factor, (x, self.size[1] - y), self.size))
        event.handled = True

    def on_mouse_double_click(self, event: Any) -> None:
        if self.left_drag_enabled or event.button != _LEFT_BUTTON:
            self.fit(self._extent_radius)


def _layout(drawable: Drawable) -> object:
    """What must stay the same for a camera to stay useful."""
    return None if isinstance(drawable.frame, TumorFrame) else (type(drawable), drawable.frame.cells.shape)


def _cut(drawable: Drawable) -> object:
    return drawable.look.view, drawable.look.slice_normal


def _cells_to_spare(drawable: Drawable) -> int:
    """Those of a large tumor. Anything else is always drawn in full at rest."""
    return 0 if worth_smoothing(drawable) else drawable.sphere_count


def worth_smoothing(drawable: Drawable) -> bool:
    """A monolayer smooths its own edges."""
    return drawable.is_solid and drawable.sphere_count <= _MAX_CELLS_TO_SUPERSAMPLE
