"""Uneven light, as a polynomial surface over a picture. Places x and y run from −1 to 1."""

from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import entr

from antagon.analysis.structure_factor import Floats

_DEGREE = 4
_ORDERS = np.add.outer(np.arange(_DEGREE + 1), np.arange(_DEGREE + 1)).ravel()
_TERMS = _ORDERS <= _DEGREE
_STIFFNESS = 2e-5 * _ORDERS[_TERMS] ** 2
"""A ridge penalty, which keeps a surface level where no pixel constrains it."""
_STIFF_STEP = 100
"""A step with this many times the penalty still follows a lamp, but cannot dip to split noise."""
_ROUNDS = 12


class Levels(NamedTuple):
    """The surface of a one-channel picture's dark strain, and that of the step up to its bright one."""

    dark: Floats
    step: Floats


class _Split(NamedTuple):
    levels: Levels
    residual: float
    entropy: float
    """Splitting mere noise in two also shrinks the residual, so a split is penalised by this."""


def terms_at(x: Floats, y: Floats) -> Floats:
    """The polynomial's terms at scattered places. A surface there is `terms @ surface`."""
    return np.asarray(legendre.legvander2d(y, x, [_DEGREE, _DEGREE])[:, _TERMS], np.float64)


def on_grid(surface: Floats, x: Floats, y: Floats) -> NDArray[np.float32]:
    square = np.zeros(len(_TERMS))
    square[_TERMS] = surface
    down, across = legendre.legvander(y, _DEGREE), legendre.legvander(x, _DEGREE)
    return np.asarray(down @ square.reshape(_DEGREE + 1, -1) @ across.T, np.float32)


def level_surface(height: float) -> Floats:
    return np.where(_ORDERS[_TERMS] == 0, height, 0.0)


def fitted_surface(terms: Floats, values: Floats, degree: int = _DEGREE) -> Floats:
    return _solved(terms, values, np.where(_ORDERS[_TERMS] > degree, 1e3, _STIFFNESS))


def otsu(values: NDArray[Any]) -> float:
    """The cut that leaves the least variance within the two sides."""
    ordered = np.sort(values)
    below = np.arange(1.0, len(ordered))
    sums = np.cumsum(ordered - ordered.mean())[:-1]
    best = int(np.argmax(sums**2 / (below * below[::-1])))
    return float(ordered[best] + ordered[best + 1]) / 2


def two_levels(terms: Floats, values: Floats) -> Levels:
    """Sorts the pixels and fits both levels in turn.

    A surface through all the pixels would take a large domain for light, and a level cut would take light for a
    domain. So each is tried as the first guess, and the one that ends with the smaller residual wins.

    Far from a rare strain, a supple step can shrink until it splits the common strain's noise. So a stiff step is
    tried too, and the likelier of the two results wins.
    """
    quadratic = fitted_surface(terms, values, 2)
    guesses = [values, values - terms @ quadratic, values / np.maximum(terms @ quadratic, 0.05)]
    guesses.append(values - terms @ fitted_surface(terms, values))
    starts = [guess > otsu(guess) for guess in guesses]
    splits = [
        min(
            (_refined(terms, values, bright, stiffening) for bright in starts),
            key=lambda split: split.residual * np.exp(split.entropy / 2),
        )
        for stiffening in (1, _STIFF_STEP)
    ]
    return min(splits, key=lambda split: split.residual * np.exp(split.entropy)).levels


def _refined(terms: Floats, values: Floats, bright: NDArray[np.bool_], stiffening: float) -> _Split:
    stiffness = np.concatenate([_STIFFNESS, stiffening * _STIFFNESS])
    for _ in range(_ROUNDS):
        # The commoner strain carries the shape of the light, so that the step stays level far from a rare one.
        share = bright.mean()
        both = np.hstack([terms, terms * (bright[:, None] - share)])
        mean, step = np.split(_solved(both, values, stiffness), 2)
        middle = mean + (0.5 - share) * step
        before, bright = bright, values > terms @ middle
        if (before == bright).mean() > 0.9995:
            break
    residual = values - terms @ middle - (bright - 0.5) * (terms @ step)
    entropy = float(entr([share, 1 - share]).sum())
    return _Split(Levels(middle - step / 2, step), float(np.abs(residual).mean()), entropy)


def _solved(terms: Floats, values: Floats, stiffness: Floats) -> Floats:
    normal = terms.T @ terms / len(values) + np.diag(stiffness)
    return np.asarray(np.linalg.lstsq(normal, terms.T @ values / len(values), rcond=None)[0], np.float64)
