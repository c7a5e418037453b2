"""What happens to one deme's yellow fraction in a generation: migration, selection, and an exact binomial draw."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.random import Key, random_word, subkey

Floats = NDArray[np.float64]
Tile = tuple[int, int, int, int]
"""Its first row and column, and how many it has of each."""

LARGEST_INVERTED_MEAN = 20.0
"""Below this mean a binomial is drawn by inversion, whose cost grows with the mean, and from it on by rejection."""
LARGEST_INVERTED_COUNT = 100
"""Reached with a chance below 10^-36. It ends the search when rounding leaves the terms' sum a little short of 1."""

LARGEST_SQUARED_POWER = 1024  # repeated squaring loses about one rounding error for each unit of the power
_STIRLING_ERRORS = tuple(
    math.lgamma(k + 1) - (k + 0.5) * math.log(k + 1) + k + 1 - math.log(2 * math.pi) / 2 for k in range(16)
)


@step
def migrated(fraction: float, around: float, migration: float) -> float:
    """`around` is the sum of the six neighbours' fractions. A uniform patch of 0 or 1 stays exactly so."""
    return fraction + migration * (around * (1 / 6) - fraction)


@step
def selected(fraction: float, sigma: float, delta: float) -> float:
    changed = fraction + fraction * (1 - fraction) * (delta / 2 + sigma * (2 * fraction - 1))
    return min(max(changed, 0.0), 1.0)


@step
def binomial(key: Key, counter: Any, trials: int, chance: float) -> int:
    """A draw of Binomial(trials, chance), for 0 ≤ chance ≤ 1. It is a pure function of the key and the counter."""
    rarer = min(chance, 1 - chance)
    if trials * rarer < LARGEST_INVERTED_MEAN:
        count = by_inversion(uniform(key, counter), trials, rarer)
    else:
        count = by_rejection(subkey(key, counter), trials, rarer)
    return trials - count if chance > 0.5 else count


@step
def fraction_of(chance: float, rarer_count: float, size: int) -> float:
    """The yellow fraction, from the count of the strain that had the lesser chance."""
    return (size - rarer_count if chance > 0.5 else rarer_count) / size


@step
def uniform(key: Key, counter: Any) -> float:
    return float(np.int64(random_word(key, counter) >> np.uint64(11))) * 2.0**-53


@step
def chance_of_none(trials: int, chance: float) -> float:
    """(1 − chance)^trials"""
    if trials > LARGEST_SQUARED_POWER:
        return math.exp(trials * math.log1p(-chance))
    power, square = 1.0, 1 - chance
    while trials:
        power *= square if trials & 1 else 1.0
        square *= square
        trials >>= 1
    return power


@step
def by_inversion(left: float, trials: int, chance: float) -> int:
    """Take the chances of 0, 1, 2, … off a uniform number until it is used up."""
    term, odds = chance_of_none(trials, chance), chance / (1 - chance)
    count, most = 0, min(trials, LARGEST_INVERTED_COUNT)
    while left >= term and count < most:
        left -= term
        term *= odds * ((trials - count) / (count + 1))
        count += 1
    return count


@step
def by_rejection(key: Key, trials: int, chance: float) -> int:
    """Hörmann's transformed rejection with squeeze (BTRS), for chance ≤ 1/2 and a mean of at least 10."""
    spread = math.sqrt(trials * chance * (1 - chance))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * chance
    drawn = 0
    while True:
        u, v = uniform(key, drawn) - 0.5, uniform(key, drawn + 1)
        drawn += 2
        from_edge = 0.5 - abs(u)
        place = (2 * a / from_edge + b) * u + (trials * chance + 0.5)
        if not 0 <= place < trials + 1:
            continue
        count = int(place)
        if from_edge >= 0.07 and v <= 0.92 - 4.2 / b:
            return count
        height = v * (2.83 + 5.1 / b) * spread / (a / (from_edge * from_edge) + b)
        if math.log(height) <= _log_ratio_to_mode(count, trials, chance):
            return count


@step
def _log_ratio_to_mode(count: int, trials: int, chance: float) -> float:
    """ln P(count) − ln P(mode), arranged so that no large terms cancel."""
    mode = int((trials + 1) * chance)
    beyond, others = count - mode, trials - count
    return (
        beyond * math.log(chance * (others + 1) / ((1 - chance) * (count + 1)))
        - (mode + 0.5) * math.log1p(beyond / (mode + 1))
        + (trials - mode + 0.5) * math.log1p(beyond / (others + 1))
        + (_stirling_error(mode) + _stirling_error(trials - mode))
        - (_stirling_error(count) + _stirling_error(others))
    )


@step
def _stirling_error(k: int) -> float:
    """ln k! less Stirling's formula for Γ(k + 1)."""
    if k < len(_STIRLING_ERRORS):
        return _STIRLING_ERRORS[k]
    inverse = 1 / (k + 1)
    square = inverse * inverse
    return (1 / 12 - (1 / 360 - (1 / 1260 - square * (1 / 1680)) * square) * square) * inverse
