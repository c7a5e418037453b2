"""Confidence intervals for a probability estimated by counting or by weighing."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

Z_95 = NormalDist().inv_cdf(0.975)


def wilson_interval(successes: ArrayLike, trials: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The ends of Wilson's 95% score interval. It keeps a width when all trials agree, and is 0 to 1 for no trials."""
    hits, total = np.asarray(successes, np.float64), np.asarray(trials, np.float64)
    misses = total - hits
    centre = hits + Z_95**2 / 2
    reach = Z_95 * np.sqrt(hits * misses / np.maximum(total, 1) + Z_95**2 / 4)
    low, high = (centre - reach) / (total + Z_95**2), (centre + reach) / (total + Z_95**2)
    return np.where(hits == 0, 0.0, low), np.where(misses == 0, 1.0, high)


def mean_interval(sums: ArrayLike, squares: ArrayLike, runs: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A 95% interval for a probability that is the mean of the runs' scores, given their sum and that of their squares.

    It is Wilson's for the number of plain trials that would have the same variance, so it leans upward as skewed
    scores need. Scores of 0 and 1 give Wilson's interval itself.
    """
    total, squares = np.asarray(sums, np.float64), np.asarray(squares, np.float64)
    mean = np.minimum(total / runs, 1.0)
    scatter = squares - total**2 / runs
    varies = (scatter > 1e-9 * squares) & (mean < 1)
    trials = np.where(varies, mean * (1 - mean) * runs**2 / np.where(varies, scatter, 1.0), runs)
    return wilson_interval(mean * trials, trials)


def equivalent_trials(probability: float, ci_low: float) -> float:
    """The number of trials for which Wilson's interval round this probability has this lower end."""
    return Z_95**2 * ci_low * (1 - ci_low) / (probability - ci_low) ** 2
