"""Small demes with two strains are resampled in float32, which is twice as wide, yet with the results of `binomial`.

A count is the number of cumulative chances that lie below a uniform number. Rounding can change it only where one of
them lies very close to that number, and those few demes are drawn again in full precision.
"""

import math

import numpy as np

from antagon.engines.demes.steps import LARGEST_INVERTED_MEAN, Floats, Tile, by_inversion, fraction_of, uniform
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import WEYL_STEP, Key, scramble
from antagon.engines.runtime.simd import (
    FLOAT_LANES,
    WORD_LANES,
    Lanes,
    below,
    broadcast_float,
    counting_from,
    float_bits,
    floats_of,
    least_positive,
    load,
    lowest_bit,
    store,
    without_lowest_bit,
)

SMALL_SIZES = int(2 * LARGEST_INVERTED_MEAN)
"""Demes below this size are drawn by inversion at any chance."""

_WAYS = np.array([[math.comb(size, count) for count in range(SMALL_SIZES)] for size in range(SMALL_SIZES)], np.float32)
# In roundings of 2^−24, a cumulative chance is off by at most 3 n from the chance of none, 5 for each step to a term,
# of which n/2 are taken on average, n from the subtractions, and 5 more.
_ERROR_PER_TRIAL = 8 * 2.0**-24
_FLOOR = np.float32(1e-30)  # keeps powers from becoming denormal, and slow


@borrowing_step
def resample_small(fractions: Floats, tile: Tile, width: int, size: int, key: Key, scratch: Floats) -> None:
    """Two rows of `scratch` are used, each of at least as many float64 as there are demes, and no fewer than 16."""
    top, left, rows, columns = tile
    rarers, commoner_counts, demes = scratch[0].view(np.float32), scratch[1].view(np.uint32), rows * columns
    for at in range(demes):
        rarers[at] = min(fractions[at], 1 - fractions[at])
    # A row's last vector runs on into the next row, which is drawn later, or into this padding.
    store(rarers, demes, broadcast_float(0))
    for row in range(rows):
        start, counter = row * columns, (top + row) * width + left
        weyl = key[0] + counting_from(np.uint64(counter)) * WEYL_STEP
        for first in range(start, start + columns, FLOAT_LANES):
            rarer, counts, doubtful = load(rarers, first), float_bits(broadcast_float(0)) + np.uint32(size), 0
            if below(broadcast_float(0), rarer):
                counts, doubtful = _invert(size, rarer, _uniforms(weyl, key[1]))
            store(commoner_counts, first, counts)
            while doubtful and first + lowest_bit(doubtful) < start + columns:
                at = first + lowest_bit(doubtful)
                doubtful = without_lowest_bit(doubtful)
                chance = min(fractions[at], 1 - fractions[at])
                commoner_counts[at] = size - by_inversion(uniform(key, counter + at - start), size, chance)
            weyl += np.uint64(FLOAT_LANES) * WEYL_STEP
    for at in range(demes):
        fractions[at] = fraction_of(fractions[at], size - float(np.int32(commoner_counts[at])), size)


@borrowing_step
def _uniforms(weyl: Lanes, tweak: np.uint64) -> Lanes:
    """The top 24 bits of each deme's `uniform`."""
    first, second = scramble(weyl, tweak), scramble(weyl + np.uint64(WORD_LANES) * WEYL_STEP, tweak)
    return floats_of(first >> np.uint64(40), second >> np.uint64(40)) * np.float32(2.0**-24)


@borrowing_step
def _invert(size: int, rarer: Lanes, uniforms: Lanes) -> tuple[Lanes, int]:
    """The counts of the commoner strain, and a bit for each lane that is in doubt."""
    error, other = np.float32((size + 1) * _ERROR_PER_TRIAL), np.float32(1) - rarer
    power, odds, left = _raised(other, size), rarer / other, uniforms + error
    counts, nearest = float_bits(broadcast_float(0)), broadcast_float(1)
    for count in range(size):
        left = left - power * _WAYS[np.uint64(size), count]
        counts += float_bits(left) >> np.uint32(31)
        nearest = least_positive(nearest, left)
        power = power * odds + _FLOOR
    return counts, below(nearest, broadcast_float(2 * error))


@borrowing_step
def _raised(base: Lanes, exponent: int) -> Lanes:
    power, digit = base if exponent & 1 else broadcast_float(1), 2
    while digit <= exponent:
        base = base * base
        if exponent & digit:
            power = power * base
        digit *= 2
    return power
