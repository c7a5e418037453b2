"""A tumor's cells at generation 0."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.start import scatter_strains
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_choice
from antagon.model.packing import NEWBORN_DEPTH, Packing
from antagon.model.scenario import Scenario

Direction = tuple[float, float, float]


def sphere_start(scenario: Scenario, packing: Packing, key: Key) -> tuple[NDArray[np.uint8], Direction | None]:
    """The cells inside the initial radius, and the direction of the mutant or disc. A stripe is the half x < 0.

    A single mutant is born just outside that radius, so its array runs on to it. `packing` must reach that far.
    """
    cells = np.zeros(packing.count_inside(scenario.initial_radius), np.uint8)
    if scenario.start == "mixed":
        scatter_strains(cells, scenario.fractions, key)
        return cells, None
    if scenario.start == "stripe":
        cells[:] = packing.positions[: len(cells), 0] < 0
        return cells, None

    newborns = packing.shell(scenario.initial_radius, scenario.initial_radius + NEWBORN_DEPTH)
    chosen = newborns.start + random_choice(key, newborns.stop - newborns.start)
    x, y, z = (float(coordinate) for coordinate in packing.positions[chosen])
    length = math.sqrt(x * x + y * y + z * z)
    direction = (x / length, y / length, z / length)
    if scenario.start == "single":
        cells = np.zeros(chosen + 1, np.uint8)
        cells[chosen] = 1
    else:
        frontier = packing.count_inside(scenario.initial_radius - 1)
        least_cosine = math.cos(min(scenario.disc_radius / scenario.initial_radius, math.pi))
        _paint_cap(cells, packing.positions, frontier, direction, -2.0 if least_cosine == -1 else least_cosine)
    return cells, direction


@kernel
def _paint_cap(
    cells: NDArray[np.uint8], positions: NDArray[np.float32], frontier: int, axis: Direction, least_cosine: float
) -> None:
    """Colour the cone round `axis`. The frontier cell nearest the axis is always in it, so no disc is empty."""
    nearest, best_cosine = frontier, -2.0
    for cell in range(len(cells)):
        x, y, z = np.float64(positions[cell, 0]), np.float64(positions[cell, 1]), np.float64(positions[cell, 2])
        cosine = (x * axis[0] + y * axis[1] + z * axis[2]) / math.sqrt(x * x + y * y + z * z)
        cells[cell] = cosine >= least_cosine
        if cell >= frontier and cosine > best_cosine:
            nearest, best_cosine = cell, cosine
    cells[nearest] = 1
