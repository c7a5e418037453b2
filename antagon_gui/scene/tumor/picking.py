"""Finds the cell of a tumor that lies under a point, without GL."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import TumorFrame
from antagon_gui.scene.camera import View
from antagon_gui.scene.tumor.cutaway import Cutaway
from antagon_gui.scene.tumor.patches import Patches
from antagon_gui.scene.tumor.sectors import Sectors
from antagon_gui.scene.tumor.shell import THICKNESS

_STRETCH = 24.0
"""A ray is followed so many diameters at a time, and only the cells round that stretch are tried."""
WIDEST_CREVICE = 1.5


def tumor_cell(frame: TumorFrame, chosen: Patches, view: View, place: NDArray[np.float64]) -> int | None:
    axes = np.array(view.axes)
    start, toward = place @ axes[:2], axes[2]
    top = math.sqrt(max((chosen.radius + 1.5) ** 2 - float(place @ place), 0.0))
    core = _core_height(chosen, start, toward, top)
    bottom = -top if core is None else core - 1
    reach = lone_cell_reach(view) if isinstance(chosen, Sectors) else 0.5
    nearest, least_miss = None, WIDEST_CREVICE
    for high in np.arange(top, bottom, -_STRETCH):
        low = max(high - _STRETCH, bottom)
        ball = start + toward * (high + low) / 2, math.hypot((high - low) / 2, WIDEST_CREVICE)
        hit, hit_height = None, -math.inf
        for run in chosen.runs_near(*ball, frame.packing):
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


def lone_cell_reach(view: View) -> float:
    """One that is smaller than a pixel could hardly be pointed at."""
    return min(max(0.5, 0.7 / view.scale), WIDEST_CREVICE)


def _core_height(chosen: Patches, start: NDArray[np.float64], toward: NDArray[np.float64], top: float) -> float | None:
    """Where the ray meets the dark inside, which hides all that lies behind."""
    if isinstance(chosen, Sectors):
        return None
    heights = np.arange(top, -top, -0.5)
    points = start + heights[:, None] * toward
    inside = np.linalg.norm(points, axis=1) < chosen.radius - THICKNESS
    if isinstance(chosen, Cutaway):
        planes = chosen.cut.equations
        inside &= (points @ planes[:, :3].T - planes[:, 3]).min(axis=1) < -THICKNESS
    return float(heights[inside.argmax()]) if inside.any() else None
