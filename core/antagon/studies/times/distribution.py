"""The times at which some runs met one fate, and their statistics."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.errors import InputError
from antagon.model import checks


@dataclass(frozen=True, eq=False)
class Distribution:
    """`counts[i]` runs took exactly `generations[i]`. Errors are standard errors, and NaN stands for unknown.

    An undecided run counts as later than all the others. So it leaves the mean unknown, and any quantile that falls
    among such runs.
    """

    generations: NDArray[np.int64]
    counts: NDArray[np.int64]
    undecided: int
    _goal_error: float = 0.0
    """The relative error that all the times share, because the size at which they end was itself measured."""

    @property
    def count(self) -> int:
        """How many runs were timed."""
        return int(self.counts.sum())

    @property
    def mean(self) -> Measured[float]:
        if self.undecided or not self.count:
            return UNKNOWN
        mean = float(np.average(self.generations.astype(float), weights=self.counts))
        variance = np.average((self.generations - mean) ** 2, weights=self.counts)
        return self._measured(mean, math.sqrt(variance / (self.count - 1)) if self.count > 1 else math.nan)

    @property
    def median(self) -> Measured[float]:
        return self.quantile(0.5)

    def quantile(self, share: float) -> Measured[float]:
        """The first generation by which this share of the runs had finished.

        The error is a quarter of the span between the ranks two binomial errors to either side.
        """
        runs = self.count + self.undecided
        try:
            rank = checks.number("share", share, 0, 1) * runs
        except InputError:
            raise InputError(f"quantile takes a share from 0 to 1, such as 0.9 for 90%, not {share!r:.60}.") from None
        reach = 2 * math.sqrt(rank * (1 - share))
        is_inside = 0 < rank - reach < rank + reach < runs
        error = (self._ranked(rank + reach + 0.5) - self._ranked(rank - reach + 0.5)) / 4 if is_inside else math.nan
        return self._measured(self._ranked(rank), error)

    def _measured(self, value: float, sampling_error: float) -> Measured[float]:
        return Measured(value, math.hypot(sampling_error, value * self._goal_error))

    def _ranked(self, rank: float) -> float:
        index = np.searchsorted(np.cumsum(self.counts), round(min(rank, self.count + self.undecided), 6))
        return float(self.generations[index]) if index < len(self.generations) else math.nan
