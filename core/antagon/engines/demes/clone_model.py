"""The stepping-stone model as a clone's kernels use it: the start, the parameters, and the test of safety."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.scenario import Scenario, deme_size_of, is_deterministic

_INFINITE_DEME_SIZE = 2**20
_MAX_EXPONENT = 0.05
# The next two are in demes, for each unit of evidence. Where the barrier is low the critical nucleus is wide and
# dilute, and holds 18 D_s/σ: a clone must gain several times that before its growth means anything.
_NUCLEI = 5.0
_FEW_DEMES = 0.25
_FEW_MIGRANTS = 10


class Model(NamedTuple):
    sigma: float
    delta: float
    migration: float
    individuals: int
    drifts: bool
    """False for infinite demes."""
    max_exponent: float
    """The cap on how far one more individual lowers ln(chance of loss)."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Model":
        sigma, delta, migration = float(scenario.sigma), float(scenario.delta), float(scenario.migration)
        individuals = counted_individuals(scenario)
        max_exponent = _max_exponent(sigma, delta, migration, individuals)
        return cls(sigma, delta, migration, individuals, not is_deterministic(scenario), max_exponent)


def counted_individuals(scenario: Scenario) -> int:
    """What a yellow site adds to a clone's size. Sizes are integers, so an infinite deme counts as a large one."""
    return _INFINITE_DEME_SIZE if is_deterministic(scenario) else int(deme_size_of(scenario) or 1)


def first_fractions(scenario: Scenario, box: tuple[int, int] | None) -> NDArray[np.float64]:
    """The rectangle round a disc of yellow demes, or else round one individual. Its first row is an even one."""
    if scenario.start != "disc":
        return np.full((1, 1), 1 / scenario.deme_size)
    radius = scenario.disc_radius
    width, height = 2 * math.ceil(radius) + 1, 2 * math.ceil(radius / lattice.ROW_SPACING) + 1
    if box is not None:
        width, height = min(width, box[0]), min(height, box[1])
    return lattice.disc(width, height, height // 2, width // 2, radius).astype(np.float64)


def _max_exponent(sigma: float, delta: float, migration: float, individuals: int) -> float:
    if sigma < 0:
        # Where migrants are few, a mutualist may do well in some demes and still be unable to spread.
        return min(_MAX_EXPONENT, 1 / individuals) if migration * individuals < _FEW_MIGRANTS else _MAX_EXPONENT
    # A clone does no better than a straight front, whose exponent is δ, and no worse than a lone mutant's δ − 2σ.
    nucleus = _FEW_DEMES + _NUCLEI * migration / 4 / sigma if sigma else math.inf
    return max(min(_MAX_EXPONENT, delta, max(delta - 2 * sigma, 1 / (nucleus * individuals))), 0.0)
