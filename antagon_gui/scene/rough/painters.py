"""Draws a rough tumor. Use a painter only while its context is current."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from vispy import gloo

from antagon.model.frame import RoughFrame
from antagon_gui.scene import palette
from antagon_gui.scene.camera import View
from antagon_gui.scene.cut import Cut
from antagon_gui.scene.drawable import Tile
from antagon_gui.scene.programs import load_program
from antagon_gui.scene.tumor.impostors import Impostors
from antagon_gui.scene.tumor.painters import SURFACE_GLASS, GlassBalls, initial_presence, set_cut, set_frost

if TYPE_CHECKING:
    from antagon_gui.scene.rough.shape import Shape

_UNLIMITED_SIGHT = 1e9
"""The shaders' test for covered cells holds only in a ball."""


class _Walls:
    def __init__(self, program: str) -> None:
        self.program = load_program(program)
        self._uploaded: Shape | None = None

    def draw(self, shape: Shape, view: View, culled: str) -> None:
        """`culled` is "back" to draw the near walls, and "front" for the far ones."""
        if not len(shape.walls["a_position"]):
            return
        if shape is not self._uploaded:
            self._uploaded = shape
            for name, rows in shape.walls.items():
                self.program[name] = gloo.VertexBuffer(rows)
        self.program["u_axes"] = np.array(view.axes, np.float32).T
        self.program["u_centre"] = view.pixel_of((0, 0, 0))
        self.program["u_size"] = view.size
        self.program["u_scale"] = view.scale
        self.program["u_radius"] = shape.patches.radius
        gloo.set_state(cull_face=True)
        gloo.set_cull_face(culled)
        self.program.draw("triangles")
        gloo.set_state(cull_face=False)


class SolidPainter:
    """The cells of the surface and of any cut faces, round a dark core."""

    def __init__(self) -> None:
        self._whole, self._cut = Impostors("rough shell"), Impostors("rough cutaway")
        self._core = _Walls("rough core")

    def paint(self, frame: RoughFrame, shape: Shape, cut: Cut | None, tile: Tile) -> None:
        cells = self._cut if cut else self._whole
        cells.uniforms["u_sight"] = _UNLIMITED_SIGHT
        if cut:
            set_cut(cells.uniforms, cut, tile.view)
            cells.uniforms["u_initial"] = frame.initial_radius, initial_presence(frame.radius, frame.initial_radius)
        else:
            cells.uniforms["u_horizon"] = shape.patches.horizon
        cells.draw(shape.patches, tile.view, tile.thinning, **shape.attributes)
        self._core.draw(shape, tile.view, "back")


class GlassPainter:
    """Solid sectors in a skin of glass, with a ball for the initial tumor."""

    def __init__(self) -> None:
        self._cells, self._skin, self._ball = Impostors("rough sectors"), _Walls("rough glass"), GlassBalls()

    def paint(self, frame: RoughFrame, shape: Shape, colour: palette.Colour, tile: Tile) -> None:
        presence = initial_presence(frame.radius, frame.initial_radius)
        set_frost(self._cells, frame.initial_radius, presence, colour, tile.backdrop)
        self._cells.draw(shape.patches, tile.view, tile.thinning, **shape.attributes)
        skin = self._skin.program
        skin["u_colour"], skin["u_shadow"], skin["u_opacity"] = palette.glowing(colour), colour, SURFACE_GLASS
        with self._ball.blending(colour, tile.view, shape.patches.radius):
            self._skin.draw(shape, tile.view, "front")
            self._ball.draw_initial(frame.initial_radius, presence)
            self._skin.draw(shape, tile.view, "back")
