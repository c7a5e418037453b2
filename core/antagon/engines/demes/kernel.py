"""Generations of a lattice of demes with two strains, worked tile by tile.

Each tile is marked as all blue, all yellow or mixed. One that is pure, like all its neighbours, is skipped unless
its strain mutates.

A layer of fractions is (height, width + 2): each row has a copy of its far end on either side.
"""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.demes.binomial import resample
from antagon.engines.demes.steps import Floats, Tile, migrated, selected
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import Key, subkey
from antagon.engines.runtime.simd import prefetch

TileKinds = NDArray[np.uint8]
Model = tuple[float, float, tuple[float, float], float, int]
"""σ, δ, blue's and yellow's rates of mutation, the migration, and the deme size, which is 0 for infinite."""

TILE_ROWS, TILE_COLUMNS = 4, 64
TILE_DEMES = TILE_ROWS * TILE_COLUMNS
_PER_CACHE_LINE = 8
BLUE, YELLOW, MIXED = 0, 1, 255
"""The kinds of tile. A pure one has its strain's number."""
NEGLIGIBLE = 1e-100
"""A smaller share of an infinite deme becomes 0, long before it is denormal and slows the processor a hundredfold."""


@kernel
def advance_strips(
    layers: Floats,
    kinds: TileKinds,
    side: int,
    strips: tuple[int, int],
    first: int,
    model: Model,
    key: Key,
    sums: Floats,
) -> None:
    """Run one generation for each row of `sums`, numbered from `first`. The layers alternate, with `side` read first.

    `strips` is a range of rows of tiles, and must be all of them if there are several generations. For each strip,
    `sums` gets Σ f and Σ f (1 − f′) over the six neighbours, as they were before each generation's update.
    """
    height, width = layers.shape[1], layers.shape[2] - 2
    _, _, mutations, _, size = model
    fractions, totals = np.empty(TILE_DEMES), np.empty((2, TILE_COLUMNS))
    scratch, indices = np.empty((5, TILE_DEMES)), np.empty((2, TILE_DEMES), np.uint64)
    for done in range(len(sums)):
        old, new, old_kinds, new_kinds = layers[side], layers[1 - side], kinds[side], kinds[1 - side]
        generation_key = subkey(key, first + done)
        for strip in range(strips[0], strips[1]):
            top, skipped_yellow = strip * TILE_ROWS, 0
            fill(totals[0], 0.0)
            fill(totals[1], 0.0)
            for place in range(kinds.shape[2]):
                left = place * TILE_COLUMNS
                tile = top, left, min(TILE_ROWS, height - top), min(TILE_COLUMNS, width - left)
                own = fractions[: tile[2] * tile[3]]
                kind = kind_of_surroundings(old_kinds, strip, place)
                if kind == MIXED or mutations[kind]:
                    _migrate_and_select(old, tile, model, own, totals)
                    if mutations[BLUE] or mutations[YELLOW]:
                        _mutate(own, mutations)
                    if size:
                        resample(own, tile, width, size, generation_key, scratch, indices)
                    new_kinds[strip, place] = store(own, tile, new)
                else:
                    skipped_yellow += kind * len(own)
                    if new_kinds[strip, place] != kind:
                        fill(own, float(kind))
                        new_kinds[strip, place] = store(own, tile, new)
            sums[done, strip, 0] = total(totals[0]) + skipped_yellow
            sums[done, strip, 1] = total(totals[1])
        side = 1 - side


@borrowing_step
def kind_of_surroundings(kinds: TileKinds, strip: int, place: int) -> int:
    """MIXED, unless the tile and the eight round it are all of one strain."""
    strips, places = kinds.shape
    kind = kinds[strip, place]
    # Index −1 wraps round by itself.
    for row in (strip - 1, strip, strip + 1 if strip + 1 < strips else 0):
        for column in (place - 1, place, place + 1 if place + 1 < places else 0):
            if kinds[row, column] != kind:
                return MIXED
    return int(np.int64(kind))


@borrowing_step
def _migrate_and_select(old: Floats, tile: Tile, model: Model, fractions: Floats, totals: Floats) -> None:
    top, left, rows, columns = tile
    sigma, delta, _, migration, _ = model
    yellow, unlike = totals[0], totals[1]
    for row in range(top, top + rows):
        shifted = left + row % 2
        here, below, above = old[row, left:], old[row - 1, shifted:], old[(row + 1) % len(old), shifted:]
        result = fractions[(row - top) * columns :]
        for at in range(TILE_COLUMNS, 2 * TILE_COLUMNS, _PER_CACHE_LINE):  # for the next tile
            prefetch(above, at)
        for at in range(columns):
            fraction = here[at + 1]
            around = (here[at] + here[at + 2]) + ((below[at] + below[at + 1]) + (above[at] + above[at + 1]))
            yellow[at] += fraction
            unlike[at] += fraction * (6 - around)
            result[at] = migrated(fraction, around, migration)
    # Apart, since the processor cannot overlap the rounds of a loop whose chain of operations is so long.
    for at in range(len(fractions)):
        fraction = selected(fractions[at], sigma, delta)
        fractions[at] = fraction if fraction >= NEGLIGIBLE else 0.0


@borrowing_step
def _mutate(fractions: Floats, rates: tuple[float, float]) -> None:
    for at in range(len(fractions)):
        fractions[at] = (1 - fractions[at]) * rates[BLUE] + fractions[at] * (1 - rates[YELLOW])


@borrowing_step
def store(fractions: Floats, tile: Tile, new: Floats) -> int:
    """Write the tile into the new layer, with its periodic copies, and return its kind."""
    top, left, rows, columns = tile
    width, not_blue, not_yellow = new.shape[1] - 2, 0, 0
    for row in range(rows):
        source, target = fractions[row * columns :], new[top + row, left + 1 :]
        for at in range(TILE_COLUMNS, 2 * TILE_COLUMNS, _PER_CACHE_LINE):
            prefetch(target, at)
        for at in range(columns):
            target[at] = source[at]
            not_blue += source[at] != 0
            not_yellow += source[at] != 1
        if left == 0:
            new[top + row, width + 1] = source[0]
        if left + columns == width:
            new[top + row, 0] = source[columns - 1]
    return BLUE if not not_blue else MIXED if not_yellow else YELLOW


@borrowing_step
def fill(values: Floats, value: float) -> None:
    for at in range(len(values)):
        values[at] = value


@borrowing_step
def total(values: Floats) -> float:
    result = 0.0
    for at in range(len(values)):
        result += values[at]
    return result
