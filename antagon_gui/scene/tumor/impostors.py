"""Draws chosen cells of a tumor as flat impostors, for a program that shades them as spheres."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from vispy import gloo

from antagon_gui.scene.camera import View
from antagon_gui.scene.programs import SQUARE, load_program
from antagon_gui.scene.tumor.patches import Patches

LARGEST_POINT = 60
"""Points are the quickest impostors, but many Macs cap them at 64 pixels. Larger cells are drawn as squares."""

# Cells only a few pixels wide would sparkle, as would the crevices between them. So their relief fades, and they swell
# to close the crevices, which also covers more of the deeper cells. Each pair runs from small cells to large ones.
CELL_PIXELS = (2.2, 5.0)
_DETAIL = (0.12, 1.0)
_SWELLING = (1.5, 1.0)

MAX_KEPT = 1 << 24
"""More cells than this are sent to GL in pieces for each picture, since its copy of them would take gigabytes."""

_STAND_IN_GROWTH = 0.56
"""The power of the thinning that widens a cell. A half would keep the area, and leave holes by chance."""
_LARGEST_STAND_IN = 24
"""In pixels. Larger ones would change the picture, not just blur it."""


class Impostors:
    """Use it only while its GL context is current."""

    def __init__(self, program: str) -> None:
        self.uniforms: dict[str, ArrayLike] = {}
        self._point_program = load_program(f"{program} points")
        self._square_program = load_program(f"{program} squares")
        self._points: dict[int, dict[str, gloo.VertexBuffer]] = {}
        """For each thinning that has been drawn."""
        self._uploaded: Patches | None = None

    def draw(self, patches: Patches, view: View, thinning: int, **more_attributes: NDArray[np.float32]) -> None:
        """GL may drop points whose centres lie outside the viewport. Each attribute has a row for each cell.

        One cell in `thinning` is drawn, enlarged to stand in for the rest.
        """
        gloo.set_state(depth_test=True, depth_mask=True, depth_func="less", blend=False, cull_face=False)
        self.uniforms["u_axes"] = np.array(view.axes, np.float32).T  # GL reads matrices by columns
        self.uniforms["u_centre"] = view.pixel_of((0, 0, 0))
        self.uniforms["u_size"] = view.size
        self.uniforms["u_scale"] = view.scale
        self.uniforms["u_radius"] = patches.radius
        self.uniforms["u_detail"] = np.interp(view.scale, CELL_PIXELS, _DETAIL)
        width = np.interp(view.scale, CELL_PIXELS, _SWELLING) * view.scale
        while thinning > 1 and width * thinning**_STAND_IN_GROWTH > _LARGEST_STAND_IN:
            thinning //= 3
        self.uniforms["u_width"] = width * thinning**_STAND_IN_GROWTH
        if not len(patches.cells):
            return
        attributes = {"a_cell": patches.cells, **more_attributes}
        program = self._point_program if view.scale <= LARGEST_POINT else self._square_program
        for name, value in self.uniforms.items():
            program[name] = value
        if program is self._point_program:
            self._draw_points(patches, view, attributes, thinning)
        else:
            self._draw_squares(patches, view, attributes)

    def _draw_points(
        self, patches: Patches, view: View, attributes: dict[str, NDArray[np.float32]], thinning: int
    ) -> None:
        if patches is not self._uploaded:
            self._points, self._uploaded = {}, patches
        if len(patches.cells) > thinning * MAX_KEPT:
            self._stream_points(patches.runs_in(view), attributes, thinning)
            return
        if thinning not in self._points:
            self._points[thinning] = {
                name: gloo.VertexBuffer(np.ascontiguousarray(rows[::thinning])) for name, rows in attributes.items()
            }
        for run in patches.runs_in(view):
            start, stop = math.ceil(run.start / thinning), math.ceil(run.stop / thinning)
            if stop > start:
                for name, buffer in self._points[thinning].items():
                    self._point_program[name] = buffer[start:stop]
                self._point_program.draw("points")

    def _stream_points(self, runs: list[slice], attributes: dict[str, NDArray[np.float32]], thinning: int) -> None:
        step = thinning * (MAX_KEPT // 16)
        buffers = {name: gloo.VertexBuffer(rows[:1]) for name, rows in attributes.items()}
        for run in runs:
            for first in range(math.ceil(run.start / thinning) * thinning, run.stop, step):
                for name, rows in attributes.items():
                    buffers[name].set_data(np.ascontiguousarray(rows[first : min(first + step, run.stop) : thinning]))
                    self._point_program[name] = buffers[name]
                self._point_program.draw("points")

    def _draw_squares(self, patches: Patches, view: View, attributes: dict[str, NDArray[np.float32]]) -> None:
        """Few cells this large fit in a view, so they are picked and sent afresh each time."""
        shown = patches.rows_in(view)
        if len(shown):
            for name, rows in attributes.items():
                self._square_program[name] = gloo.VertexBuffer(np.repeat(rows[shown], len(SQUARE), axis=0))
            self._square_program["a_corner"] = gloo.VertexBuffer(np.tile(SQUARE, (len(shown), 1)))
            self._square_program.draw("triangles")
