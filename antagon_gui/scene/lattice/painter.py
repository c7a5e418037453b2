"""Draws a monolayer from the part of its pyramid that is in view, so no lattice is too large for a texture."""

import math

import numpy as np
from vispy import gloo

from antagon.model import lattice
from antagon.model.frame import DemeFrame, LatticeFrame
from antagon_gui.scene.camera import View
from antagon_gui.scene.lattice.pyramid import Pyramid
from antagon_gui.scene.palette import colours_of
from antagon_gui.scene.programs import load_program

_FILTER_REACH = 4
"""Texels read beyond the edge of the view."""

_CELLS_APPEAR = (3.0, 8.0)
"""Between these sizes of a cell, in samples, the smooth field gives way to shaded cells. Demes stay a field."""


class MonolayerPainter:
    """Use it only while its GL context is current."""

    def __init__(self) -> None:
        self._program = load_program("monolayer")
        self._textures = [
            gloo.Texture2D(np.zeros((1, 1, channels), np.uint8), interpolation="linear", wrapping="clamp_to_edge")
            for channels in (1, 4)
        ]

    def paint(self, frame: LatticeFrame, pyramid: Pyramid, view: View, samples: int) -> None:
        """Fill the viewport, which `view` describes, and of which `samples` pixels each way will become one."""
        program = self._program
        level = min(max(math.floor(-math.log2(view.scale)), 0), len(pyramid.levels) - 1)
        block = 2**level
        # Positions are counted in columns and rows from cell (0, 0), and the shader's from the first cell it is sent.
        spacing = np.array([1.0, lattice.ROW_SPACING])
        origin = frame.origin
        near, far = np.subtract([view.corner, view.far_corner], origin) / spacing
        columns, rows = (
            _texels_between(near[axis] / block, far[axis] / block, pyramid.levels[level].shape[1 - axis])
            for axis in (0, 1)
        )
        if not (rows and columns):
            return
        first = np.array([columns.start, rows.start]) * block
        texels = pyramid.window(level, rows, columns)
        coloured = texels.ndim == 3
        texture = self._textures[coloured]
        texture.set_data(texels)
        program["u_texels"] = texture
        program["u_resident"], program["u_mutant"] = colours_of(frame)[:2]
        program["u_coloured"] = float(coloured)
        program["u_texel_count"] = (len(columns), len(rows))
        program["u_block"] = block
        program["u_corner"] = near - first
        program["u_step"] = 1 / (view.scale * spacing)
        program["u_first_cell"] = -first
        program["u_last_cell"] = np.subtract(frame.cells.shape[1::-1], 1) - first
        detail = np.interp(view.scale / math.sqrt(samples), _CELLS_APPEAR, (0.0, 1.0))
        program["u_detail"] = 0.0 if isinstance(frame, DemeFrame) else detail
        gloo.set_state(depth_test=False, cull_face=False, blend=True, blend_func=("one", "one_minus_src_alpha"))
        program.draw("triangles")


def _texels_between(low: float, high: float, count: int) -> range:
    """The start is even, so that odd rows stay odd."""
    return range(max(math.floor(low) - _FILTER_REACH, 0) // 2 * 2, min(math.ceil(high) + _FILTER_REACH, count))
