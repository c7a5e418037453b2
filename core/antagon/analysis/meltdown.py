"""The mutation rate above which a fitter yellow is lost, from the decay of its share in runs that begin all yellow."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from antagon.analysis.errors_of_means import jackknife_error
from antagon.analysis.measured import UNKNOWN, Measured

DIRECTED_PERCOLATION = 0.451
"""The exponent of the decay at the critical rate, in 2 + 1 dimensions (arXiv:1201.3006)."""

FITTED_SPAN = 16
"""The last generation that is fitted, over the first."""

_HALVINGS = 13
_FITTED_TIMES = 33
_MOST_EXTRAPOLATION = 3  # in units of the rates' own reach from their middle


def rough_critical_rate(decay: Callable[[float], NDArray[np.float64]]) -> float:
    """By bisection, to tell where to measure. `decay(rate)` gives yellow's share in each generation of one run."""
    low, high = 0.0, 0.5
    for _ in range(_HALVINGS):
        shares = decay(rate := (low + high) / 2)
        lasts = shares[-1] > shares[len(shares) // FITTED_SPAN] * FITTED_SPAN**-DIRECTED_PERCOLATION
        low, high = (rate, high) if lasts else (low, rate)
    return (low + high) / 2


def critical_point(rates: NDArray[np.float64], shares: NDArray[np.float64]) -> tuple[Measured[float], Measured[float]]:
    """The rate at which the mean share is a power of time, and the exponent of that decay. No exponent is assumed.

    `shares` has the axes run, rate and generation, for three rates or more that lie close round the critical one.
    """
    runs = len(shares)
    whole = _straightest(rates, shares.mean(axis=0))
    without = np.array([_straightest(rates, np.delete(shares, run, axis=0).mean(axis=0)) for run in range(runs)])
    errors = jackknife_error(whole, without, np.ones(runs))
    if not np.isfinite(errors).all():
        return UNKNOWN, UNKNOWN
    return Measured(float(whole[0]), float(errors[0])), Measured(float(whole[1]), float(errors[1]))


def _straightest(rates: NDArray[np.float64], shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """Fits a parabola in ln t to each ln f, and interpolates between the rates to where its curvature is 0."""
    last = shares.shape[1] - 1
    times = np.geomspace(last / FITTED_SPAN, last, _FITTED_TIMES).round().astype(int)
    if not shares[:, times].all():
        return np.full(2, np.nan)
    _, slopes, curvatures = polynomial.polyfit(np.log(times) - np.log(times).mean(), np.log(shares[:, times]).T, 2)
    middle, reach = rates.mean(), np.ptp(rates) / 2
    offsets = (rates - middle) / reach
    [root] = polynomial.polyroots(polynomial.polyfit(offsets, curvatures, 1))
    if abs(root) > _MOST_EXTRAPOLATION:
        return np.full(2, np.nan)
    return np.array([middle + reach * root, -polynomial.polyval(root, polynomial.polyfit(offsets, slopes, 1))])
