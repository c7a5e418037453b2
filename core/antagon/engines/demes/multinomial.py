"""Resamples a tile's demes of several strains: each strain in turn takes a binomial share of the places still open.

The demes are drawn together, in loops that vectorise, with exactly the arithmetic of `binomial`.
"""

from typing import Any

import numpy as np

from antagon.engines.demes.kernel import fill
from antagon.engines.demes.steps import (
    LARGEST_INVERTED_COUNT,
    LARGEST_INVERTED_MEAN,
    LARGEST_SQUARED_POWER,
    Floats,
    Tile,
    by_rejection,
    chance_of_none,
    uniform,
)
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key, subkey

SCRATCH_ROWS = 8


@borrowing_step
def resample_shares(shares: Floats, tile: Tile, width: int, size: int, key: Key, scratch: Floats, indices: Any) -> None:
    """`shares` has a row for each strain. Strain k of deme d draws at the counter d × strains + k."""
    top, left, rows, columns = tile
    strains, demes = len(shares), rows * columns
    unfilled, counts, counters = scratch[0][:demes], scratch[1], indices[2]
    _make_conditional(shares, unfilled)
    fill(unfilled, float(size))
    for row in range(rows):
        own = counters[row * columns :]
        for column in range(columns):
            own[column] = ((top + row) * width + left + column) * strains
    for strain in range(strains):
        chances = shares[strain]
        if strain < strains - 1:
            _count_rarer(unfilled, chances, key, strain, counts, scratch, indices)
        for at in range(demes):
            count = unfilled[at] - counts[at] if chances[at] > 0.5 else counts[at]
            count = count if strain < strains - 1 else unfilled[at]
            unfilled[at] -= count
            chances[at] = count / size


@borrowing_step
def _make_conditional(shares: Floats, rest: Floats) -> None:
    """Each share becomes one of itself and the later strains. It is exactly 1 for the last strain that is present."""
    fill(rest, 0.0)
    for strain in range(len(shares) - 1, -1, -1):
        own = shares[strain]
        for at in range(len(rest)):
            rest[at] += own[at]
            own[at] = own[at] / rest[at] if own[at] > 0 else 0.0


@borrowing_step
def _count_rarer(
    unfilled: Floats, chances: Floats, key: Key, strain: int, counts: Floats, scratch: Floats, indices: Any
) -> None:
    """For each deme, how many of its unfilled places have the outcome whose chance is at most 1/2."""
    trials, rarers, uniforms, terms, spare = scratch[2], scratch[3], scratch[4], scratch[5], scratch[6]
    found, places, counters, waiting = scratch[7], indices[0], indices[1], np.uint64(0)
    for at in range(len(unfilled)):
        rarer, counter = min(chances[at], 1 - chances[at]), indices[2, at] + np.uint64(strain)
        mean = unfilled[at] * rarer
        if mean >= LARGEST_INVERTED_MEAN:
            counts[at] = by_rejection(subkey(key, counter), int(unfilled[at]), rarer)
        else:
            # Written in any case and kept if the outcome is in doubt, which avoids an unpredictable branch.
            counts[at], places[waiting], counters[waiting] = 0.0, at, counter
            trials[waiting], rarers[waiting] = unfilled[at], rarer
            waiting += np.uint64(mean > 0)
    mixed = np.int64(waiting)
    for deme in range(mixed):
        uniforms[deme] = uniform(key, counters[deme])
    _chances_of_none(trials[:mixed], rarers, terms, spare)
    _invert(trials[:mixed], rarers, uniforms, terms, spare, found)
    for deme in range(mixed):
        counts[places[deme]] = found[deme]


@borrowing_step
def _chances_of_none(trials: Floats, chances: Floats, powers: Floats, squares: Floats) -> None:
    digits = 0
    for at in range(len(trials)):
        powers[at], squares[at] = 1.0, 1 - chances[at]
        digits |= int(trials[at])
    digit = 1
    while digit <= min(digits, LARGEST_SQUARED_POWER):
        for at in range(len(trials)):
            powers[at] *= squares[at] if np.int32(trials[at]) & digit else 1.0
            squares[at] *= squares[at]
        digit *= 2
    if digits > LARGEST_SQUARED_POWER:
        for at in range(len(trials)):
            if trials[at] > LARGEST_SQUARED_POWER:
                powers[at] = chance_of_none(int(trials[at]), chances[at])


@borrowing_step
def _invert(trials: Floats, chances: Floats, left: Floats, terms: Floats, odds: Floats, counts: Floats) -> None:
    for at in range(len(trials)):
        odds[at], counts[at] = chances[at] / (1 - chances[at]), 0.0
    for count in range(LARGEST_INVERTED_COUNT):
        going = 0
        for at in range(len(trials)):
            goes = (left[at] >= terms[at]) & (count < trials[at])
            factor = odds[at] * ((trials[at] - count) / (count + 1))
            left[at] -= terms[at]  # below 0 once a deme has stopped, so it stays stopped
            terms[at] *= factor if goes else 0.0
            counts[at] += 1.0 if goes else 0.0
            going += goes
        if not going:
            return
