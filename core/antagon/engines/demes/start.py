"""The shares of demes at generation 0."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.steps import binomial
from antagon.engines.flat.start import flat_start
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT, RESIDENT


def deme_start(scenario: Scenario, key: Key) -> NDArray[np.float64]:
    """Whole demes, placed as a monolayer's cells are. But a mutant is one individual, and a mixture draws each one."""
    if scenario.start != "mixed":
        return demes_of(flat_start(scenario, key), scenario)
    (width, height), is_finite = scenario.size, math.isfinite(scenario.deme_size)
    if len(scenario.strains) == 2:
        fractions = np.full((height, width), scenario.fraction)
        if is_finite:
            _sample(fractions.reshape(-1), int(scenario.deme_size), key)
        return fractions
    shares = np.full((height, width, len(scenario.strains)), scenario.fractions)
    if is_finite:
        _sample_shares(shares.reshape(height * width, -1), int(scenario.deme_size), key)
    return shares


def demes_of(yellow: NDArray[np.uint8], scenario: Scenario) -> NDArray[np.float64]:
    """Demes that are yellow where a monolayer is, and otherwise blue."""
    parts = np.float64(scenario.deme_size if scenario.start == "single" else 1)
    if len(scenario.strains) == 2:
        return yellow / parts
    # Each share is a count over the size, to the last bit, since that is how it comes back from a file.
    shares = np.zeros((*yellow.shape, len(scenario.strains)))
    shares[..., RESIDENT], shares[..., MUTANT] = (parts - yellow) / parts, yellow / parts
    return shares


@kernel
def _sample(fractions: NDArray[np.float64], size: int, key: Key) -> None:
    for deme in range(len(fractions)):
        fractions[deme] = binomial(key, deme, size, fractions[deme]) / size


@kernel
def _sample_shares(shares: NDArray[np.float64], size: int, key: Key) -> None:
    """The multinomial of `resample_shares`, for demes that all have the same chances."""
    strains = shares.shape[1]
    chances, rest = np.empty(strains), 0.0
    for strain in range(strains - 1, -1, -1):
        rest += shares[0, strain]
        chances[strain] = shares[0, strain] / rest if rest else 0.0
    for deme in range(len(shares)):
        unfilled = size
        for strain in range(strains):
            count = binomial(key, deme * strains + strain, unfilled, chances[strain])
            shares[deme, strain] = count / size
            unfilled -= count
