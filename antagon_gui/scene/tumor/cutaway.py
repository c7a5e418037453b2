"""Chooses the cells that can be seen when a part of the tumor is cut away."""

import math
from dataclasses import dataclass

import numpy as np

from antagon.model.frame import TumorFrame
from antagon_gui.scene.cut import Cut
from antagon_gui.scene.tints import BY_STRAIN, Tints
from antagon_gui.scene.tumor.patches import Patches, group_cells
from antagon_gui.scene.tumor.shell import THICKNESS

FACE_THICKNESS = 3.0


@dataclass(frozen=True, eq=False)
class Cutaway(Patches):
    """What is left of the shell, and a slab under each face. Cells are whole: each stays or goes with its centre."""

    cut: Cut
    initial_radius: float


def build_cutaway(frame: TumorFrame, cut: Cut, tints: Tints = BY_STRAIN) -> Cutaway:
    from antagon.engines.spatial.cut_faces import cells_under_cut  # the window opens without waiting for numba

    positions, shell = np.asarray(frame.positions), frame.outer_shell(THICKNESS)
    faces = cells_under_cut(positions, slice(0, shell.start), cut.equations, FACE_THICKNESS)
    indices = np.concatenate([faces, cells_under_cut(positions, shell, cut.equations, math.inf)])
    # The frame's large arrays are read once, in order: gathering from them patch by patch is far slower.
    cells, grouped_indices, patch_starts = group_cells(tints.rows(frame, indices), indices)
    return Cutaway(
        radius=frame.radius,
        depth=frame.radius,
        horizon=frame.radius + 1,
        cells=cells,
        patch_starts=patch_starts,
        indices=grouped_indices,
        cut=cut,
        initial_radius=frame.initial_radius,
    )
