"""Draws a tumor's chosen cells, with what stands in for the rest. Use a painter only while its context is current."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vispy import gloo

from antagon_gui.scene import palette
from antagon_gui.scene.camera import View
from antagon_gui.scene.cut import Cut
from antagon_gui.scene.programs import load_program
from antagon_gui.scene.tumor.cutaway import Cutaway
from antagon_gui.scene.tumor.impostors import CELL_PIXELS, Impostors
from antagon_gui.scene.tumor.sectors import Sectors
from antagon_gui.scene.tumor.shell import THICKNESS, Shell

_SIGHT = (0.7, 3.0)
"""How far a ray gets into the tumor, among small, swollen cells and among large ones."""

_CAP_HEIGHT = 1.2
"""The glass lies this far under the surface, so that the cells of a cap stand clear of it."""

# The opacity of a wall of glass seen face on, and what is added at its outline.
SURFACE_GLASS = (0.035, 0.42)
_INITIAL_GLASS = (0.26, 0.3)
_FAR, _NEAR = -1.0, 1.0

_MAX_FROST = 0.85
_FROST_OPACITY = 0.42
"""About that of the two far walls together, which is what a frosted cell fades into."""


class ShellPainter:
    """The outermost cells round a dark core."""

    def __init__(self) -> None:
        self._cells = Impostors("shell")
        self._core = load_program("core")

    def paint(self, shell: Shell, view: View, thinning: int) -> None:
        """Fill the viewport, which `view` describes."""
        self._cells.uniforms["u_horizon"] = shell.horizon
        self._cells.uniforms["u_sight"] = np.interp(view.scale, CELL_PIXELS, _SIGHT)
        self._cells.draw(shell, view, thinning)
        self._core["u_centre"] = view.pixel_of((0, 0, 0))
        self._core["u_radius"] = shell.core_radius * view.scale
        self._core.draw("triangles")


class CutawayPainter:
    """The cells of the surface and of the cut faces, in front of a dark core."""

    def __init__(self) -> None:
        self._cells = Impostors("cutaway")
        self._core = load_program("cut core")

    def paint(self, cutaway: Cutaway, view: View, thinning: int) -> None:
        """Fill the viewport, which `view` describes."""
        for uniforms in self._cells.uniforms, self._core:
            set_cut(uniforms, cutaway.cut, view)
        self._cells.uniforms["u_sight"] = np.interp(view.scale, CELL_PIXELS, _SIGHT)
        self._cells.uniforms["u_initial"] = (
            cutaway.initial_radius,
            initial_presence(cutaway.radius, cutaway.initial_radius),
        )
        self._cells.draw(cutaway, view, thinning)
        self._core["u_centre"] = view.pixel_of((0, 0, 0))
        self._core["u_scale"] = view.scale
        self._core["u_radius"] = cutaway.radius
        self._core["u_depth"] = THICKNESS
        self._core.draw("triangles")


class SectorPainter:
    """Solid sectors in a ball of glass, with a smaller ball for the initial tumor."""

    def __init__(self) -> None:
        self._cells = Impostors("sectors")
        self._glass = GlassBalls()

    def paint(
        self, sectors: Sectors, colour: palette.Colour, view: View, background: palette.Premultiplied, thinning: int
    ) -> None:
        """Fill the viewport, which `view` describes."""
        presence = initial_presence(sectors.radius, sectors.initial_radius)
        set_frost(self._cells, sectors.initial_radius, presence, colour, background)
        self._cells.draw(sectors, view, thinning, a_form=sectors.form)
        with self._glass.blending(colour, view, sectors.radius):
            self._glass.draw_wall(sectors.radius, _FAR, SURFACE_GLASS)
            self._glass.draw_initial(sectors.initial_radius, presence)
            self._glass.draw_wall(sectors.radius, _NEAR, SURFACE_GLASS)


class GlassBalls:
    """Balls round the origin. Draw their walls from far to near, while `blending`."""

    def __init__(self) -> None:
        self._program = load_program("glass")

    @contextmanager
    def blending(self, colour: palette.Colour, view: View, radius: float) -> Iterator[None]:
        gloo.set_state(depth_mask=False, blend=True, blend_func=("one", "one_minus_src_alpha"))
        self._program["u_colour"], self._program["u_shadow"] = palette.glowing(colour), colour
        self._program["u_centre"] = view.pixel_of((0, 0, 0))
        self._program["u_scale"] = view.scale
        self._program["u_radius"] = radius
        yield
        gloo.set_state(depth_mask=True, blend=False)  # or the next clear would leave the depths

    def draw_wall(self, radius: float, side: float, opacity: ArrayLike) -> None:
        self._program["u_ball"] = (radius, radius - side * _CAP_HEIGHT, side)
        self._program["u_opacity"] = opacity
        self._program.draw("triangles")

    def draw_initial(self, radius: float, presence: float) -> None:
        for side in _FAR, _NEAR:
            self.draw_wall(radius, side, presence * np.array(_INITIAL_GLASS))


def set_cut(uniforms: Any, cut: Cut, view: View) -> None:
    planes = cut.equations
    uniforms["u_planes"] = planes[:, :3] @ np.array(view.axes).T  # GL reads each row as a column
    uniforms["u_offsets"] = planes[:, 3]


def set_frost(
    cells: Impostors, radius: float, presence: float, colour: palette.Colour, background: palette.Premultiplied
) -> None:
    """For the initial tumor of the see-through view."""
    glass = (*palette.glowing(colour), 1.0)
    cells.uniforms["u_initial"] = (radius, presence * _MAX_FROST)
    cells.uniforms["u_frost"] = np.add(background, _FROST_OPACITY * np.subtract(glass, background))
    cells.uniforms["u_background"] = background


def initial_presence(radius: float, initial_radius: float) -> float:
    """The initial tumor's mark sets in over the first generations, as the surface leaves it behind."""
    return min((radius - initial_radius) / 4, 1.0)
