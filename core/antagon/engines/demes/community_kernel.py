"""Generations of a lattice of demes with more than two strains. The tiles are those of `kernel`.

A layer has a plane of shares for each strain. Within a tile, every loop runs along the demes, and so vectorises.
"""

import numpy as np

from antagon.engines.demes.kernel import (
    BLUE,
    MIXED,
    NEGLIGIBLE,
    TILE_COLUMNS,
    TILE_DEMES,
    TILE_ROWS,
    YELLOW,
    TileKinds,
    fill,
    kind_of_surroundings,
    store,
    total,
)
from antagon.engines.demes.multinomial import SCRATCH_ROWS, resample_shares
from antagon.engines.demes.steps import Floats, Tile, migrated
from antagon.engines.runtime.compiler import borrowing_step, kernel
from antagon.engines.runtime.random import Key, subkey

CommunityModel = tuple[Floats, Floats, float, int]
"""Payoffs; mutations, with the chance of none on the diagonal; migration; and the deme size, 0 for infinite."""


@kernel
def advance_community_strips(
    layers: Floats,
    kinds: TileKinds,
    side: int,
    strips: tuple[int, int],
    first: int,
    model: CommunityModel,
    key: Key,
    sums: Floats,
) -> None:
    """As `advance_strips`. `sums` gets yellow's Σ f, half of Σ f (1 − f′) over all strains, and each strain's Σ f."""
    payoffs, transitions, migration, size = model
    strains, height, width = layers.shape[1], layers.shape[2], layers.shape[3] - 2
    shares, products = np.empty((strains, TILE_DEMES)), np.empty((strains, TILE_DEMES))
    scratch, indices = np.empty((SCRATCH_ROWS, TILE_DEMES)), np.empty((3, TILE_DEMES), np.uint64)
    totals, has_mutation = np.empty((1 + strains, TILE_COLUMNS)), False
    for strain in range(strains):
        has_mutation |= transitions[strain, strain] < 1
    for done in range(len(sums)):
        old, new, old_kinds, new_kinds = layers[side], layers[1 - side], kinds[side], kinds[1 - side]
        generation_key = subkey(key, first + done)
        for strip in range(strips[0], strips[1]):
            top = strip * TILE_ROWS
            for row in range(len(totals)):
                fill(totals[row], 0.0)
            for place in range(kinds.shape[2]):
                left = place * TILE_COLUMNS
                tile = top, left, min(TILE_ROWS, height - top), min(TILE_COLUMNS, width - left)
                demes, kind = tile[2] * tile[3], kind_of_surroundings(old_kinds, strip, place)
                if kind == MIXED or transitions[kind, kind] < 1:
                    for strain in range(strains):
                        _migrate(old[strain], tile, migration, shares[strain], totals[1 + strain], totals[0])
                    _select(shares, payoffs, products, scratch[0][:demes], scratch[1][:demes])
                    if has_mutation:
                        _mutate(shares, transitions, products, demes)
                    if size:
                        resample_shares(shares, tile, width, size, generation_key, scratch, indices)
                else:
                    totals[1 + kind, 0] += demes
                    if new_kinds[strip, place] == kind:
                        continue
                    for strain in range(strains):
                        fill(shares[strain], 1.0 if strain == kind else 0.0)
                new_kinds[strip, place] = _store_shares(shares, tile, new)
            for strain in range(strains):
                sums[done, strip, 2 + strain] = total(totals[1 + strain])
            sums[done, strip, 0], sums[done, strip, 1] = sums[done, strip, 2 + YELLOW], total(totals[0]) / 2
        side = 1 - side


@borrowing_step
def _migrate(old: Floats, tile: Tile, migration: float, shares: Floats, present: Floats, unlike: Floats) -> None:
    top, left, rows, columns = tile
    for row in range(top, top + rows):
        shifted = left + row % 2
        here, below, above = old[row][left:], old[row - 1][shifted:], old[(row + 1) % len(old)][shifted:]
        result = shares[(row - top) * columns :]
        for at in range(columns):
            share = here[at + 1]
            around = (here[at] + here[at + 2]) + ((below[at] + below[at + 1]) + (above[at] + above[at + 1]))
            present[at] += share
            unlike[at] += share * (6 - around)
            result[at] = migrated(share, around, migration)


@borrowing_step
def _select(shares: Floats, payoffs: Floats, rates: Floats, mean_rate: Floats, whole: Floats) -> None:
    """f_i += f_i (π_i − mean π). Negative shares become 0, and the rest are rescaled to add up to 1."""
    demes = len(whole)
    fill(mean_rate, 0.0)
    fill(whole, 0.0)
    for strain in range(len(shares)):
        own, rate = shares[strain], rates[strain][:demes]
        _weighted_sum(shares, payoffs[strain], rate)
        for at in range(demes):
            mean_rate[at] += own[at] * rate[at]
    for strain in range(len(shares)):
        own, rate = shares[strain], rates[strain][:demes]
        for at in range(demes):
            share = own[at] + own[at] * (rate[at] - mean_rate[at])
            share = share if share >= NEGLIGIBLE else 0.0
            own[at] = share
            whole[at] += share
    for strain in range(len(shares)):
        own = shares[strain]
        for at in range(demes):
            own[at] /= whole[at]


@borrowing_step
def _mutate(shares: Floats, transitions: Floats, changed: Floats, demes: int) -> None:
    for strain in range(len(shares)):
        _weighted_sum(shares, transitions[:, strain], changed[strain][:demes])
    for strain in range(len(shares)):
        own, result = shares[strain], changed[strain]
        for at in range(demes):
            own[at] = min(result[at], 1.0)  # rounding may pass it


@borrowing_step
def _weighted_sum(shares: Floats, weights: Floats, result: Floats) -> None:
    fill(result, 0.0)
    for strain in range(len(shares)):
        own, weight = shares[strain], weights[strain]
        if weight:
            for at in range(len(result)):
                result[at] += weight * own[at]


@borrowing_step
def _store_shares(shares: Floats, tile: Tile, new: Floats) -> int:
    """Returns the tile's kind. A share of 1 does not make it pure, since the others may be below the rounding."""
    kind, present = MIXED, 0
    for strain in range(len(shares)):
        against_rest = store(shares[strain], tile, new[strain])
        present += against_rest != BLUE
        kind = strain if against_rest == YELLOW else kind
    return kind if present == 1 else MIXED
