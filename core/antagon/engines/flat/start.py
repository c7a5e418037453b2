"""A monolayer's cells at generation 0."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_below
from antagon.model import lattice
from antagon.model.rule import threshold
from antagon.model.scenario import Scenario


def flat_start(scenario: Scenario, key: Key) -> NDArray[np.uint8]:
    """A (height, width) array. A mutant, a disc and the upright stripe, half the box wide, are in the middle."""
    width, height = scenario.size
    if scenario.start in ("single", "disc"):
        radius = scenario.disc_radius if scenario.start == "disc" else 0
        return lattice.disc(width, height, height // 2, width // 2, radius).view(np.uint8)
    cells = np.zeros((height, width), np.uint8)
    if scenario.start == "stripe":
        cells[:, width // 4 : width // 4 + width // 2] = 1
    else:
        scatter(cells.reshape(-1), threshold(scenario.fraction), key)
    return cells


@kernel
def scatter(cells: NDArray[np.uint8], yellow_threshold: int, key: Key) -> None:
    for cell in range(len(cells)):
        cells[cell] = random_below(key, cell, yellow_threshold)
