"""Well-mixed cultures. In x = logit f, the law df/dt = f (1 − f) [δ/2 + σ (2f − 1)] is dx/dt = δ/2 + σ tanh(x/2)."""

import math

import numpy as np
from scipy.special import expit, logit

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.analysis.trajectory_fit import Array, fit_trajectories, guess_rates, integrate
from antagon.studies.inference.rates import Rates, fit_notes, followed, rates_of, written
from antagon.studies.inference.result import Curves, Inference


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
    smooth = np.where(smooth_times < first[:, None], np.nan, expit(_logits(fit.rates, fit.starts, smooth_elapsed)))
    sigma, delta = rates.combined(1, 0), rates.combined(0, 1)
    return Inference(
        kind="shares",
        sentence="The model does not fit: no one σ and δ describe these cultures." if fit.is_poor else _sentence(rates),
        time_unit=time_unit,
        sigma=sigma.value,
        sigma_error=sigma.error,
        delta=delta.value,
        delta_error=delta.error,
        critical_fraction=critical.value,
        critical_fraction_error=critical.error,
        poor_fit=fit.is_poor,
        notes=tuple(notes),
        curves=Curves(times, expit(logits), smooth[:, np.searchsorted(smooth_times, times)], smooth_times, smooth),
    )


def _logits(rates: Array, starts: Array, elapsed: Array) -> Array:
    sigma, delta = rates
    steps = 32 if abs(sigma) < 30 else 512
    return integrate(lambda x: delta / 2 + sigma * np.tanh(x / 2), starts, elapsed, steps)


def _at_ends(rates: Rates) -> tuple[int, int]:
    """Whether yellow gains (1), loses (−1) or cannot be said to (0), when rare and when common."""
    rare, common = (rates.is_positive(side, 0.5) - rates.is_positive(-side, -0.5) for side in (-1, 1))
    return rare, common


def _balance(rates: Rates) -> Measured[float]:
    """1/2 − δ/(4σ)"""
    ratio = rates.ratio()
    return Measured(0.5 - ratio.value / 4, ratio.error / 4)


def _sentence(rates: Rates) -> str:
    if np.isnan(rates.covariance).any():
        return "The data fix neither σ nor δ, and show no threshold."
    ends = _at_ends(rates)
    if ends == (-1, 1):
        return f"Yellow takes over from a share above {written(_balance(rates))}."
    if ends == (1, -1):
        return f"The data show no threshold: the strains coexist, at a yellow share of {written(_balance(rates))}."
    findings = {
        (1, 1): "yellow takes over from any share",
        (-1, -1): "yellow is lost from any share",
        (0, 0): "neither strain clearly gains",
        (0, 1): "yellow gains when common, and its fate when rare is open",
        (0, -1): "yellow loses when common, and its fate when rare is open",
        (1, 0): "yellow gains when rare, and its fate when common is open",
        (-1, 0): "yellow loses when rare, and its fate when common is open",
    }
    return f"The data show no threshold: {findings[ends]}."
