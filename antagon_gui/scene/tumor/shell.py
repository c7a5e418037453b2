"""Chooses the cells of a tumor that can be seen from outside."""

import math
from dataclasses import dataclass

import numpy as np

from antagon.model.frame import TumorFrame
from antagon_gui.scene.tints import BY_STRAIN, Tints
from antagon_gui.scene.tumor.patches import Patches, group_cells

THICKNESS = 2.0
"""Deeper cells lie in the dark. A plain core stands in for them, and closes the holes of the shell."""


@dataclass(frozen=True, eq=False)
class Shell(Patches):
    @property
    def core_radius(self) -> float:
        return self.radius - self.depth


def build_shell(frame: TumorFrame, tints: Tints = BY_STRAIN) -> Shell:
    depth = min(THICKNESS, frame.radius)
    outer = frame.outer_shell(depth)
    horizon = math.sqrt(2 * frame.radius) + 1  # cells further back lie a diameter inside the outline
    indices = np.arange(outer.start, outer.stop)
    return Shell(frame.radius, depth, horizon, *group_cells(tints.rows(frame, indices), indices))
