"""Well-mixed cultures. In x = logit f, the law df/dt = f (1 − f) [δ/2 + σ (2f − 1)] is dx/dt = δ/2 + σ tanh(x/2)."""

import math

import numpy as np
from scipy.special import expit, logit

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.analysis.trajectory_fit import Array, fit_trajectories, guess_rates, integrate
from antagon.studies.inference.rates import Rates, fit_notes, followed, rates_of, written
from antagon.studies.inference.result import Curves, Inference

_CHANGES = {1: "gains", -1: "loses", 0: "does not clearly change"}


def from_shares(times: Array, shares: Array, time_unit: str | None) -> Inference:
    is_pure = (shares == 0) | (shares == 1)
    logits, first, smooth_times, notes = followed(
        times, logit(np.where(is_pure, np.nan, shares)), "a share between 0 and 1"
    )
    if is_pure.any():
        notes.append(f"Shares of exactly 0 or 1 have no logit, and are left out: {is_pure.sum()}.")
    span = times[-1] - times[0]
    elapsed, smooth_elapsed = (np.maximum(each - first[:, None], 0) / span for each in (times, smooth_times))
    terms = np.stack([np.tanh(logits / 2), np.full(logits.shape, 0.5)], axis=-1)
    fit = fit_trajectories(_logits, guess_rates(elapsed, logits, terms), elapsed, logits)
    rates = rates_of(fit, np.full(2, 1 / span))
    notes += fit_notes(fit, "σ and δ")

    critical = _balance(rates) if _at_ends(rates) == (-1, 1) else UNKNOWN
    if math.isfinite(critical.value) and not fit.starts.min() < logit(critical.value) < fit.starts.max():
        notes.append("The critical share is extrapolated: all the replicas start on one side of it.")
    if _at_ends(rates) == (1, -1) and not np.nanmin(logits) < logit(_balance(rates).value) < np.nanmax(logits):
        notes.append("The coexistence is extrapolated: no replica has reached that share.")
    smooth = np.where(smooth_times < first[:, None], np.nan, expit(_logits(fit.rates, fit.starts, smooth_elapsed)))
    finding = _sentence(rates, expit(logits))
    sigma, delta = rates.combined(1, 0), rates.combined(0, 1)
    return Inference(
        kind="shares",
        sentence="The model does not fit: no one σ and δ describe these cultures." if fit.is_poor else finding,
        time_unit=time_unit,
        sigma=sigma.value,
        sigma_error=sigma.error,
        delta=delta.value,
        delta_error=delta.error,
        critical_fraction=critical.value,
        critical_fraction_error=critical.error,
        poor_fit=fit.is_poor,
        notes=tuple(notes),
        _curves=Curves(times, expit(logits), smooth[:, np.searchsorted(smooth_times, times)], smooth_times, smooth),
    )


def _logits(rates: Array, starts: Array, elapsed: Array) -> Array:
    sigma, delta = rates
    steps = 32 if sigma > -30 else 512  # coexistence that comes quickly is stiff
    return integrate(lambda x: delta / 2 + sigma * np.tanh(x / 2), starts, elapsed, steps)


def _gain(rates: Rates, share: float) -> int:
    """Whether yellow gains (1) at this share, loses (−1), or cannot be said to (0)."""
    return rates.is_positive(2 * share - 1, 0.5) - rates.is_positive(1 - 2 * share, -0.5)


def _at_ends(rates: Rates) -> tuple[int, int]:
    return _gain(rates, 0), _gain(rates, 1)


def _balance(rates: Rates) -> Measured[float]:
    """1/2 − δ/(4σ)"""
    ratio = rates.ratio()
    return Measured(0.5 - ratio.value / 4, ratio.error / 4)


def _sentence(rates: Rates, shares: Array) -> str:
    if np.isnan(rates.covariance).any():
        return "The data fix neither σ nor δ, and show no threshold."
    ends = _at_ends(rates)
    if ends == (-1, 1):
        return f"Yellow takes over from a share above {written(_balance(rates))}."
    if ends == (1, -1):
        return f"The data show no threshold: the strains coexist, at a yellow share of {written(_balance(rates))}."
    # The law's sign beyond the shares that were seen is no finding.
    low, high = float(np.nanmin(shares)), float(np.nanmax(shares))
    at_low, at_high = (_CHANGES[_gain(rates, share)] for share in (low, high))
    if at_low == at_high:
        return f"The data show no threshold: yellow {at_low} at the shares that were seen, {low:.3g} to {high:.3g}."
    return f"The data show no threshold: yellow {at_low} at a share of {low:.3g}, and {at_high} at {high:.3g}."
