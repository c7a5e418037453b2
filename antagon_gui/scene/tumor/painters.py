"""Draws a tumor's chosen cells, with what stands in for the rest. Use a painter only while its context is current."""

import numpy as np
from vispy import gloo

from antagon_gui.scene import palette
from antagon_gui.scene.camera import View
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
_SURFACE_GLASS = (0.035, 0.42)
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
        planes = cutaway.cut.equations
        for uniforms in self._cells.uniforms, self._core:
            uniforms["u_planes"] = planes[:, :3] @ np.array(view.axes).T  # GL reads each row as a column
            uniforms["u_offsets"] = planes[:, 3]
        self._cells.uniforms["u_sight"] = np.interp(view.scale, CELL_PIXELS, _SIGHT)
        self._cells.uniforms["u_initial"] = (cutaway.initial_radius, _initial_presence(cutaway))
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
        self._glass = load_program("glass")

    def paint(
        self, sectors: Sectors, colour: palette.Colour, view: View, background: palette.Premultiplied, thinning: int
    ) -> None:
        """Fill the viewport, which `view` describes."""
        presence = _initial_presence(sectors)
        glass = (*palette.glowing(colour), 1.0)
        self._cells.uniforms["u_initial"] = (sectors.initial_radius, presence * _MAX_FROST)
        self._cells.uniforms["u_frost"] = np.add(background, _FROST_OPACITY * np.subtract(glass, background))
        self._cells.uniforms["u_background"] = background
        self._cells.draw(sectors, view, thinning, a_form=sectors.form)

        gloo.set_state(depth_mask=False, blend=True, blend_func=("one", "one_minus_src_alpha"))
        self._glass["u_colour"], self._glass["u_shadow"] = glass[:3], colour
        self._glass["u_centre"] = view.pixel_of((0, 0, 0))
        self._glass["u_scale"] = view.scale
        self._glass["u_radius"] = sectors.radius
        surface = sectors.radius, np.array(_SURFACE_GLASS)
        initial = sectors.initial_radius, presence * np.array(_INITIAL_GLASS)
        for side, (radius, opacity) in (_FAR, surface), (_FAR, initial), (_NEAR, initial), (_NEAR, surface):
            self._glass["u_ball"] = (radius, radius - side * _CAP_HEIGHT, side)
            self._glass["u_opacity"] = opacity
            self._glass.draw("triangles")
        gloo.set_state(depth_mask=True, blend=False)  # or the next clear would leave the depths


def _initial_presence(chosen: Sectors | Cutaway) -> float:
    """The initial tumor's mark sets in over the first generations, as the surface leaves it behind."""
    return min((chosen.radius - chosen.initial_radius) / 4, 1.0)
