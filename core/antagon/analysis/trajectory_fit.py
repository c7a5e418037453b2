"""Least squares for replicas that share two rates, each from a true start of its own, and a test of the misfit.

The starts are eliminated replica by replica, so the work grows only in proportion to their number.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Array = NDArray[np.float64]
Law = Callable[[Array, Array, Array], Array]
"""`law(rates, starts, elapsed)` gives replicas × times. Rates, starts and times are scaled to be about 1."""

FALSE_ALARM = 0.001
"""How often chance alone may pass for a misfit, or for a rate that is not 0."""
_TOLERATED_MISFIT = 0.1
"""As a share of how far the replicas move. Precise data would otherwise reject every law."""
_NUDGE, _MAX_STEPS, _LEAST_NOISE = 1e-6, 60, 1e-6


@dataclass(frozen=True, eq=False)
class TrajectoryFit:
    """`covariance` is NaN if the data cannot tell the two rates apart.

    `misfit` is the residuals' smooth trend as a share of the replicas' motion: 0 if chance explains it, and NaN if the
    data are too few to tell.
    """

    rates: Array
    covariance: Array
    starts: Array
    freedom: int
    misfit: float

    @property
    def is_poor(self) -> bool:
        return self.misfit > _TOLERATED_MISFIT


def fit_trajectories(law: Law, guess: Array, elapsed: Array, observed: Array, floor: float = -np.inf) -> TrajectoryFit:
    """`observed` has NaN for gaps, and at least two values of each replica. A replica at `floor` is extinct."""
    seen = np.isfinite(observed)

    def residuals_of(rates: Array, starts: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.where(seen, observed - law(rates, starts, elapsed), 0)

    rates, starts = _minimise(residuals_of, guess, observed[np.arange(len(seen)), seen.argmax(axis=1)])
    residuals = residuals_of(rates, starts)
    by_rates, by_start = _derivatives(residuals_of, rates, starts, residuals)
    design = _without_starts(by_rates, by_start)
    # Where the data and the law agree that a replica is extinct, there is no noise to learn from.
    counted = seen & ((observed > floor) | (residuals != 0))
    freedom = int(counted.sum()) - len(starts) - len(rates)
    if freedom < 1:
        return TrajectoryFit(rates, np.full((2, 2), np.nan), starts, freedom, math.nan)

    noise = max(math.sqrt(np.sum(residuals**2) / freedom), _LEAST_NOISE)
    is_told_apart = _spread(observed) > 2 * noise and np.linalg.cond(design.reshape(-1, 2)) < 1e5
    covariance = _covariance(design, residuals, noise) if is_told_apart else np.full((2, 2), np.nan)
    trends = _without_starts(_trends(starts, elapsed, noise) * counted[..., None], by_start)
    motion = np.nansum((observed - np.nanmean(observed, axis=1, keepdims=True)) ** 2)
    misfit = _misfit(design, trends, residuals, freedom, noise, float(motion))
    return TrajectoryFit(rates, covariance, starts, freedom, misfit)


def integrate(slope: Callable[[Array], Array], starts: Array, elapsed: Array, steps: float) -> Array:
    """Runge and Kutta's fourth-order rule for all replicas at once, with at least `steps` in a unit of time."""
    states, y = np.empty(elapsed.shape), starts
    for column, interval in enumerate(np.diff(elapsed, axis=1, prepend=0).T):
        count = math.ceil(steps * interval.max())
        h = interval / max(count, 1)
        for _ in range(count):
            k1 = slope(y)
            k2 = slope(y + h / 2 * k1)
            k3 = slope(y + h / 2 * k2)
            y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + h * k3))
        states[:, column] = y
    return states


def guess_rates(elapsed: Array, states: Array, terms: Array) -> Array:
    """For d(state)/dt = terms · rates, integrated along the data themselves by the trapezoidal rule."""
    integrals, changes = [], []
    for times, state, term in zip(elapsed, states, terms, strict=True):
        seen = np.isfinite(state)
        integrals.append(np.cumsum(np.diff(times[seen])[:, None] * (term[seen][1:] + term[seen][:-1]) / 2, axis=0))
        changes.append(state[seen][1:] - state[seen][0])
    return np.asarray(np.linalg.lstsq(np.concatenate(integrals), np.concatenate(changes), rcond=1e-3)[0], np.float64)


def _minimise(residuals_of: Callable[[Array, Array], Array], rates: Array, starts: Array) -> tuple[Array, Array]:
    """Gauss and Newton's steps, halved until they help."""
    residuals = residuals_of(rates, starts)
    for _ in range(_MAX_STEPS):
        cost = np.sum(residuals**2)
        by_rates, by_start = _derivatives(residuals_of, rates, starts, residuals)
        design = _without_starts(by_rates, by_start).reshape(-1, 2)
        step = np.linalg.lstsq(design, residuals.ravel(), rcond=1e-6)[0]
        shift = _along_starts((residuals - by_rates @ step)[..., None], by_start)[:, 0]
        for share in 0.5 ** np.arange(16):
            trial = residuals_of(rates + share * step, starts + share * shift)
            if np.sum(trial**2) < cost:
                rates, starts, residuals = rates + share * step, starts + share * shift, trial
                break
        if np.sum(residuals**2) >= cost * (1 - 1e-7):
            break
    return rates, starts


def _derivatives(
    residuals_of: Callable[[Array, Array], Array], rates: Array, starts: Array, residuals: Array
) -> tuple[Array, Array]:
    """Of the law, by the rates and by each replica's start. Replicas are independent, so one nudge serves them all."""
    by_rates = np.stack([residuals - residuals_of(rates + nudge, starts) for nudge in _NUDGE * np.eye(2)], axis=-1)
    return by_rates / _NUDGE, (residuals - residuals_of(rates, starts + _NUDGE)) / _NUDGE


def _along_starts(columns: Array, by_start: Array) -> Array:
    weights = np.maximum(np.sum(by_start**2, axis=1, keepdims=True), 1e-12)
    return np.asarray(np.einsum("rt,rtc->rc", by_start, columns) / weights)


def _without_starts(columns: Array, by_start: Array) -> Array:
    """The part of each column that no change of the starts can imitate."""
    return columns - by_start[..., None] * _along_starts(columns, by_start)[:, None, :]


def _spread(observed: Array) -> float:
    """Of the states at which a slope was seen. Within the noise, the data hold one slope, and so one rate at most."""
    rows = [row[np.isfinite(row)] for row in observed]
    return float(np.std(np.concatenate([(row[1:] + row[:-1]) / 2 for row in rows])))


def _covariance(design: Array, residuals: Array, noise: float) -> Array:
    """That of least squares, widened in any direction in which whole replicas disagree by more than it allows.

    Their disagreement is a sandwich estimate, corrected for leverage. It holds for uneven and correlated noise too.
    """
    root = np.linalg.cholesky(np.linalg.inv(np.einsum("rti,rtj->ij", design, design)))
    whitened = design @ root
    scores = np.einsum("rti,rt->ri", whitened, residuals) / noise
    others = np.eye(2) * (1 + 1e-6) - np.einsum("rti,rtj->rij", whitened, whitened)
    sandwich = scores.T @ np.linalg.solve(others, scores[..., None])[..., 0]
    widths, directions = np.linalg.eigh((sandwich + sandwich.T) / 2)
    axes = root @ directions
    return np.asarray(noise**2 * (axes * np.maximum(widths, 1)) @ axes.T)


def _trends(starts: Array, elapsed: Array, noise: float) -> Array:
    """Smooth ways to leave the law: low powers of the time, and of starts that differ by more than the noise."""
    start = (starts - starts.mean())[:, None] / (starts.std() if starts.std() > noise else math.inf)
    powers = ((1, 0), (1, 1), (1, 2), (1, 3), (2, 0), (2, 1), (3, 0))
    return np.stack([elapsed**of_time * start**of_start for of_time, of_start in powers], axis=-1)


def _misfit(design: Array, trends: Array, residuals: Array, freedom: int, noise: float, motion: float) -> float:
    """Fisher's F test of the trends against the scatter that is left about them."""
    columns = np.concatenate([design, trends], axis=-1).reshape(residuals.size, -1)
    columns = columns / np.maximum(np.linalg.norm(columns, axis=0), _LEAST_NOISE)
    weights, _, rank, _ = np.linalg.lstsq(columns, residuals.ravel(), rcond=1e-5)
    added = int(rank) - design.shape[-1]
    if not 0 < added < freedom - 1:
        return math.nan
    explained = float(np.sum((columns @ weights) ** 2))
    scatter = max((freedom * noise**2 - explained) / (freedom - added), _LEAST_NOISE**2)
    if stats.f.sf(explained / added / scatter, added, freedom - added) > FALSE_ALARM:
        return 0.0
    return math.sqrt((explained - added * scatter) / motion)
