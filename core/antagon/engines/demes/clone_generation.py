"""One generation of the demes round a clone, by the same steps as the whole lattice, with the clone's counters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.state import CloneState
from antagon.engines.demes.binomial import resample
from antagon.engines.demes.clone_model import Model
from antagon.engines.demes.kernel import NEGLIGIBLE
from antagon.engines.demes.steps import Floats, Tile, migrated, selected
from antagon.engines.runtime.compiler import borrowing_step
from antagon.engines.runtime.random import Key

_RESAMPLE_BATCH = 256
_COUNTERS_PER_ROW = 1 << 32
# For infinite demes. Dropping the far tails keeps an unbounded box from growing by a deme a generation.
_FAR_TAIL = 1e-12
_STANDSTILL = 1e-14


class World(NamedTuple):
    model: Model
    start: Floats
    periodic: bool
    fractions: Floats
    row: int
    column: int
    """Where the start's first deme lies. The row is even. Random numbers are addressed from there."""
    updated: Floats
    """The tile that is being worked on, row after row."""
    scratch: Floats
    indices: NDArray[np.uint64]
    """Scratch arrays for `resample`."""

    @classmethod
    def of(cls, model: Model, start: Floats, periodic: bool, fractions: Floats, row: int, column: int) -> "World":
        most = max(fractions.shape[1], _RESAMPLE_BATCH)
        scratch = np.empty(fractions.size), np.empty((5, most)), np.empty((2, most), np.uint64)
        return cls(model, start, periodic, fractions, row, column, *scratch)


@borrowing_step
def next_generation(clone: CloneState, world: World, tile: Tile, key: Key) -> None:
    """`tile` must hold every deme that has yellow in it or beside it."""
    updated = world.updated[: tile[2] * tile[3]]
    _migrate(world, tile)
    is_certain = _select(clone, world.model, updated)
    has_faded = False
    if world.model.drifts:
        _resample(world, tile, key)
    else:
        has_faded = _has_faded(world.model, _trim(updated, NEGLIGIBLE if world.periodic else _FAR_TAIL))
    clone.frozen = is_certain and _is_unchanged(world, tile)
    total = _store(clone, world, tile)
    clone.size = 0 if has_faded else round(total * world.model.individuals)
    clone.generation += 1
    clone.work_left -= len(updated)


@borrowing_step
def _migrate(world: World, tile: Tile) -> None:
    bottom, left, rows, columns = tile
    old, (height, width) = world.fractions, world.fractions.shape
    first, stop = max(left, 1), min(left + columns, width - 1)
    for row in range(bottom, bottom + rows):
        # Negative indices wrap round by themselves.
        shifted, start = first - 1 + row % 2, (row - bottom) * columns
        here, below, above = old[row, first - 1 :], old[row - 1, shifted:], old[row + 1 - height, shifted:]
        result = world.updated[start + first - left :]
        for at in range(stop - first):
            around = (here[at] + here[at + 2]) + ((below[at] + below[at + 1]) + (above[at] + above[at + 1]))
            result[at] = migrated(here[at + 1], around, world.model.migration)
        if left < first:
            world.updated[start] = _migrated_at_edge(world, row, 0)
        if stop < left + columns:
            world.updated[start + columns - 1] = _migrated_at_edge(world, row, -1)


@borrowing_step
def _migrated_at_edge(world: World, row: int, column: int) -> float:
    old, slanted = world.fractions, column + 1 if row % 2 else column - 1
    below, above = row - 1, row + 1 - len(old)
    beyond = (old[below, column] + old[below, slanted]) + (old[above, column] + old[above, slanted])
    return migrated(old[row, column], (old[row, column - 1] + old[row, column + 1]) + beyond, world.model.migration)


@borrowing_step
def _select(clone: CloneState, model: Model, updated: Floats) -> bool:
    """Apply selection, and add to the clone's drift and variance. Returns whether the outcome is deterministic."""
    drift = variance = 0.0
    for at in range(len(updated)):
        chance = selected(updated[at], model.sigma, model.delta)
        drift += chance - updated[at]
        variance += chance * (1 - chance)
        updated[at] = chance
    variance *= model.drifts
    clone.drift += drift * model.individuals
    clone.variance += variance * model.individuals
    return variance == 0


@borrowing_step
def _resample(world: World, tile: Tile, key: Key) -> None:
    bottom, left, rows, columns = tile
    together, individuals = max(_RESAMPLE_BATCH // columns, 1), world.model.individuals
    for first in range(0, rows, together):
        part = bottom + first - world.row, left - world.column, min(together, rows - first), columns
        resample(
            world.updated[first * columns :], part, _COUNTERS_PER_ROW, individuals, key, world.scratch, world.indices
        )


@borrowing_step
def _trim(updated: Floats, least: float) -> float:
    """Set fractions below `least` to 0, and return the greatest."""
    peak = 0.0
    for at in range(len(updated)):
        updated[at] = updated[at] if updated[at] >= least else 0.0
        peak = max(peak, updated[at])
    return peak


@borrowing_step
def _has_faded(model: Model, peak: float) -> bool:
    """Infinite demes never reach 0. Yellow is lost once it is a minority in all of them, and favoured in none."""
    when_rare, at_peak = model.delta / 2 - model.sigma, model.delta / 2 + model.sigma * (2 * peak - 1)
    return peak < 0.5 and when_rare <= 0 and at_peak <= 0


@borrowing_step
def _is_unchanged(world: World, tile: Tile) -> bool:
    bottom, left, rows, columns = tile
    for row in range(rows):
        for at in range(columns):
            if abs(world.updated[row * columns + at] - world.fractions[bottom + row, left + at]) > _STANDSTILL:
                return False
    return True


@borrowing_step
def _store(clone: CloneState, world: World, tile: Tile) -> float:
    """Write the tile back, update the clone's bounding box, and return the sum of the fractions."""
    bottom, left, rows, columns = tile
    first, last, lowest, highest, total = columns, -1, rows, -1, 0.0
    for row in range(rows):
        source, target, in_row = world.updated[row * columns :], world.fractions[bottom + row, left:], 0.0
        for at in range(columns):
            target[at] = source[at]
            in_row += source[at]
            first = min(first, at if source[at] > 0 else columns)
            last = max(last, at if source[at] > 0 else -1)
        if in_row > 0:
            lowest, highest, total = min(lowest, row), row, total + in_row
    clone.left, clone.right = left + first - world.column, left + last - world.column
    clone.bottom, clone.top = bottom + lowest - world.row, bottom + highest - world.row
    return total
