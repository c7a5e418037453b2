"""Draws the space-time view: one strain's solids in an outlined box with a time axis."""

from functools import lru_cache
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray
from vispy import gloo

from antagon.model.frame import Frame
from antagon_gui.scene import palette
from antagon_gui.scene.annotations import ink_on, lettering, round_length
from antagon_gui.scene.camera import View
from antagon_gui.scene.lattice.space_time import Stack
from antagon_gui.scene.look import Look
from antagon_gui.scene.programs import SQUARE, load_program

_CORNERS = np.array(list(product((-0.5, 0.5), repeat=3)))
_EDGES = np.array([(a, b) for a, b in combinations(range(8), 2) if (a ^ b).bit_count() == 1])
_FLOOR_OPACITY, _WALL_OPACITY, _LINE_OPACITY = 0.3, 0.09, 0.55
_TEXT_HEIGHTS_PER_DIAGONAL = 58
_TEXT_PIXELS = (11, 18)
"""The range of the text's height in a window. It may grow beyond in a large picture."""


class StackPainter:
    """Use it only while its GL context is current."""

    def __init__(self) -> None:
        self._solid = load_program("stack")
        self._flat = load_program("outline")
        self._uploaded: Stack | None = None
        self._triangles = gloo.IndexBuffer(np.zeros(3, np.uint32))
        self._blank = gloo.Texture2D(np.full((1, 1), 255, np.uint8))
        self._ages = gloo.Texture2D(np.zeros((1, palette.SHADES, 3), np.float32), interpolation="linear")
        self._solid["u_ages"] = self._ages

    def paint(
        self, stack: Stack, view: View, background: palette.Premultiplied, samples: int, frame: Frame, look: Look
    ) -> None:
        """Fill the viewport, which `view` describes, and of which `samples` pixels each way will become one."""
        self._view, self._reach = view, float(np.linalg.norm(stack.box))
        em = np.clip(self._reach * view.scale / samples / _TEXT_HEIGHTS_PER_DIAGONAL, *_TEXT_PIXELS)
        ink = np.array(ink_on(background[:3] if background[3] else (1.0, 1.0, 1.0))) / 255
        corners = self._projected(_CORNERS * stack.box)
        blending = {"blend": True, "blend_func": ("one", "one_minus_src_alpha"), "cull_face": False}
        gloo.set_state(depth_test=False, **blending)
        self._paint_far_walls(corners, palette.glowing(palette.glass_colour(look, frame)))
        self._paint_solid(stack, palette.colours_of(frame), look)
        gloo.set_state(**blending)
        self._paint_lines(corners[_EDGES], ink, samples)
        gloo.set_state(depth_test=False)
        self._paint_time_axis(stack, ink, round(em) * samples, samples)

    def _projected(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """In pixels, with the depth from −1 to 1."""
        return np.column_stack([self._view.pixel_of(points), -(points @ self._view.axes[2]) / self._reach])

    def _paint_far_walls(self, corners: NDArray[np.float64], colour: palette.Colour) -> None:
        """They stand for the strains that fill the rest of the box."""
        for axis, toward in enumerate(self._view.axes[2]):
            wall = corners[(_CORNERS[:, axis] > 0) == (toward < 0)]
            self._fill(wall[[0, 1, 3, 0, 3, 2]], colour, _FLOOR_OPACITY if axis == 2 else _WALL_OPACITY)

    def _paint_solid(self, stack: Stack, colours: palette.Colours, look: Look) -> None:
        gloo.set_state(depth_test=True, depth_mask=True, depth_func="less", blend=False, cull_face=True)
        mesh, program, view = stack.mesh, self._solid, self._view
        if not len(mesh.triangles):
            return
        if stack is not self._uploaded:
            program["a_position"], program["a_normal"] = map(gloo.VertexBuffer, (mesh.positions, mesh.normals))
            self._triangles, self._uploaded = gloo.IndexBuffer(mesh.triangles), stack
        program["u_axes"] = np.array(view.axes, np.float32).T
        program["u_centre"] = view.pixel_of((0, 0, 0))
        program["u_size"] = view.size
        program["u_scale"] = view.scale
        program["u_box"] = stack.box
        program["u_present"] = stack.height_of(stack.generation)
        strain = look.strain_among(len(colours))
        self._ages.set_data(palette.shades(colours, "birth")[None, strain].astype(np.float32))
        program["u_colour"] = colours[strain]
        program["u_aged"] = float(look.colouring == "birth")
        program.draw("triangles", self._triangles)

    def _paint_lines(self, ends: NDArray[np.float64], ink: NDArray[np.float64], width: float) -> None:
        """As thin rectangles, since GL need not offer wide lines."""
        along = ends[:, 1] - ends[:, 0]
        across = np.cross(along, (0, 0, 1))
        across *= width / np.maximum(np.linalg.norm(across, axis=1, keepdims=True), 1e-9)
        points = ends.mean(axis=1)[:, None] + SQUARE @ np.stack([along, across], axis=1) / 2
        self._fill(points.reshape(-1, 3) - (0, 0, 0.002), ink, _LINE_OPACITY)

    def _paint_time_axis(self, stack: Stack, ink: NDArray[np.float64], em: int, samples: int) -> None:
        """Along the leftmost upright edge, with as many numbers as have room."""
        feet = _CORNERS[::2] * stack.box
        x, y, _ = feet[self._view.pixel_of(feet)[:, 0].argmin()]
        room = abs(self._view.axes[1][2]) * stack.box[2] * self._view.scale / em
        if room < 4:
            return
        step = max(int(round_length(stack.duration * max(4 / room, 0.25))), 1)
        times = range(0, stack.duration + 1, step)
        ticks = self._projected(np.array([(x, y, stack.height_of(time)) for time in times]))
        self._paint_lines(np.stack([ticks, ticks - (0.4 * em, 0, 0)], axis=1), ink, samples)
        for time, tick in zip(times, ticks, strict=True):
            self._write(_label(f"{time:,}", em), tick - (0.7 * em, 0, 0), ink)
        (middle,) = self._projected(np.array([(x, y, 0.0)]))
        widest = _label(f"{times[-1]:,}", em).shape[1]
        self._write(np.rot90(_label("generation", em), -1), middle - (widest + 1.2 * em, 0, 0), ink)

    def _write(self, label: NDArray[np.uint8], right_middle: NDArray[np.float64], ink: NDArray[np.float64]) -> None:
        height, width = label.shape
        corner = np.round(right_middle[:2] - (width, height / 2))
        points = np.column_stack([corner + (SQUARE + 1) / 2 * (width, height), np.zeros(len(SQUARE))])
        self._fill(points, ink, 0.9, gloo.Texture2D(np.ascontiguousarray(label)))

    def _fill(
        self,
        points: NDArray[np.float64],
        colour: palette.Colour | NDArray[np.float64],
        opacity: float,
        stencil: gloo.Texture2D | None = None,
    ) -> None:
        """Each six points are a quadrilateral."""
        self._flat["a_point"] = gloo.VertexBuffer(points.astype(np.float32))
        self._flat["a_corner"] = gloo.VertexBuffer(np.tile(SQUARE, (len(points) // len(SQUARE), 1)))
        self._flat["u_size"] = self._view.size
        self._flat["u_colour"] = opacity * np.append(colour, 1.0)
        self._flat["u_stencil"] = self._blank if stencil is None else stencil
        self._flat.draw("triangles")


@lru_cache(maxsize=64)
def _label(text: str, em: int) -> NDArray[np.uint8]:
    """Bottom row first."""
    return lettering(text, em)[::-1]
