"""Chooses the cells that can be seen when a part of the tumor is cut away."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import SphereFrame
from antagon_gui.scene.cut import Cut
from antagon_gui.scene.patches import Patches, cell_rows, order_by_patch
from antagon_gui.scene.shell import THICKNESS

FACE_THICKNESS = 3.0


@dataclass(frozen=True, eq=False)
class Cutaway(Patches):
    """What is left of the shell, and a slab under each face. Cells are whole: each stays or goes with its centre."""

    indices: NDArray[np.intp]
    """For each of `cells`, its index in the frame."""
    cut: Cut
    initial_radius: float


def build_cutaway(frame: SphereFrame, cut: Cut) -> Cutaway:
    from antagon.engines.slabs import cells_under_cut  # the window opens without waiting for numba

    positions, shell = np.asarray(frame.positions), frame.outer_shell(THICKNESS)
    faces = cells_under_cut(positions, slice(0, shell.start), cut.equations, FACE_THICKNESS)
    indices = np.concatenate([faces, cells_under_cut(positions, shell, cut.equations, math.inf)])
    # The frame's large arrays are read once, in order: gathering from them patch by patch is far slower.
    cells = cell_rows(positions.take(indices, axis=0), frame.cells.take(indices))
    order, patch_starts = order_by_patch(cells[:, :3])
    return Cutaway(
        radius=frame.radius,
        depth=frame.radius,
        horizon=frame.radius + 1,
        cells=cells.take(order, axis=0),
        patch_starts=patch_starts,
        indices=indices.take(order),
        cut=cut,
        initial_radius=frame.initial_radius,
    )
