"""What a run records as it goes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class RuleChange:
    """σ and δ were changed at `generation`, and made the generations after it."""

    generation: int
    sigma: float
    delta: float


@dataclass(frozen=True, eq=False)
class Series:
    """Statistics of the frontier, one entry a generation."""

    generation: NDArray[np.int64]
    yellow_fraction: NDArray[np.float64]
    interface_density: NDArray[np.float64]
