"""What every closed form shares: arrays broadcast, numbers give a float, and undefined is a quiet NaN."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Values: TypeAlias = Any
"""A float if every argument is a number, else an array."""

Arguments = ParamSpec("Arguments")


def formula(function: Callable[Arguments, Values]) -> Callable[Arguments, Values]:
    @wraps(function)
    def quiet(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Values:
        # `np.where` evaluates both branches, and the one not taken may divide by zero or overflow.
        with np.errstate(all="ignore"):
            result = np.asarray(function(*args, **kwargs))
        return result if result.ndim else float(result)

    return quiet


def floats(*values: ArrayLike) -> list[NDArray[np.float64]]:
    """Adding zero turns −0.0 into 0.0, which has the other reciprocal."""
    return [np.asarray(np.asarray(value, np.float64) + 0.0) for value in values]
