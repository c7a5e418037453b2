"""Confidence intervals for a probability estimated by counting."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Z = NormalDist().inv_cdf(0.975)


def wilson_interval(successes: ArrayLike, trials: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The ends of Wilson's 95% score interval. It keeps a width when all trials agree, and is 0 to 1 for no trials."""
    hits, total = np.asarray(successes, np.float64), np.asarray(trials, np.float64)
    misses = total - hits
    centre = hits + _Z**2 / 2
    reach = _Z * np.sqrt(hits * misses / np.maximum(total, 1) + _Z**2 / 4)
    low, high = (centre - reach) / (total + _Z**2), (centre + reach) / (total + _Z**2)
    return np.where(hits == 0, 0.0, low), np.where(misses == 0, 1.0, high)
