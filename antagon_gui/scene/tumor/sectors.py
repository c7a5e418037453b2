"""Chooses the cells of some strains that can be seen when the others are taken away."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.threads import KernelPool
from antagon.model.frame import TumorFrame
from antagon_gui.scene.tints import BY_STRAIN, Tints
from antagon_gui.scene.tumor.patches import Grouped, Patches, group_cells, join_layers


@dataclass(frozen=True, eq=False)
class Sectors(Patches):
    form: NDArray[np.float32]
    """(n, 4): for each of `cells`, the outward normal of its sector and how open it lies to the light."""
    initial_radius: float


def build_sectors(frame: TumorFrame, strains: range, tints: Tints = BY_STRAIN) -> Sectors:
    """`strains` is one, or all from some number on."""
    from antagon.engines.spatial.borders import Density, batches  # the window opens without waiting for numba

    positions, reach = np.asarray(frame.positions), frame.radius + 1
    solid = frame.cells == strains.start if len(strains) == 1 else frame.cells >= strains.start
    density = Density.of(positions, solid, reach)

    def border_of(layer: slice) -> Grouped:
        indices = layer.start + density.border(positions[layer], solid[layer])
        return group_cells(tints.rows(frame, indices), indices)

    with KernelPool() as pool:
        cells, indices, patch_starts = join_layers(pool.map(border_of, batches(len(solid))))
        form = np.empty_like(cells)
        pool.map(lambda batch: density.measure_form(cells[batch], form[batch]), batches(len(cells)))
    return Sectors(
        radius=frame.radius,
        depth=frame.radius,
        horizon=reach,
        cells=cells,
        indices=indices,
        patch_starts=patch_starts,
        form=form,
        initial_radius=frame.initial_radius,
    )
