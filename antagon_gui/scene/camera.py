"""Where the cells are seen from.

The projection is orthographic: a scale bar holds over the whole picture, and no zoom can enter the tumor.
"""

import math
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.errors import InputError
from antagon.model import lattice
from antagon.model.frame import Frame, RoughFrame, TumorFrame
from antagon_gui.scene.cut import Plane, Vector
from antagon_gui.scene.look import DEFAULT_LOOK, Look

Pair = tuple[float, float]
Size = tuple[int, int]

_TUMOR_MARGIN = 1.08
_LATTICE_MARGIN = 1.04
_CLOSEST_SPAN = 3.0
_INTO_WEDGE = (0.2, 0.68, 1.0)
"""Where the wedge is seen from: so far to the right of the focus, above it and along it."""
_ONTO_SLICE = (0.36, 0.22, 1.0)
"""A little from the side, so that the face is seen to belong to a ball and to move through it."""
_ONTO_STACK = (0.5, -1.0, 0.52)
_STACK_HEIGHT = 0.62
"""As a part of the monolayer's longer side."""
_STACK_MARGIN = (1.16, 0.88)
"""The view's width and height, in diagonals of the box. The labels stand beside it."""

_SIDES: dict[str, tuple[Vector, Vector]] = {
    "front": ((0, 0, 1), (0, 1, 0)),
    "back": ((0, 0, -1), (0, 1, 0)),
    "left": ((-1, 0, 0), (0, 1, 0)),
    "right": ((1, 0, 0), (0, 1, 0)),
    "top": ((0, 1, 0), (0, 0, -1)),
    "bottom": ((0, -1, 0), (0, 0, 1)),
}
"""Toward the viewer, and up, in the axes of the front."""
VIEWPOINTS = ("home", *_SIDES)

_OUTER_RADII: WeakKeyDictionary[RoughFrame, float] = WeakKeyDictionary()


@dataclass(frozen=True)
class View:
    """A rectangle of pixels laid over the plane that faces the camera."""

    size: Size
    scale: float
    """Pixels to a cell diameter."""
    corner: Pair
    """The lower left corner, in diameters along the first two `axes`."""
    axes: tuple[Vector, Vector, Vector]

    @property
    def far_corner(self) -> Pair:
        return self.corner[0] + self.size[0] / self.scale, self.corner[1] + self.size[1] / self.scale

    def pixel_of(self, positions: ArrayLike) -> NDArray[np.float64]:
        """Where points of the monolayer (x, y) or the tumor (x, y, z) appear: in pixels, from the lower left."""
        points = np.asarray(positions, np.float64)
        in_plane: NDArray[np.float64] = points @ np.array(self.axes)[:2, : points.shape[-1]].T
        return (in_plane - np.array(self.corner, np.float64)) * self.scale

    def part(self, left: float, bottom: float, size: Size) -> Self:
        corner = (self.corner[0] + left / self.scale, self.corner[1] + bottom / self.scale)
        return replace(self, size=size, corner=corner)

    def finer(self, factor: int) -> Self:
        """The same rectangle with `factor` times as many pixels each way."""
        return replace(self, size=(self.size[0] * factor, self.size[1] * factor), scale=self.scale * factor)


@dataclass(frozen=True)
class Camera:
    """A point of view that suits a picture of any size."""

    centre: Pair = (0.0, 0.0)
    """What is in the middle of the picture, in diameters along the first two `axes`."""
    span: Pair = (10.0, 10.0)
    """The width and height, in diameters, that must fit in the picture."""
    axes: tuple[Vector, Vector, Vector] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
    """The unit vectors that point right, up and at the viewer."""
    final_radius: float | None = None
    """If set, `centre` and `span` hold for a tumor of this radius, and the camera backs away as the tumor grows.

    A younger one appears smaller by the square root of the ratio, so it is seen to grow but is never a speck.
    """

    def view(self, frame: Frame, size: Size) -> View:
        closeness = 1.0
        if self.final_radius is not None and isinstance(frame, TumorFrame):
            ratio = (self.final_radius + 0.5) / (outer_radius(frame) + 0.5)
            closeness = min(math.sqrt(ratio), ratio)
        scale = self._scale(size) * closeness
        left, bottom = (self.centre[axis] / closeness - size[axis] / 2 / scale for axis in (0, 1))
        return View(size, scale, (left, bottom), self.axes)

    def panned(self, right: float, up: float, size: Size) -> Self:
        """Move the cells by so many pixels of a picture of this size."""
        scale = self._scale(size)
        return replace(self, centre=(self.centre[0] - right / scale, self.centre[1] - up / scale))

    def zoomed(self, factor: float, pixel: Pair, size: Size) -> Self:
        """Magnify, no further than to a few cells, and keep what is at `pixel` (from the lower left) in place."""
        factor = min(factor, max(max(self.span) / _CLOSEST_SPAN, 1.0))
        right, up = pixel[0] - size[0] / 2, pixel[1] - size[1] / 2
        centred = self.panned(-right, -up, size)
        return replace(centred, span=(self.span[0] / factor, self.span[1] / factor)).panned(right, up, size)

    def orbited(self, right: float, up: float) -> Self:
        """Roll the near side of the tumor to the right and upward, by these angles in radians."""
        angle = math.hypot(right, up)
        if angle == 0:
            return self
        turn = np.array([[0, 0, right], [0, 0, up], [-right, -up, 0]]) / angle
        rotation = np.eye(3) + math.sin(angle) * turn + (1 - math.cos(angle)) * turn @ turn
        _, new_up, toward = rotation @ np.array(self.axes)
        return replace(self, axes=_axes_facing(toward, new_up))

    def swivelled(self, right: float, up: float) -> Self:
        """As `orbited`, but on a turntable: the z axis stays upright."""
        azimuth = math.atan2(self.axes[0][1], self.axes[0][0]) - right
        elevation = min(max(math.atan2(self.axes[2][2], self.axes[1][2]) - up, -math.pi / 2), math.pi / 2)
        level, pole = np.array([math.sin(azimuth), -math.cos(azimuth), 0]), np.array([0, 0, 1])
        cosine, sine = math.cos(elevation), math.sin(elevation)
        return replace(self, axes=_axes_facing(cosine * level + sine * pole, cosine * pole - sine * level))

    def _scale(self, size: Size) -> float:
        return min(size[0] / self.span[0], size[1] / self.span[1])


def camera_for(
    frame: Frame, extent_radius: float | None = None, look: Look = DEFAULT_LOOK, viewpoint: str = "home"
) -> Camera:
    """The camera that shows all of a frame. It follows a tumor's growth to `extent_radius`.

    From home it faces the focus, or the cut. A tumor's front is its focus or its slice. A monolayer has one viewpoint.
    """
    if viewpoint not in VIEWPOINTS:
        raise InputError(f"There is no viewpoint {viewpoint!r}. Choose one of {', '.join(VIEWPOINTS)}.")
    if isinstance(frame, TumorFrame):
        radius = max(outer_radius(frame), extent_radius or 0.0)
        span = 2 * (radius + 0.5) * _TUMOR_MARGIN
        front = np.array(axes_facing_focus(frame))
        if look.view == "slice":
            normal = np.array(slice_normal(frame, look))
            front = np.array(_axes_facing(normal, front[1] if abs(normal @ front[1]) < 0.9 else -front[2]))
        home = {"wedge": _INTO_WEDGE, "slice": _ONTO_SLICE}.get(look.view, (0, 0, 1))
        toward, up = np.array(_SIDES.get(viewpoint, (home, (0, 1, 0)))) @ front
        return Camera(span=(span, span), axes=_axes_facing(toward, up), final_radius=radius)
    if look.view == "space-time":
        diagonal = math.hypot(*stack_box(frame))
        front = np.array([(1, 0, 0), (0, 0, 1), (0, -1, 0)])
        toward, up = np.array(_SIDES[viewpoint]) @ front if viewpoint in _SIDES else np.array([_ONTO_STACK, front[1]])
        return Camera(span=(diagonal * _STACK_MARGIN[0], diagonal * _STACK_MARGIN[1]), axes=_axes_facing(toward, up))
    (left, bottom), (right, top) = bounds(frame)
    span_x, span_y = (right - left) * _LATTICE_MARGIN, (top - bottom) * _LATTICE_MARGIN
    return Camera(centre=((left + right) / 2, (bottom + top) / 2), span=(span_x, span_y))


def outer_radius(frame: TumorFrame) -> float:
    """From the origin to the surface, or to the top of a rough tumor's highest bulge."""
    if not isinstance(frame, RoughFrame):
        return frame.radius
    if frame not in _OUTER_RADII:
        outer = frame.positions[frame.outer_shell(1.0)]
        _OUTER_RADII[frame] = max(math.sqrt(np.einsum("ij,ij->i", outer, outer).max()), frame.radius)
    return _OUTER_RADII[frame]


def slice_normal(frame: TumorFrame, look: Look) -> Vector:
    """Of unit length. By default the plane holds the focus, so that a mutant's sector is cut along its length."""
    return Plane(look.slice_normal or axes_facing_focus(frame)[2 if frame.focus is None else 0]).normal


def stack_box(frame: Frame) -> Vector:
    """The sides of the space-time view's box, which is centred on the origin."""
    (left, bottom), (right, top) = bounds(frame)
    return right - left, top - bottom, _STACK_HEIGHT * max(right - left, top - bottom)


def axes_facing_focus(frame: TumorFrame) -> tuple[Vector, Vector, Vector]:
    """Right, up and toward the focus. They stay the same through a run."""
    toward = np.array(frame.focus or (0.0, 0.0, 1.0))
    return _axes_facing(toward, np.array((0.0, 1.0, 0.0) if abs(toward[1]) < 0.9 else (0.0, 0.0, 1.0)))


def bounds(frame: Frame) -> tuple[Pair, Pair]:
    """Two corners of a rectangle that holds every cell: from any side of a tumor, and in either stagger."""
    if isinstance(frame, TumorFrame):
        reach = outer_radius(frame) + 1.0  # a newborn mutant stands up to half a diameter proud
        return (-reach, -reach), (reach, reach)
    height, width = frame.cells.shape[:2]
    return (-0.5, -0.5), (width + lattice.STAGGER[0], (height - 1) * lattice.ROW_SPACING + lattice.STAGGER[1] + 0.5)


def _axes_facing(toward: NDArray[np.float64], up: NDArray[np.float64]) -> tuple[Vector, Vector, Vector]:
    right = np.cross(up, toward)
    x, y, z = (tuple((axis / np.linalg.norm(axis)).tolist()) for axis in (right, np.cross(toward, right), toward))
    return x, y, z
