"""Exponents, as slopes on logarithmic axes."""

import math

import numpy as np
from numpy.typing import ArrayLike

from antagon.analysis.structure_factor import Spectrum

TAIL = (0.15, 0.5)
"""The wave numbers of the tail: above the peak of a well coarsened pattern, and below the scale of single cells."""
_MIN_POINTS = 3


def exponent(x: ArrayLike, y: ArrayLike) -> float:
    """The least-squares slope of ln y against ln x. NaN for fewer than three points, or unless all y are positive."""
    x, y = np.asarray(x, np.float64), np.asarray(y, np.float64)
    if len(x) < _MIN_POINTS or not (y > 0).all():
        return math.nan
    centred = np.log(x) - np.log(x).mean()
    return float(centred @ np.log(y) / (centred @ centred))


def tail_exponent(spectrum: Spectrum) -> float:
    """−2 for the voter model's diffuse interfaces, and −3 for sharp ones (Porod's law)."""
    tail = (spectrum.k > TAIL[0]) & (spectrum.k < TAIL[1])
    return exponent(spectrum.k[tail], spectrum.power[tail])
