"""A tile of demes with two strains is resampled in loops that vectorise, with exactly the arithmetic of `binomial`."""

from typing import Any

import numpy as np

from antagon.engines.demes.small_binomial import SMALL_SIZES, resample_small
from antagon.engines.demes.steps import (
    LARGEST_INVERTED_COUNT,
    LARGEST_INVERTED_MEAN,
    LARGEST_SQUARED_POWER,
    Floats,
    Tile,
    by_rejection,
    chance_of_none,
    fraction_of,
    uniform,
)
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key, subkey

# So many steps are taken in registers for each pass over the demes.
_SQUARINGS, _TERMS = 4, 5


@borrowing_step
def resample(fractions: Floats, tile: Tile, width: int, size: int, key: Key, scratch: Floats, indices: Any) -> None:
    """Small demes are drawn where they lie. Of larger ones, those that are mixed are gathered first."""
    if size < SMALL_SIZES:
        resample_small(fractions, tile, width, size, key, scratch)
        return
    chances, uniforms, counts, places = scratch[0], scratch[1], scratch[2], indices[0]
    demes = _gather(fractions, tile, width, size, key, chances, indices)
    for deme in range(demes):
        uniforms[deme] = uniform(key, indices[1, deme])
    _chances_of_none(size, chances[:demes], scratch[3], scratch[4])
    _invert(size, chances[:demes], uniforms, scratch[3], scratch[4], counts)
    most = float(min(size, LARGEST_INVERTED_COUNT))
    for deme in range(demes):
        fractions[places[deme]] = fraction_of(fractions[places[deme]], min(counts[deme], most), size)


@borrowing_step
def _gather(fractions: Floats, tile: Tile, width: int, size: int, key: Key, chances: Floats, indices: Any) -> int:
    """Draws those that need rejection, and lists the other mixed ones with their counters. Returns their number."""
    top, left, rows, columns = tile
    places, counters = indices[0], indices[1]
    waiting = np.uint64(0)
    for row in range(rows):
        first, counter = np.uint64(row * columns), (top + row) * width + left
        for column in range(columns):
            at = first + np.uint64(column)
            rarer = min(fractions[at], 1 - fractions[at])
            if size * rarer >= LARGEST_INVERTED_MEAN:
                count = by_rejection(subkey(key, counter + column), size, rarer)
                fractions[at] = fraction_of(fractions[at], count, size)
            else:
                # Written in any case and kept if the deme is mixed, which avoids an unpredictable branch.
                places[waiting], chances[waiting], counters[waiting] = at, rarer, counter + column
                waiting += np.uint64(rarer > 0)
    return int(np.int64(waiting))


@borrowing_step
def _squared(power: float, square: float, trials: int) -> tuple[float, float]:
    """Takes in the lowest few binary digits of `trials`."""
    for digit in range(_SQUARINGS):
        power *= square if trials >> digit & 1 else 1.0
        square *= square
    return power, square


@borrowing_step
def _chances_of_none(trials: int, chances: Floats, powers: Floats, squares: Floats) -> None:
    if trials > LARGEST_SQUARED_POWER:
        for at in range(len(chances)):
            powers[at] = chance_of_none(trials, chances[at])
        return
    for at in range(len(chances)):
        powers[at], squares[at] = _squared(1.0, 1 - chances[at], trials)
    while trials := trials >> _SQUARINGS:
        for at in range(len(chances)):
            powers[at], squares[at] = _squared(powers[at], squares[at], trials)


@borrowing_step
def _ratio(trials: int, count: int) -> float:
    return max(trials - count, 0) / (count + 1)


@borrowing_step
def _take_terms(left: float, term: float, odds: float, trials: int, first: int) -> tuple[float, float, float]:
    """What is left of the uniform number, the next term, and how many terms it covered."""
    covered = 0.0
    for count in range(_TERMS):
        left -= term  # below 0 once a deme has stopped, so it stays stopped
        covered += 1.0 if left >= 0 else 0.0
        term *= odds * _ratio(trials, first + count)
    return left, term if left >= 0 else 0.0, covered  # or it would shrink until it is denormal, and slow


@borrowing_step
def _invert(trials: int, chances: Floats, left: Floats, terms: Floats, odds: Floats, counts: Floats) -> None:
    """Rounding can carry a count past the largest that there is, so the caller cuts it off."""
    for at in range(len(chances)):
        odds[at] = chances[at] / (1 - chances[at])
        left[at], terms[at], counts[at] = _take_terms(left[at], terms[at], odds[at], trials, 0)
    for first in range(_TERMS, min(trials, LARGEST_INVERTED_COUNT), _TERMS):
        going = 0
        for at in range(len(chances)):
            left[at], terms[at], covered = _take_terms(left[at], terms[at], odds[at], trials, first)
            counts[at] += covered
            going += left[at] >= 0
        if not going:
            return
