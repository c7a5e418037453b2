"""A monolayer's cells at generation 0."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key, random_below, random_word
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
        scatter_strains(cells.reshape(-1), scenario.fractions, key)
    return cells


def scatter_strains(cells: NDArray[np.uint8], fractions: Sequence[float], key: Key) -> None:
    """Give each cell of a 1-D array a strain at random. Strain 1 takes the lowest draws, and strain 0 the rest."""
    whole = math.fsum(fractions) if len(fractions) > 2 else 1
    limits = [threshold(math.fsum(fractions[1 : strain + 1]) / whole) for strain in range(1, len(fractions))]
    if len(limits) == 1:
        scatter(cells, limits[0], key)
    else:
        _scatter_among(cells, np.array(limits, np.uint64), key)


@kernel
def scatter(cells: NDArray[np.uint8], yellow_threshold: int, key: Key) -> None:
    for cell in range(len(cells)):
        cells[cell] = random_below(key, cell, yellow_threshold)


@kernel
def _scatter_among(cells: NDArray[np.uint8], limits: NDArray[np.uint64], key: Key) -> None:
    for cell in range(len(cells)):
        draw, strain = random_word(key, cell) >> np.uint64(32), 1
        for limit in limits:
            strain += draw >= limit
        cells[cell] = strain if strain <= len(limits) else 0
