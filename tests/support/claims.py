"""What each claim of `antagon reproduce --quality quick` must measure.

Every number here is exact, or from an independent implementation, or a bound that follows from the model. None is
taken from antagon's own simulations. `theory.survival`, by which some claims divide, has independent values of its own
in tests/theory.
"""

import math
from dataclasses import dataclass
from fnmatch import fnmatchcase

import numpy as np
from scipy.optimize import curve_fit

from antagon import theory
from tests.support.reference import (
    COARSENING,
    DEME_SURVIVAL,
    FLAT_SURVIVAL,
    NEUTRAL_DENSITY,
    ROUGH_SURVIVAL,
    SPHERE_SURVIVAL,
)


@dataclass(frozen=True)
class Near:
    """Within four combined standard errors of a value, or of the range from it to `other`.

    A large error would excuse any measurement, so it must stay below `most_error`: by default a fifth of the value.
    """

    value: float
    error: float = 0.0
    other: float | None = None
    most_error: float | None = None

    def holds(self, measured, error):
        low, high = sorted((self.value, self.value if self.other is None else self.other))
        margin = 4 * math.hypot(error, self.error)
        return low - margin <= measured <= high + margin and error < (self.most_error or max(-low, high) / 5)


@dataclass(frozen=True)
class Inside:
    """Above `low` and at most `high`, with no allowance for its error."""

    low: float = -math.inf
    high: float = math.inf

    def holds(self, measured, error):
        return self.low < measured <= self.high


def _counted(runs, survived, divisor=1.0):
    return survived / runs / divisor, math.sqrt(survived * (1 - survived / runs)) / runs / divisor


_FLAT = {(sigma, delta): counts for sigma, delta, radius, *counts in FLAT_SURVIVAL if not radius}
_DEMES = {(sigma, migration): counts for sigma, migration, *counts in DEME_SURVIVAL}
_AT_60 = {(radius, sigma, delta): survived / 40_000 for radius, sigma, delta, survived in SPHERE_SURVIVAL}
# A lattice's ρ, by σ and t.
_RHO = {
    sigma: {t: rho for t, (rho, _) in zip((10, 100, 1000, 4000), rows, strict=True)}
    for sigma, rows in COARSENING.items()
}
# Judged at radius 200, by the same independent implementation.
_AT_200 = {
    (20, 0.675, 0.045): 698 / 20_000,
    (40, 0, 0): 2304 / 30_000,
    (40, 0, 0.045): 3555 / 30_000,
    (40, 0.2, 0): 1111 / 30_000,
    (40, 0.2, 0.045): 2122 / 30_000,
    (40, 0.675, 0.045): 497 / 30_000,
}


def _tumor_range(sigma, delta):
    """Of P at radius 80, from R0 = 40. It falls with the radius and rises with δ, so the nearest counts enclose it."""
    return (
        max(chance for point, chance in _AT_200.items() if point[:2] == (40, sigma) and point[2] <= delta),
        min(chance for point, chance in _AT_60.items() if point[:2] == (40, sigma) and point[2] >= delta),
    )


def _tumor_over_theory(sigma, delta):
    return Inside(*(chance / theory.survival(sigma, delta, 40) for chance in _tumor_range(sigma, delta)))


def _lost_from_60_to_80(sigma, delta):
    """Some, but fewer than by radius 200."""
    least, most = _tumor_range(sigma, delta)
    return Inside(0, 1 - least / most)


def _flat_over_theory(sigma, delta, fewest_survivors=25):
    value, error = _counted(*_FLAT[sigma, delta], theory.survival(sigma, delta))
    return Near(value, error, most_error=value / math.sqrt(fewest_survivors))


def _flat_constants():
    """Dg/A0, Ds/Dg and δ0, by least squares in ln P on the counts within the figure's grid. Errors allow for misfit."""

    def fitted(formula, points, guess, **how):
        chances, errors = np.transpose([_counted(*_FLAT[point]) for point in points])
        values, covariance = curve_fit(formula, np.transpose(points), np.log(chances), guess, errors / chances, **how)
        return [*zip(values, np.sqrt(np.diag(covariance)), strict=True)]

    def kimura(point, drift):
        return np.log(-np.expm1(-point[1] / drift))

    def nucleation(point, ratio, delta0):
        sigma, delta = point
        return np.log(delta / drift[0]) - 8 * np.pi * ratio * sigma * (1 + delta / delta0) / (3 * delta)

    [drift] = fitted(kimura, [point for point in _FLAT if not point[0]], [1], absolute_sigma=True)
    opposed = [(sigma, delta) for sigma, delta in _FLAT if 0 < sigma <= 0.675 and delta <= 0.1]
    return drift, *fitted(nucleation, opposed, [0.028, 0.054])


def _decay(sigma, first, last):
    return math.log(_RHO[sigma][last] / _RHO[sigma][first]) / math.log(last / first)


def _density_ratio_at_2000():
    """Interpolated by each one's own law, a power of t and 1/ln t, which is good to a part in a hundred."""
    voter = 1 / np.interp(math.log(2000), np.log([1000, 10_000]), [1 / NEUTRAL_DENSITY[t] for t in (1000, 10_000)])
    value = math.sqrt(_RHO[1.35][1000] * _RHO[1.35][4000]) / voter
    return Near(value, value / 100)


def _rise_of_reciprocal_density():
    ten, hundred, thousand = (1 / NEUTRAL_DENSITY[time] for time in (10, 100, 1000))
    return Near((thousand - hundred) / (hundred - ten))


def _deme_slope(slower, faster):
    (first, first_error), (last, last_error) = (_counted(*_DEMES[0.1, migration]) for migration in (slower, faster))
    step = faster - slower
    return Near(math.log(first / last) / step, math.hypot(first_error / first, last_error / last) / step)


def _least_exponent(sigma, delta):
    """Of ln[P(σ = 0)/P], beyond the counts' reach. As in them, it grows at least in proportion to σ."""
    farthest = max(known for known, at in _FLAT if at == delta)
    return sigma / farthest * math.log(_counted(*_FLAT[0, delta])[0] / _counted(*_FLAT[farthest, delta])[0])


def _deepest_over_theory(sigma, delta):
    most = _counted(*_FLAT[0, delta])[0] * math.exp(-_least_exponent(sigma, delta))
    return Inside(high=math.log10(most / theory.survival(sigma, delta)))


def _highest_critical_rate(sigma, delta=0.9):
    """A yellow cell leaves at most 3 p1 or 3 p2 / 2 yellow daughters on average, before they mutate."""
    return 1 - 1 / max(1 + delta / 3 - 2 * sigma / 9, 1 + delta / 6 + sigma / 9)


_DRIFT, _DIFFUSION, _DELTA_0 = _flat_constants()
_SMALL_OVER_LARGE = [chances[20, 0.675, 0.045] / chances[40, 0.675, 0.045] for chances in (_AT_60, _AT_200)]
_OPPOSED, _FREE = _tumor_range(0.675, 0.045), _tumor_range(0, 0.045)
# A daughter lies 1/√3 from her parents, and the farthest corner of 128 × 128 cells 64 √(7/4) from its middle.
_SOONEST_FIXATION = 64 * math.sqrt(7 / 4) * math.sqrt(3)
_ROUGH_OVER_SMOOTH = [survived / runs / smooth for *_, runs, survived, smooth in ROUGH_SURVIVAL]
_ROUGH_LEAST, _ROUGH_MOST = min(_ROUGH_OVER_SMOOTH), max(_ROUGH_OVER_SMOOTH)

# By figure, and by a pattern that matches the quantity of one claim.
CHECKS = {
    "phase-diagram": {
        "Interface density at σ = 1.35 over that at σ = 0, at t = 2000": _density_ratio_at_2000(),
        "Interface density at σ = −0.675, t = 2000": Near(_RHO[-0.675][1000], 1e-4, other=_RHO[-0.675][4000]),
    },
    "nucleation": {
        "The share of them that is still there*": Inside(0.5, 1),  # the critical size is where half survive
        "P at δ = 0.1 over 1 − exp(−δ/2),*": Near(*_counted(*_FLAT[0, 0.1], -math.expm1(-0.05))),
        "P at δ = 0.1 over 1 − exp(−δ),*": Near(0.0937 / -math.expm1(-0.1)),
    },
    "droplet": {
        "The cells in a disc that survives half the time": Near(115),
        "The σ/δ at which rare yellow cells*": Near(1.5),
    },
    "zone": {"k² S within 15°*": Near(1)},
    "tails": {  # the independent values are −2.0 and −3.1, to one decimal
        "The slope over 0.15 < k < 0.5 at t = 1000, σ = 0": Near(-2.05, other=-1.95),
        "The slope over 0.15 < k < 0.5 at t = 1000, σ = 0.675": Near(-3.15, other=-3.05),
    },
    "coarsening": {
        "The exponent of ξ at σ = 0,*": Near(0.5),
        "The exponent of ξ at σ = 0.135,*": Near(0.5),
        # Where borders are sharp, ξ grows as 1/ρ, whose exponent is still rising toward 1/2.
        "The exponent of ξ at σ = 0.675,*": Near(-_decay(0.675, 100, 1000), other=0.5),
        "The exponent of ξ at σ = 1.35,*": Near(-_decay(1.35, 100, 1000), other=0.5),
        "The exponent of ρ at σ = 0.675,*": Near(_decay(0.675, 100, 1000), other=_decay(0.675, 1000, 4000)),
        "The rise of 1/ρ from t = 100 to 1000,*": _rise_of_reciprocal_density(),
    },
    "survival": {
        "P over its formula at σ = 0.2, δ = 0.045": _flat_over_theory(0.2, 0.045),
        "P over its formula at σ = 0.675, δ = 0.045": _flat_over_theory(0.675, 0.045, 15),  # about 30 survive
        "P over its formula at σ = 0.2, δ = 0.1": _flat_over_theory(0.2, 0.1),
        "P over its formula at σ = 0.675, δ = 0.1": _flat_over_theory(0.675, 0.1),
        "Dg/A0 from*": Near(*_DRIFT),
        "Ds/Dg from*": Near(*_DIFFUSION),
        "δ0 from*": Near(*_DELTA_0, most_error=_DELTA_0[0] / 2),
        "The slope of t P(t)*": Near(3 * math.sqrt(3) / (2 * math.pi)),
    },
    "tumors": {
        "P on the tumor at σ = 0.675 over that at σ = 0": Inside(_OPPOSED[0] / _FREE[1], _OPPOSED[1] / _FREE[0]),
        "P(40) on the tumor over the flat one, σ = 0": Inside(1),
        "P(40) on the tumor over the flat one, σ = 0.675": Inside(1),
    },
    "sphere-survival": {
        "P at R0 = 20 over that at 40, with σ = 0.675, δ = 0.045": Inside(*_SMALL_OVER_LARGE),
        "P at R0 = 40, σ = δ = 0": Inside(*_tumor_range(0, 0)),
    },
    "sphere-theory": {
        **{
            f"P over its formula at R0 = 40, σ = {sigma}, δ = {delta}": _tumor_over_theory(sigma, delta)
            for sigma, delta in ((0, 0.045), (0, 0), (0.2, 0.045), (0.675, 0.045), (0.2, 0))
        },
        # The published 0.983 fits the final survival to 5%. An earlier one is higher, which reads as less drift.
        "Dg/A0 from*": Inside(0, 1.05 * 0.983),
        # The formula fits a tumor too poorly to fix more than the signs of these.
        "Dg from*": Inside(0),
        "Ds from*": Inside(0),
    },
    "motility": {
        "−d ln P/dm at σ = 0, from m = 0.05 to 0.4": Near(0, most_error=0.3),  # 4,000 runs at each end give 0.2
        "P over 1 − e^(−δ), for all m together": Near(*_counted(30_000, 1425 + 1432, -math.expm1(-0.1))),
        **{
            f"−d ln P/dm at σ = 0.1, from m = {slower} to {faster}": _deme_slope(slower, faster)
            for slower, faster in ((0.05, 0.4), (0.05, 0.2), (0.3, 0.4))
        },
    },
    "rare-survival": {
        "ln* at σ/δ = 30, δ = 0.045": Inside(_least_exponent(1.35, 0.045)),
        "ln* at σ/δ = 30, δ = 0.1": Inside(_least_exponent(3, 0.1)),
        "log₁₀ of P over its formula at σ = 2.025, δ = 0.045,*": _deepest_over_theory(2.025, 0.045),
        "log₁₀ of P over its formula at σ = 3, δ = 0.1,*": _deepest_over_theory(3, 0.1),
        "Direct over splitting,*": Near(1),
    },
    "times": {
        # After t generations a clone has at most (t + 1)(t + 2)/2 cells, and the critical size is 115.
        "The mean age at which a survivor first has the critical size": Inside(13),
        "The mean time, for the side L = 128": Inside(_SOONEST_FIXATION),
        "The same, with L to the farthest corner": Inside(_SOONEST_FIXATION),
        "The radius of the disc that survives half the time": Near(math.sqrt(115 * math.sqrt(3) / 2 / math.pi), 0.04),
        "The speed of a straight front": Inside(0, 0.5),
    },
    "large-tumors": {
        **{
            f"The share * 60 that are lost by 80; R0 = 40, σ = {sigma}, δ = {delta}": _lost_from_60_to_80(sigma, delta)
            for sigma, delta in ((0, 0), (0.2, 0), (0.2, 0.02), (0, 0.045), (0.675, 0.045))
        },
        "P at radius 80 over its formula; R0 = 40, σ = 0, δ = 0": _tumor_over_theory(0, 0),
        "P at radius 80 over its formula; R0 = 40, σ = 0.2, δ = 0": _tumor_over_theory(0.2, 0),
        **{f"{name} fitted at radius {radius};*": Inside(0) for name in ("Dg", "Ds") for radius in (60, 80)},
    },
    "meltdown": {
        "The critical rate at σ = 0": Near(0.1538, 0.0002, most_error=0.001),
        "The critical rate at σ = −0.675": Inside(0, _highest_critical_rate(-0.675)),
        "The critical rate at σ = 0.675": Inside(0, _highest_critical_rate(0.675)),
        "The exponent at σ = −0.675;*": Near(0.451),
        "The exponent at σ = 0;*": Near(0.451),
        # Quick runs end before this power law sets in, and give about 0.37.
        "The exponent at σ = 0.675;*": Inside(0.3, 0.5),
    },
    "spontaneous": {f"The rate of nucleation over μ P∞ at σ = {sigma},*": Near(1) for sigma in (0.2, 0.675)},
    # There are no independent values. These catch only gross faults, and `expected_marks` has a test of its own.
    "biopsies": {
        f"{name}*": Near(0.5, other=2, most_error=1) for name in ("Passengers in one", "Passengers in 8%", "F_ST")
    },
    # The independent counts are from radius 6 to 12 and for one matrix, so quick runs are held only to their range.
    "rough": {
        f"{quantity}, δ = {delta}; rough, {kind}": check
        for quantity, check in (
            ("P over the smooth tumor's at σ = 0.675", Near(_ROUGH_LEAST, other=_ROUGH_MOST)),
            ("P(σ = 0.675)/P(σ = 0) over the smooth tumor's", Near(_ROUGH_LEAST / _ROUGH_MOST, other=1)),
        )
        for delta in (0.1, 0.3)
        for kind in ("borders lag", "yellow also bulges")
    },
}


def measurement(claims, figure, pattern):
    """The value and the error of the one row of claims.csv that matches."""
    [claim] = [row for row in claims if row["figure"] == figure and fnmatchcase(row["quantity"], pattern)]
    return float(claim["measured"]), float(claim["error"])


def assert_claim_holds(claims, figure, pattern):
    measured, error = measurement(claims, figure, pattern)
    check = CHECKS[figure][pattern]
    assert math.isfinite(measured), f"{pattern}: {measured}"
    assert 0 < error < math.inf, f"{pattern}: an error of {error}"
    assert check.holds(measured, error), f"{pattern}: {measured} ± {error} is not {check}"


def unchecked(claims):
    return [
        (row["figure"], row["quantity"])
        for row in claims
        if not any(fnmatchcase(row["quantity"], pattern) for pattern in CHECKS.get(row["figure"], ()))
    ]
