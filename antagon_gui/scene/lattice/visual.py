"""A lattice made ready to draw, and the cell that lies under a point of it."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.frame import LatticeFrame, share_of
from antagon.model.history import by_site
from antagon.model.rule import strain_count
from antagon_gui.scene.camera import Pair, View, bounds
from antagon_gui.scene.drawable import Drawable, Painters, Tile
from antagon_gui.scene.lattice.painter import MonolayerPainter
from antagon_gui.scene.lattice.pyramid import Pyramid, build_pyramid
from antagon_gui.scene.lattice.space_time import Past, Stack, build_stack
from antagon_gui.scene.lattice.stack_painter import StackPainter
from antagon_gui.scene.look import Look
from antagon_gui.scene.palette import colours_of
from antagon_gui.scene.tints import Founders, founder_texels, strain_texels


@dataclass(frozen=True, eq=False)
class MonolayerDrawable(Drawable):
    frame: LatticeFrame
    pyramid: Pyramid

    @property
    def is_solid(self) -> bool:
        return False

    def paint(self, painters: Painters, tile: Tile) -> None:
        painters[MonolayerPainter].paint(self.frame, self.pyramid, tile.view, tile.samples)

    def _pick(self, view: View, place: NDArray[np.float64]) -> int | None:
        return _lattice_cell(self.frame, place)


@dataclass(frozen=True, eq=False)
class StackDrawable(Drawable):
    frame: LatticeFrame
    stack: Stack

    def extent(self, view: View) -> tuple[Pair, Pair]:
        return view.corner, view.far_corner

    def paint(self, painters: Painters, tile: Tile) -> None:
        painters[StackPainter].paint(self.stack, tile.view, tile.backdrop, tile.samples, self.frame, self.look)

    def _pick(self, view: View, place: NDArray[np.float64]) -> int | None:
        """Only the top face, which is the frame's own generation, can be picked."""
        frame, axes = self.frame, np.array(view.axes)
        if axes[2, 2] < 1e-6:
            return None
        start = place @ axes[:2]
        point = start + axes[2] * (self.stack.height_of(frame.generation) - start[2]) / axes[2, 2]
        cell = _lattice_cell(frame, point[:2] + np.mean(bounds(frame), axis=0))
        if cell is None:
            return None
        site = replace(frame, cells=by_site(frame.cells)[None, cell : cell + 1])
        return cell if share_of(site, self.look.strain_among(strain_count(frame.rule))).item() >= 0.5 else None


def prepare_lattice(frame: LatticeFrame, look: Look, founders: Founders | None, past: Past | None) -> Drawable:
    count = strain_count(frame.rule)
    if look.view == "space-time":
        return StackDrawable(frame, look, build_stack(frame, past or Past(), look.strain_among(count)))
    if founders is not None:
        pyramid = build_pyramid(founder_texels(frame, founders), np.asarray)
    elif count > 2:
        pyramid = build_pyramid(frame.cells, partial(strain_texels, colours_of(frame)))
    else:
        pyramid = build_pyramid(frame.cells)
    return MonolayerDrawable(frame, look, pyramid)


def _lattice_cell(frame: LatticeFrame, place: NDArray[np.float64]) -> int | None:
    height, width = frame.cells.shape[:2]
    x, y = (place - frame.origin).tolist()
    below = math.floor(y / lattice.ROW_SPACING)
    nearest = []
    for row in (min(max(row, 0), height - 1) for row in (below, below + 1)):
        along = x - row % 2 / 2
        column = min(max(round(along), 0), width - 1)
        nearest.append((math.hypot(along - column, y - row * lattice.ROW_SPACING), row * width + column))
    distance, cell = min(nearest)
    return int(cell) if distance <= 1 / math.sqrt(3) else None
