"""Draws a tumor's shell as sphere impostors round a dark core."""

import numpy as np
from vispy import gloo

from antagon_gui.scene.camera import View
from antagon_gui.scene.programs import SQUARE, load_program
from antagon_gui.scene.shell import Shell

LARGEST_POINT = 60
"""Points are the quickest impostors, but many Macs cap them at 64 pixels. Larger cells are drawn as squares."""

# Cells only a few pixels wide would sparkle, as would the crevices between them. So their relief fades, and they swell
# to close the crevices, which also covers more of the deeper cells. Each pair runs from small cells to large ones.
_CELL_PIXELS = (2.2, 5.0)
_DETAIL = (0.12, 1.0)
_SWELLING = (1.5, 1.0)
_SIGHT = (0.7, 3.0)


class TumorPainter:
    """Use it only while its GL context is current."""

    def __init__(self) -> None:
        self._core = load_program("core")
        self._cells = load_program("cells")
        self._points = gloo.VertexBuffer(np.zeros((1, 4), np.float32))
        self._square_cells = gloo.VertexBuffer(np.zeros((1, 4), np.float32))
        self._square_corners = gloo.VertexBuffer(SQUARE)
        self._uploaded: Shell | None = None

    def paint(self, shell: Shell, view: View) -> None:
        """Fill the viewport, which `view` describes. GL may drop points whose centres lie outside it."""
        gloo.set_state(depth_test=True, depth_mask=True, depth_func="less", blend=False, cull_face=False)
        centre = view.pixel_of((0, 0, 0))
        self._cells["u_axes"] = np.array(view.axes, np.float32).T  # GL reads matrices by columns
        self._cells["u_centre"] = centre
        self._cells["u_size"] = view.size
        self._cells["u_scale"] = view.scale
        self._cells["u_radius"] = shell.radius
        self._cells["u_horizon"] = shell.horizon
        self._cells["u_detail"] = np.interp(view.scale, _CELL_PIXELS, _DETAIL)
        self._cells["u_width"] = np.interp(view.scale, _CELL_PIXELS, _SWELLING) * view.scale
        self._cells["u_sight"] = np.interp(view.scale, _CELL_PIXELS, _SIGHT)
        if view.scale <= LARGEST_POINT:
            self._paint_points(shell, view)
        else:
            self._paint_squares(shell, view)
        self._core["u_centre"] = centre
        self._core["u_radius"] = shell.core_radius * view.scale
        self._core.draw("triangles")

    def _paint_points(self, shell: Shell, view: View) -> None:
        if shell is not self._uploaded and len(shell.cells):
            self._points.set_data(shell.cells)
            self._uploaded = shell
        self._cells["a_corner"] = (0.0, 0.0)
        for run in shell.runs_in(view):
            self._cells["a_cell"] = self._points[run]
            self._cells.draw("points")

    def _paint_squares(self, shell: Shell, view: View) -> None:
        """Few cells this large fit in a view, so they are picked and sent afresh each time."""
        cells = shell.cells_in(view)
        if len(cells):
            self._square_cells.set_data(np.repeat(cells, len(SQUARE), axis=0))
            self._square_corners.set_data(np.tile(SQUARE, (len(cells), 1)))
            self._cells["a_cell"] = self._square_cells
            self._cells["a_corner"] = self._square_corners
            self._cells.draw("triangles")
