"""The half-width at half maximum of a spectrum's peak at k = 0, and with it the domain size ξ = 2π / k_HWHM.

The peak's height is never measured: k = 0 holds only the mean of φ, and the next rings have few modes. So a curve is
fitted to the inner rings. With y = (k / width)² it is

    S = height · [1 + (2^blend − 1) y]^(−1 / blend),

a Gaussian as blend → 0 and a Lorentzian at blend 1. The antagonistic peak is close to the first, and the voter model's
lies between them. A ring's power has a gamma distribution, so the fit is by that likelihood: least squares on ln S
would make the innermost rings too low.
"""

import math
from typing import NamedTuple

import numpy as np

from antagon.analysis.structure_factor import Floats, Spectrum

_LN2 = math.log(2)
_REACH = 2.2
"""A ring's weight in the fit falls smoothly to zero at this many half-widths."""
_CROSSING_SPREAD = 0.25
"""The rings that place the crossing lie within about this much of it, in ln k."""
_SIGNIFICANCE = 4.0
"""In standard deviations: what tells a feature from noise."""
_MIN_BLEND = 1e-3
_MAX_STEPS = 60
_LARGEST_STEP = 0.3
_TOLERANCE = 1e-4


class _Peak(NamedTuple):
    height: float
    width: float
    blend: float

    def at(self, k: Floats) -> Floats:
        return self.height * np.exp(-np.log1p(self._stretched(k)) / self.blend)

    def gradient(self, k: Floats) -> Floats:
        """Of ln S, by ln height, ln width and blend."""
        z, blend = self._stretched(k), self.blend
        by_blend = np.log1p(z) / blend**2 - z / (1 + z) * _LN2 / (blend * (1 - 2**-blend))
        return np.stack([np.ones_like(z), 2 * z / (blend * (1 + z)), by_blend])

    def _stretched(self, k: Floats) -> Floats:
        return np.asarray((2**self.blend - 1) * (k / self.width) ** 2)


def half_width(spectrum: Spectrum) -> float:
    """k_HWHM, in the units of `spectrum.k`.

    NaN unless a central peak stands out of the noise, which is judged from `spectrum.modes`. Also NaN if the peak ends
    before the second ring, where the box cannot resolve it, or beyond half the largest k, where the cells cannot.
    """
    if len(spectrum.k) < 4 or not np.isfinite(spectrum.power).all() or not (spectrum.power[:2] > 0).all():
        return math.nan
    peak = _fitted(spectrum, _first_guess(spectrum))
    if peak is None or not _is_central_peak(spectrum, peak):
        return math.nan
    crossing = _crossing(spectrum, peak)
    return crossing if spectrum.k[1] <= crossing <= spectrum.k[-1] / 2 else math.nan


def _first_guess(spectrum: Spectrum) -> _Peak:
    """The first k at which the power just outside is clearly less than half of that inside."""
    k, modes, sums = spectrum.k, np.cumsum(spectrum.modes), np.cumsum(spectrum.modes * spectrum.power)
    inner = np.arange(len(k) - 1)
    outer = np.maximum(np.searchsorted(k, 1.5 * k[inner]).clip(max=len(k) - 1), inner + 1)
    inside = sums[inner] / modes[inner]
    outside = (sums[outer] - sums[inner]) / (modes[outer] - modes[inner])
    noise = np.sqrt(2 / modes[inner] + 2 / (modes[outer] - modes[inner]))
    falls = np.flatnonzero(outside < inside * np.exp(-np.maximum(_LN2, _SIGNIFICANCE * noise)))
    ring = falls[0] if len(falls) else len(k) // 2
    return _Peak(1.4 * inside[ring], k[ring], 0.5)


def _inner_rings(spectrum: Spectrum, width: float) -> tuple[Floats, Floats, Floats]:
    """k, power and weight. Since k and −k have the same power, half of the modes are independent."""
    rings = slice(np.searchsorted(spectrum.k, _REACH * width))
    k = spectrum.k[rings]
    return k, spectrum.power[rings], spectrum.modes[rings] / 2 * (1 - (k / (_REACH * width)) ** 2) ** 2


def _fitted(spectrum: Spectrum, peak: _Peak) -> _Peak | None:
    """By Fisher scoring, with the range following the width. None if the width leaves the spectrum."""
    damping, previous = 1.0, np.zeros(3)
    for _ in range(_MAX_STEPS):
        k, power, weight = _inner_rings(spectrum, peak.width)
        if len(k) < 3 or peak.width > 2 * spectrum.k[-1]:
            return None
        gradient = peak.gradient(k)
        information, score = (gradient * weight) @ gradient.T, gradient @ (weight * (power / peak.at(k) - 1))
        step = np.linalg.lstsq(information, score, rcond=None)[0]
        step[2] = min(max(step[2], _MIN_BLEND - peak.blend), 1 - peak.blend)
        step[:2] = np.linalg.solve(information[:2, :2], score[:2] - information[:2, 2] * step[2])
        size = np.abs(step).max()
        if size < _TOLERANCE:
            break
        if step @ previous < 0:  # it overshot
            damping *= 0.7
        previous = step = step * damping * min(1, _LARGEST_STEP / size)
        peak = _Peak(peak.height * math.exp(step[0]), peak.width * math.exp(step[1]), peak.blend + step[2])
    return peak


def _is_central_peak(spectrum: Spectrum, peak: _Peak) -> bool:
    """Whether the curve is far more likely than a flat spectrum, and has no hollow in the middle under it."""
    k, power, weight = _inner_rings(spectrum, peak.width)
    if len(k) < 3:
        return False
    curve, level = peak.at(k), np.average(spectrum.power, weights=spectrum.modes)
    if 2 * weight @ (np.log(level / curve) + power / level - power / curve) < _SIGNIFICANCE**2:
        return False
    middle = slice(max(np.searchsorted(k, peak.width / 2), 1))
    filled = np.average(power[middle] / curve[middle], weights=weight[middle])
    return bool(filled > 0.7 or 2 * weight[middle].sum() * (filled - 1 - math.log(filled)) < _SIGNIFICANCE**2)


def _crossing(spectrum: Spectrum, peak: _Peak) -> float:
    """Where the rings pass half the height. The curve, scaled to those nearby, interpolates between them."""
    k, power, weight = _inner_rings(spectrum, peak.width)
    nearness = np.exp(-0.5 * (np.log(k / peak.width) / _CROSSING_SPREAD) ** 2)
    excess = np.average(power / peak.at(k), weights=weight * nearness)
    steepness = 2 * (1 - 2**-peak.blend) / peak.blend
    return float(peak.width * excess ** (1 / steepness))
