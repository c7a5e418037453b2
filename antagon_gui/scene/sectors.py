"""Chooses the yellow cells that can be seen when the blue ones are taken away."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import SphereFrame
from antagon_gui.scene.patches import Patches, group_cells


@dataclass(frozen=True, eq=False)
class Sectors(Patches):
    form: NDArray[np.float32]
    """(n, 4): for each of `cells`, the outward normal of its sector and how open it lies to the light."""
    initial_radius: float


def build_sectors(frame: SphereFrame) -> Sectors:
    from antagon.engines.borders import Density  # the window opens without waiting for numba

    positions, reach = np.asarray(frame.positions), frame.radius + 1
    yellow = frame.cells.view(np.bool_) if frame.cells.dtype == np.uint8 else frame.cells >= 0.5
    density = Density.of(positions, yellow, reach)
    cells, patch_starts = group_cells(positions.take(density.border(positions, yellow), axis=0), 1.0)
    return Sectors(
        radius=frame.radius,
        depth=frame.radius,
        horizon=reach,
        cells=cells,
        patch_starts=patch_starts,
        form=density.form(cells),
        initial_radius=max(frame.radius - frame.generation, 0.0),
    )
