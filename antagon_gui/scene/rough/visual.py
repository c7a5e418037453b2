"""A rough tumor made ready to draw."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import RoughFrame
from antagon.model.rule import strain_count
from antagon_gui.scene.camera import View
from antagon_gui.scene.drawable import Drawable, Painters, Tile
from antagon_gui.scene.look import Look
from antagon_gui.scene.palette import glass_colour
from antagon_gui.scene.rough.painters import GlassPainter, SolidPainter
from antagon_gui.scene.tints import Founders, Tints
from antagon_gui.scene.tumor.picking import WIDEST_CREVICE, lone_cell_reach
from antagon_gui.scene.tumor.shell import THICKNESS
from antagon_gui.scene.tumor.visual import cut_of

if TYPE_CHECKING:
    from antagon_gui.scene.rough.shape import Shape


@dataclass(frozen=True, eq=False)
class RoughDrawable(Drawable):
    frame: RoughFrame
    shape: Shape

    @property
    def sphere_count(self) -> int:
        return len(self.shape.patches.cells)

    def paint(self, painters: Painters, tile: Tile) -> None:
        if self.look.view == "see-through":
            painters[GlassPainter].paint(self.frame, self.shape, glass_colour(self.look, self.frame), tile)
        else:
            painters[SolidPainter].paint(self.frame, self.shape, cut_of(self.frame, self.look), tile)

    def _pick(self, view: View, place: NDArray[np.float64]) -> int | None:
        """Age says too little of where a cell lies, so all the drawn ones are tried."""
        axes, patches = np.array(view.axes), self.shape.patches
        heights = np.arange(patches.radius, -patches.radius, -0.5)
        in_core = self.shape.in_core(place @ axes[:2] + heights[:, None] * axes[2])
        floor = heights[in_core.argmax()] - THICKNESS if in_core.any() else -np.inf
        x, y, z = axes.astype(np.float32) @ patches.cells[:, :3].T
        misses = np.where(z >= floor, np.hypot(x - float(place[0]), y - float(place[1])), np.inf)
        hits = misses < (lone_cell_reach(view) if self.look.view == "see-through" else 0.5)
        if hits.any():
            return int(patches.indices[np.where(hits, z, -np.inf).argmax()])
        in_crevice = in_core.any() and misses.min(initial=np.inf) < WIDEST_CREVICE
        return int(patches.indices[misses.argmin()]) if in_crevice else None


def prepare_rough(frame: RoughFrame, look: Look, founders: Founders | None, past: object) -> Drawable:
    """`past` is unused: a tumor's frame holds all earlier generations."""
    from antagon_gui.scene.rough.shape import glass_shape, solid_shape  # the window opens without waiting for numba

    tints = Tints(look.colouring, founders)
    if look.view == "see-through":
        return RoughDrawable(frame, look, glass_shape(frame, look.solid_strains(strain_count(frame.rule)), tints))
    return RoughDrawable(frame, look, solid_shape(frame, cut_of(frame, look), tints))
