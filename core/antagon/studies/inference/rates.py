"""Two fitted rates: what follows from them with its error, and what must be said of their fit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from antagon.analysis.measured import UNKNOWN, Measured, with_error
from antagon.analysis.trajectory_fit import FALSE_ALARM, Array, TrajectoryFit
from antagon.errors import InputError

_FEW_FREEDOMS = 10
_SMOOTH_POINTS = 200


@dataclass(frozen=True, eq=False)
class Rates:
    values: Array
    covariance: Array
    freedom: float = math.inf

    def combined(self, first: float, second: float) -> Measured[float]:
        weights = np.array([first, second])
        error = math.sqrt(abs(weights @ self.covariance @ weights))
        return Measured(float(weights @ self.values), error) if math.isfinite(error) else UNKNOWN

    def is_positive(self, first: float, second: float) -> bool:
        """Whether this combination is above 0 beyond chance."""
        found = self.combined(first, second)
        return bool(found.value > stats.t.isf(FALSE_ALARM, self.freedom) * found.error)

    def ratio(self) -> Measured[float]:
        """The second over the first."""
        first, second = map(float, self.values)
        return Measured(second / first, self.combined(-second / first**2, 1 / first).error)


def rates_of(fit: TrajectoryFit, scales: Array) -> Rates:
    """In the file's units. A law that does not fit fixes nothing."""
    covariance = fit.covariance * np.outer(scales, scales) * (math.nan if fit.is_poor else 1)
    return Rates(fit.rates * scales, covariance, fit.freedom)


def followed(times: Array, values: Array, what: str) -> tuple[Array, Array, Array, list[str]]:
    """The replicas with two values or more, the time of each one's first, smooth times for a plot, and a note."""
    kept = np.isfinite(values).sum(axis=1) >= 2
    if not kept.any():
        raise InputError(f"No replica has {what} at two times, so there is no change to fit. Add more times.")
    notes = [] if kept.all() else [f"Replicas without {what} at two times are left out: {np.sum(~kept)}."]
    first = times[np.isfinite(values[kept]).argmax(axis=1)]
    return values[kept], first, np.union1d(np.linspace(times[0], times[-1], _SMOOTH_POINTS), times), notes


def fit_notes(fit: TrajectoryFit, pair: str) -> list[str]:
    if fit.is_poor:
        return [
            f"The residuals have a trend of {fit.misfit:.0%} of the replicas' motion, which chance does not explain."
        ]
    if np.isnan(fit.covariance).any():
        return [f"The data cannot tell {pair} apart. Add replicas that start further apart, or more times."]
    notes = []
    if math.isnan(fit.misfit):
        notes.append("The data are too few to test whether the law fits.")
    elif fit.misfit:
        notes.append(
            f"The data depart slightly from the law, by {fit.misfit:.1%} of the replicas' motion. The errors assume "
            "that it holds."
        )
    if fit.freedom < _FEW_FREEDOMS:
        reach = stats.t.isf(0.025, fit.freedom)
        notes.append(f"The noise is judged from few values, so a 95% interval reaches {reach:.1f} errors, not 2.")
    return notes


def written(measured: Measured[float], unit: str | None = None) -> str:
    return f"{with_error(measured.value, measured.error)} {unit or ''}".rstrip()
