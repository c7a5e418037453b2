"""The yellow fractions of demes at generation 0."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.steps import binomial
from antagon.engines.flat.start import flat_start
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import Key
from antagon.model.scenario import Scenario


def deme_start(scenario: Scenario, key: Key) -> NDArray[np.float64]:
    """Whole demes, placed as a monolayer's cells are. But a mutant is one individual, and a mixture draws each one."""
    if scenario.start != "mixed":
        return flat_start(scenario, key) / np.float64(scenario.deme_size if scenario.start == "single" else 1)
    fractions = np.full(scenario.size[::-1], scenario.fraction)
    if math.isfinite(scenario.deme_size):
        _sample(fractions.reshape(-1), int(scenario.deme_size), key)
    return fractions


@kernel
def _sample(fractions: NDArray[np.float64], size: int, key: Key) -> None:
    for deme in range(len(fractions)):
        fractions[deme] = binomial(key, deme, size, fractions[deme]) / size
