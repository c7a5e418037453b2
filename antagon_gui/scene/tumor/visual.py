"""A tumor made ready to draw."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import TumorFrame
from antagon.model.rule import strain_count
from antagon_gui.scene.camera import View, axes_facing_focus, slice_normal
from antagon_gui.scene.cut import CLEARANCE, Cut, Plane, wedge
from antagon_gui.scene.drawable import Drawable, Painters, Tile
from antagon_gui.scene.look import Look
from antagon_gui.scene.palette import glass_colour
from antagon_gui.scene.tints import Founders, Tints
from antagon_gui.scene.tumor.cutaway import Cutaway, build_cutaway
from antagon_gui.scene.tumor.painters import CutawayPainter, SectorPainter, ShellPainter
from antagon_gui.scene.tumor.picking import tumor_cell
from antagon_gui.scene.tumor.sectors import Sectors, build_sectors
from antagon_gui.scene.tumor.shell import Shell, build_shell


@dataclass(frozen=True, eq=False)
class TumorDrawable(Drawable):
    frame: TumorFrame
    chosen: Shell | Sectors | Cutaway
    """The cells that the look can show."""

    @property
    def sphere_count(self) -> int:
        return len(self.chosen.cells)

    def paint(self, painters: Painters, tile: Tile) -> None:
        if isinstance(self.chosen, Sectors):
            glass = glass_colour(self.look, self.frame)
            painters[SectorPainter].paint(self.chosen, glass, tile.view, tile.backdrop, tile.thinning)
        elif isinstance(self.chosen, Cutaway):
            painters[CutawayPainter].paint(self.chosen, tile.view, tile.thinning)
        else:
            painters[ShellPainter].paint(self.chosen, tile.view, tile.thinning)

    def _pick(self, view: View, place: NDArray[np.float64]) -> int | None:
        return tumor_cell(self.frame, self.chosen, view, place)


def prepare_tumor(frame: TumorFrame, look: Look, founders: Founders | None, past: object) -> Drawable:
    """`past` is unused: a tumor's frame holds all earlier generations."""
    return TumorDrawable(frame, look, _choose_cells(frame, look, Tints(look.colouring, founders)))


def cut_of(frame: TumorFrame, look: Look) -> Cut | None:
    if look.view == "slice":
        return Cut((Plane(slice_normal(frame, look), look.slice_offset + CLEARANCE),))
    return wedge(axes_facing_focus(frame)) if look.view == "wedge" else None


def _choose_cells(frame: TumorFrame, look: Look, tints: Tints) -> Shell | Sectors | Cutaway:
    if cut := cut_of(frame, look):
        return build_cutaway(frame, cut, tints)
    if look.view == "see-through":
        return build_sectors(frame, look.solid_strains(strain_count(frame.rule)), tints)
    return build_shell(frame, tints)
