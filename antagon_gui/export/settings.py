"""What a picture or a movie is to look like, as one checked value that can be sent to another process."""

import difflib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from PIL import ImageColor

from antagon.errors import InputError
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.numerals import as_number
from antagon_gui.scene import palette
from antagon_gui.scene.camera import Camera, Size
from antagon_gui.scene.cut import Plane
from antagon_gui.scene.look import COLOURINGS, DEFAULT_LOOK, VIEWS, Look

LARGEST_SIDE = 8192

_NUMBERS = {
    "azimuth": (-360, 360),
    "elevation": (-90, 90),
    "zoom": (0.1, 10_000),
    "fps": (0.01, 1000),
    "orbit": (-36_000, 36_000),
}
_COUNTS = {
    "generation": (0, MAX_GENERATIONS),
    "first": (0, MAX_GENERATIONS),
    "last": (0, MAX_GENERATIONS),
    "stride": (1, MAX_GENERATIONS),
    "frames": (2, 100_000),
}
_OF_LOOK = [field for field in fields(Look) if field.name != "strain"]
_SWITCHES = ("transparent", "scale_bar", "caption", "legend")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """None leaves a choice to the format and the run. Angles are in degrees."""

    size: Size | None = None
    look: Look = DEFAULT_LOOK
    strain: int | str | None = None
    """By name or number. It becomes the look's once the run is known."""
    background: palette.Colour = palette.BACKGROUND
    transparent: bool = False
    scale_bar: bool = False
    caption: bool = False
    legend: bool = False
    camera: Camera | None = None
    """By default, one that shows every cell. `azimuth`, `elevation`, `zoom` and `orbit` move on from it."""
    azimuth: float = 0.0
    elevation: float = 0.0
    zoom: float = 1.0
    generation: int | None = None
    """The one that a picture shows, or that a movie goes round."""
    fps: float | None = None
    orbit: float = 0.0
    first: int | None = None
    last: int | None = None
    stride: int = 1
    """Counts saved generations."""
    frames: int | None = None
    """The length of a movie that goes round one generation."""

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {"background": _colour(self.background)}
        for name in self.changed():
            value = getattr(self, name)
            if name in _NUMBERS:
                checked[name] = checks.number(name, value, *_NUMBERS[name])
            elif name in _COUNTS:
                checked[name] = checks.whole(name, value, *_COUNTS[name])
            elif name in _SWITCHES and value is not True:
                raise checks.refusal(name, "True or False", value)
        if self.size is not None:
            checked["size"] = _size(self.size)
        if self.camera is not None:
            checked["camera"] = _camera(self.camera)
        if not isinstance(self.look, Look):
            raise InputError(f"look must be a Look, not {self.look!r}. To choose by name, use view.", "look")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_options(cls, **options: Any) -> Self:
        """None stands for the default."""
        for name in [name for name in options if name not in OPTIONS]:
            nearest = difflib.get_close_matches(name, OPTIONS, n=1, cutoff=0)[0]
            raise InputError(f"There is no picture option {name!r}. Did you mean {nearest!r}?")
        given = {name: value for name, value in options.items() if value is not None}
        if "background" in given and given.get("transparent"):
            raise InputError("--transparent leaves no background to colour. Leave out it or --background.")
        if of_look := {field.name: given.pop(field.name) for field in _OF_LOOK if field.name in given}:
            given["look"] = _look(**of_look)
        return cls(**given)

    def changed(self) -> list[str]:
        """The names of the fields that are not at their defaults."""
        return [field.name for field in fields(self) if not np.array_equal(getattr(self, field.name), field.default)]  # type: ignore[arg-type]


OPTIONS = [field.name for field in (*fields(Settings), *_OF_LOOK) if field.name not in ("look", "camera")]
"""Those of `antagon render`. Only the window has a look and a camera to give."""


def _look(view: Any = "surface", colouring: Any = "strain", **of_slice: Any) -> Look:
    view, colouring = checks.choice("view", view, VIEWS), checks.choice("colouring", colouring, COLOURINGS)
    if of_slice and view != "slice":
        raise InputError(f"{checks.flag(next(iter(of_slice)))} applies to a slice. Add --view slice.")
    normal = of_slice.get("slice_normal")
    if normal is not None:
        try:
            x, y, z = map(float, normal.split(",") if isinstance(normal, str) else normal)
            of_slice["slice_normal"] = Plane((x, y, z)).normal
        except (ValueError, TypeError):
            raise checks.refusal("slice_normal", "three numbers X,Y,Z, not all 0", normal) from None
    return Look(view, colouring, **of_slice)


def _size(size: Any) -> Size:
    sides = [size]
    if isinstance(size, str):
        sides = [as_number(side) for side in re.split("[xX×]", size)]
    elif isinstance(size, Sequence):
        sides = list(size)
    try:
        width, height = (checks.whole("size", side, 1, LARGEST_SIDE) for side in sides * (1 + (len(sides) == 1)))
    except ValueError:
        raise checks.refusal("size", f"N or WxH, with each side from 1 to {LARGEST_SIDE} pixels", size) from None
    return width, height


def _colour(colour: Any) -> palette.Colour:
    with suppress(ValueError, TypeError):
        channels = colour
        if isinstance(colour, str):
            name = colour.strip().lower()
            channels = palette.BACKGROUND if name == "dark" else [level / 255 for level in ImageColor.getrgb(name)]
        red, green, blue = (checks.number("background", channel, 0, 1) for channel in channels)
        return red, green, blue
    raise checks.refusal("background", "dark, an opaque colour's name such as white, or a code such as #f0f0f0", colour)


def _camera(camera: Any) -> Camera:
    """With plain floats in tuples, whatever numpy made of them."""
    with suppress(ValueError, TypeError, AttributeError):
        x, y = (checks.number("camera", value) for value in camera.centre)
        width, height = (checks.number("camera", value, 1e-6) for value in camera.span)
        radius = None if camera.final_radius is None else checks.number("camera", camera.final_radius, 0)
        axes: Any = np.array(camera.axes, np.float64).reshape(3, 3)
        if np.allclose(axes @ axes.T, np.eye(3), atol=1e-4):
            right, up, toward = map(tuple, axes.tolist())
            return Camera((x, y), (width, height), (right, up, toward), radius)
    raise InputError("The camera must be a Camera with a finite centre, a positive span and unit axes at right angles.")
