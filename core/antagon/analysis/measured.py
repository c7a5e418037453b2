"""A value with its standard error: how one is made, carried through arithmetic, and written."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from antagon.model.numerals import with_minus

Value = TypeVar("Value", float, NDArray[np.float64])

_MIN_ERROR_SHOWN = 1e-5
"""As a share of the value. Without drift, an error may be little more than rounding."""


@dataclass(frozen=True, eq=False)
class Measured(Generic[Value]):
    """A value and its standard error. NaN stands for undefined; one run has no errors."""

    value: Value
    error: Value


UNKNOWN = Measured(math.nan, math.nan)


def proportion(count: int, runs: int) -> Measured[float]:
    """The error is half of Wilson's interval at one sigma, so it is never 0."""
    return Measured(count / runs, math.sqrt(count * (runs - count) / runs + 0.25) / (runs + 1)) if runs else UNKNOWN


def mean_of(samples: Sequence[float]) -> Measured[float]:
    return Measured(float(np.mean(samples)), float(np.std(samples, ddof=1)) / math.sqrt(len(samples)))


def ratio(above: Measured[float], below: Measured[float] | float) -> Measured[float]:
    """To an exact number, or to an independent measurement."""
    value, error = (below.value, below.error) if isinstance(below, Measured) else (below, 0.0)
    if not value:
        return UNKNOWN
    return Measured(above.value / value, math.hypot(above.error, above.value * error / value) / abs(value))


def reciprocal(measured: Measured[float]) -> Measured[float]:
    return ratio(Measured(1.0, 0.0), measured)


def correlated_difference(later: Measured[float], earlier: Measured[float]) -> Measured[float]:
    """The error is a bound, which holds however the two are correlated."""
    return Measured(later.value - earlier.value, later.error + earlier.error)


def logarithm(measured: Measured[float]) -> Measured[float]:
    return Measured(math.log(measured.value), measured.error / measured.value) if measured.value > 0 else UNKNOWN


def with_error(value: float, error: float, *, undefined: str = "undefined", digits: int = 2) -> str:
    """Such as "1,234 ± 56", rounded to so many digits of the error."""
    if not math.isfinite(value):
        return undefined
    if not _MIN_ERROR_SHOWN * abs(value) < error < math.inf:
        value = round(value, 12) + 0.0
        return with_minus(f"{value:.4g}" if abs(value) < 1000 else f"{value:,.0f}")
    places = digits - 1 - math.floor(math.log10(error))
    return with_minus(" ± ".join(f"{round(number, places) + 0.0:,.{max(places, 0)}f}" for number in (value, error)))
