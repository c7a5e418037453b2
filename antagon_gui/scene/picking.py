"""Finds the cell under a pixel, without GL."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.frame import LatticeFrame
from antagon_gui.scene.camera import Pair, View, bounds
from antagon_gui.scene.tumor.cutaway import Cutaway
from antagon_gui.scene.tumor.sectors import Sectors
from antagon_gui.scene.tumor.shell import THICKNESS
from antagon_gui.scene.visuals import Drawable, MonolayerDrawable, StackDrawable, TumorDrawable

_STRETCH = 24.0
"""A ray is followed so many diameters at a time, and only the cells round that stretch are tried."""
_WIDEST_CREVICE = 1.5


def cell_at(drawable: Drawable, view: View, pixel: Pair) -> int | None:
    """The front-most drawn cell, as an index into the flattened cells. `pixel` counts from the lower left.

    A crevice belongs to the nearest cell. In the space-time view only the frame's own generation can be picked.
    """
    place = np.array(view.corner) + np.array(pixel) / view.scale
    if isinstance(drawable, MonolayerDrawable):
        return _lattice_cell(drawable.frame, place)
    if isinstance(drawable, StackDrawable):
        return _top_cell(drawable, view, place)
    return _tumor_cell(drawable, view, place)


def _lattice_cell(frame: LatticeFrame, place: NDArray[np.float64]) -> int | None:
    height, width = frame.cells.shape
    x, y = (place - frame.origin).tolist()
    below = math.floor(y / lattice.ROW_SPACING)
    nearest = []
    for row in (min(max(row, 0), height - 1) for row in (below, below + 1)):
        along = x - row % 2 / 2
        column = min(max(round(along), 0), width - 1)
        nearest.append((math.hypot(along - column, y - row * lattice.ROW_SPACING), row * width + column))
    distance, cell = min(nearest)
    return int(cell) if distance <= 1 / math.sqrt(3) else None


def _top_cell(drawable: StackDrawable, view: View, place: NDArray[np.float64]) -> int | None:
    frame, axes = drawable.frame, np.array(view.axes)
    if axes[2, 2] < 1e-6:
        return None
    start = place @ axes[:2]
    point = start + axes[2] * (drawable.stack.height_of(frame.generation) - start[2]) / axes[2, 2]
    cell = _lattice_cell(frame, point[:2] + np.mean(bounds(frame), axis=0))
    return cell if cell is not None and frame.cells.flat[cell] >= 0.5 else None


def _tumor_cell(drawable: TumorDrawable, view: View, place: NDArray[np.float64]) -> int | None:
    chosen, axes = drawable.chosen, np.array(view.axes)
    start, toward = place @ axes[:2], axes[2]
    top = math.sqrt(max((chosen.radius + 1.5) ** 2 - float(place @ place), 0.0))
    core = _core_height(drawable, start, toward, top)
    bottom = -top if core is None else core - 1
    # A lone cell that is smaller than a pixel could hardly be pointed at.
    reach = min(max(0.5, 0.7 / view.scale), _WIDEST_CREVICE) if isinstance(chosen, Sectors) else 0.5
    nearest, least_miss = None, _WIDEST_CREVICE
    for high in np.arange(top, bottom, -_STRETCH):
        low = max(high - _STRETCH, bottom)
        ball = start + toward * (high + low) / 2, math.hypot((high - low) / 2, _WIDEST_CREVICE)
        hit, hit_height = None, -math.inf
        for run in chosen.runs_near(*ball, drawable.frame.packing):
            x, y, z = axes.astype(np.float32) @ chosen.cells[run, :3].T
            misses = np.where(z >= low, (x - float(place[0])) ** 2 + (y - float(place[1])) ** 2, np.inf)
            heights = np.where(misses < reach**2, z, -np.inf)
            if heights.max() > hit_height:
                hit, hit_height = int(chosen.indices[run][heights.argmax()]), heights.max()
            if math.sqrt(misses.min()) < least_miss:
                nearest, least_miss = int(chosen.indices[run][misses.argmin()]), math.sqrt(misses.min())
        if hit is not None:
            return hit
    return None if core is None else nearest


def _core_height(
    drawable: TumorDrawable, start: NDArray[np.float64], toward: NDArray[np.float64], top: float
) -> float | None:
    """Where the ray meets the dark inside, which hides all that lies behind."""
    chosen = drawable.chosen
    if isinstance(chosen, Sectors):
        return None
    heights = np.arange(top, -top, -0.5)
    points = start + heights[:, None] * toward
    inside = np.linalg.norm(points, axis=1) < chosen.radius - THICKNESS
    if isinstance(chosen, Cutaway):
        planes = chosen.cut.equations
        inside &= (points @ planes[:, :3].T - planes[:, 3]).min(axis=1) < -THICKNESS
    return float(heights[inside.argmax()]) if inside.any() else None
