"""Finds the cells near a point. Space is cut into bins of side 2, and each bin in use gets a block of 16 slots.

A block holds the float32 x, y and z of its cells as three vectors. Block 0 stays empty, for the unused bins. A bin
holds 9 cells on average; should one ever hold more than 16, the rest go to block 1, which every search reads.
"""

from typing import Any, NamedTuple

from antagon.engines.compiler import step
from antagon.engines.packer.lanes import LANES, below, load, lowest_bit, prefetch, spread
from antagon.engines.packer.pocket import Point, dot

BIN = 2.0
BLOCK = 3 * LANES
FAR = 1e6
"""The coordinate of an empty slot."""
SPILL = 1
ROUNDING = 2e-3
"""Ten times what float32 can do to a squared distance of 4, at radius 500."""


class Grid(NamedTuple):
    corner: Point
    x_stride: int
    y_stride: int
    block_of_bin: Any
    coordinates: Any
    """BLOCK numbers for each block, FAR at first."""
    members: Any
    """LANES cell numbers for each block."""
    filled: Any
    """The number of slots taken in each block; but `filled[0]` is the last block in use."""


@step
def bin_of(grid: Grid, point: Point, shift: float) -> int:
    x = int((point[0] - grid.corner[0] - shift) / BIN)
    y = int((point[1] - grid.corner[1] - shift) / BIN)
    return x * grid.x_stride + y * grid.y_stride + int((point[2] - grid.corner[2] - shift) / BIN)


@step
def insert(grid: Grid, cell: int, point: Point) -> bool:
    """File a cell. False if there is no slot for it."""
    place = bin_of(grid, point, 0.0)
    if grid.block_of_bin[place] == 0:
        grid.filled[0] += 1
        grid.block_of_bin[place] = grid.filled[0]
    block = grid.block_of_bin[place]
    if grid.filled[block] == LANES:
        block = SPILL
    slot = grid.filled[block]
    if slot == LANES:
        return False
    grid.filled[block] += 1
    grid.members[block * LANES + slot] = cell
    grid.coordinates[block * BLOCK + slot] = point[0]
    grid.coordinates[block * BLOCK + LANES + slot] = point[1]
    grid.coordinates[block * BLOCK + 2 * LANES + slot] = point[2]
    return True


@step
def _slots_within(coordinates: Any, block: int, point: Point, distance2: float) -> Any:
    gap = (
        load(coordinates, block * BLOCK) - spread(point[0]),
        load(coordinates, block * BLOCK + LANES) - spread(point[1]),
        load(coordinates, block * BLOCK + 2 * LANES) - spread(point[2]),
    )
    return below(dot(gap, gap), spread(distance2))


@step
def plainly_covered(grid: Grid, point: Point) -> bool:
    """True only if a cell overlaps this point. It misses overlaps that are too slight for float32."""
    first = bin_of(grid, point, 1.0)
    slots = 0
    for corner in range(8):
        place = first + (corner >> 2) * grid.x_stride + (corner >> 1 & 1) * grid.y_stride + (corner & 1)
        slots |= _slots_within(grid.coordinates, grid.block_of_bin[place], point, 1 - ROUNDING)
    return slots != 0


@step
def gather(grid: Grid, point: Point, rows: Any, found: Any) -> int:
    """Put into `found` every cell within 2 of the point, and perhaps some just beyond. Returns their number."""
    first = bin_of(grid, point, BIN)
    # All blocks are read before anything branches on them, so that their cache misses overlap.
    occupied = 0
    for row in range(9):
        place = first + row // 3 * grid.x_stride + row % 3 * grid.y_stride
        slots = 0
        for z in range(3):
            block = grid.block_of_bin[place + z]
            prefetch(grid.members, block * LANES)
            slots |= _slots_within(grid.coordinates, block, point, 4 + ROUNDING) << LANES * z
        rows[2 * occupied], rows[2 * occupied + 1] = place, slots
        occupied += slots != 0
    count = 0
    for row in range(occupied):
        place, slots = rows[2 * row], rows[2 * row + 1]
        while slots:
            slot = lowest_bit(slots)
            slots &= slots - 1
            found[count] = grid.members[grid.block_of_bin[place + (slot >> 4)] * LANES + (slot & 15)]
            count += 1
    for slot in range(grid.filled[SPILL]):
        found[count] = grid.members[SPILL * LANES + slot]
        count += 1
    return count
