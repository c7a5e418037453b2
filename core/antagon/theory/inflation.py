"""The growth of the sphere, and the two functions through which it enters. It grows at v = 1, so t* = R0."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.theory.formula import Values, floats, formula

# From here on the series is exact to rounding, and e^x E_n(x) as a product would soon be inf × 0.
_SERIES_FROM = 50.0
_SERIES_TERMS = 32
_NEGLIGIBLE = 1e-100


@formula
def tumor_radius(time: ArrayLike, initial_radius: ArrayLike) -> Values:
    """[radius] R(t) = R0 (1 + t/t*)."""
    return np.add(*floats(initial_radius, time))


@formula
def inflation_gain(x: ArrayLike) -> Values:
    """The paper's p1(x) = e^(−x) / (x² G(x)) of [kimurainf] and [survpinf], taken at x = t*δ/2.

    It falls from 1/x near 0 towards 1. NaN for x < 0.
    """
    from scipy.special import expn

    [x] = floats(x)
    # G(x) = E_2(x) / x
    return 1 / np.where(x < _SERIES_FROM, x * np.exp(x) * expn(2, x), _series(2, x))


@formula
def radius_factor(x: ArrayLike) -> Values:
    """The paper's p2(x) = y e^y E_1/3(y), y = 2πx/9, of [rcritinf] and [survpinf], taken at x = t*δ.

    It rises from 0 towards 1. NaN for x < 0.
    """
    from scipy.special import gammaincc

    y = floats(x)[0] * (2 * np.pi / 9)
    # E_1/3(y) = y^(−2/3) Γ(2/3, y)
    direct = np.cbrt(y) * np.exp(y) * gammaincc(2 / 3, y) * math.gamma(2 / 3)
    return np.where(y < _SERIES_FROM, direct, _series(1 / 3, y))


@formula
def inflated_advantage(delta: ArrayLike, initial_radius: ArrayLike) -> Values:
    """δ p1(t*δ/2), which stands for δ on a sphere. It tends to 2/t* as δ → 0."""
    delta, radius = floats(delta, initial_radius)
    x = radius * delta / 2
    advantage = np.where(x < _NEGLIGIBLE, 2 / radius, delta * inflation_gain(x))
    return np.where((delta >= 0) & (radius > 0), advantage, np.nan)


def _series(order: float, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """x e^x E_n(x) = 1 − n/x + n(n + 1)/x² − …, for large x."""
    total = np.ones_like(x)
    for term in reversed(range(_SERIES_TERMS)):
        total = 1 - (order + term) / x * total
    return total
