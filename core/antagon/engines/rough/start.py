"""A rough tumor's cells at generation 0."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.start import scatter_strains
from antagon.engines.rough.growth import RoughGrowth
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_choice
from antagon.engines.sphere.packer.pocket import Point, dot, minus
from antagon.engines.sphere.start import Direction
from antagon.model.packing import NEWBORN_DEPTH, STEPS_PER_DIAMETER, nominal_count, radius_step
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT

_NEUTRAL = Rule(0, 0)


def rough_start(
    growth: RoughGrowth, scenario: Scenario, key: Key, check: Callable[[], None] = lambda: None
) -> Direction | None:
    """Grow from the tetrahedron to the initial radius, and colour the cells. Returns the direction of a mutant or disc.

    A single mutant is born just beyond that radius, so the growth runs on to it. Directions are from the centroid.
    """
    count = _count_at(scenario.initial_radius)
    if scenario.start == "single":
        count += random_choice(key, _count_at(scenario.initial_radius + NEWBORN_DEPTH) - count) + 1
    growth.reset()
    growth.grow(count, _NEUTRAL, key, check)
    cells, positions = growth.cells[:count], growth.exact[:count]
    if scenario.start == "mixed":
        scatter_strains(cells, scenario.fractions, key)
        return None
    centroid = tuple(positions.mean(axis=0).tolist())
    if scenario.start == "stripe":
        cells[:] = positions[:, 0] < centroid[0]
        return None

    frontier = growth.frontier()
    chosen = count - 1 if scenario.start == "single" else frontier[random_choice(key, len(frontier))]
    x, y, z = (positions[chosen] - centroid).tolist()
    length = math.sqrt(x * x + y * y + z * z)
    direction = x / length, y / length, z / length
    if scenario.start == "disc":
        angle = scenario.disc_radius / scenario.initial_radius
        _paint_cone(cells, positions, centroid, direction, math.cos(angle) if angle < math.pi else -2.0)
    cells[chosen] = MUTANT
    return direction


def _count_at(radius: float) -> int:
    return nominal_count(radius_step(radius) / STEPS_PER_DIAMETER)


@kernel
def _paint_cone(
    cells: NDArray[np.uint8], positions: NDArray[np.float64], apex: Point, axis: Direction, least_cosine: float
) -> None:
    for cell in range(len(cells)):
        offset = minus((positions[cell, 0], positions[cell, 1], positions[cell, 2]), apex)
        cells[cell] = dot(offset, axis) >= least_cosine * math.sqrt(dot(offset, offset))
