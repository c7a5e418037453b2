"""Finds the cells near a point. Space is cut into bins of side 2, and each bin in use gets a block of 16 slots.

A block holds the float32 x, y and z of its cells as three vectors. They are measured from the bin's corner, so they are
good to 1e-7 at any radius. Block 0 stays empty, for the unused bins. A full bin has about 9 cells; should one ever
hold more than 16, the rest go to block 1, which every search reads.
"""

from typing import Any, NamedTuple

import numpy as np

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import FLOAT_LANES as LANES
from antagon.engines.runtime.simd import (
    below,
    bit_count,
    broadcast_float,
    load,
    lowest_bit,
    prefetch,
    without_lowest_bit,
)
from antagon.engines.sphere.packer.pocket import Point, centre, dot, minus
from antagon.engines.sphere.packer.screen import MAX_NEIGHBOURS, set_offset

BIN = 2.0
BLOCK = 3 * LANES
FAR = 1e6
"""The coordinate of an empty slot."""
SPILL = 1
ROUNDING = 1e-4
"""Fifty times float32's rounding error in a squared distance of 4."""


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
def _locate(grid: Grid, point: Point, shift: float) -> tuple[int, Point]:
    """The bin that lies `shift` below the point on each axis, and the point as seen from that bin's corner."""
    x, y, z = minus(point, grid.corner)
    i, j, k = int((x - shift) / BIN), int((y - shift) / BIN), int((z - shift) / BIN)
    return i * grid.x_stride + j * grid.y_stride + k, (x - BIN * i, y - BIN * j, z - BIN * k)


@step
def reserve_blocks(grid: Grid, bins: int, cells: Any, count: int) -> None:
    """Give blocks to the bins of these cells in the order of the bins, so that neighbours are near in memory."""
    for cell in range(count):
        grid.block_of_bin[_locate(grid, centre(cells, cell), 0.0)[0]] = 1
    last = SPILL
    for place in range(bins):
        last += grid.block_of_bin[place]
        grid.block_of_bin[place] *= last
    grid.filled[0] = last


@step
def list_by_place(grid: Grid, listed: Any) -> int:
    """List the cells block by block. Returns their number."""
    count = 0
    for block in range(SPILL, grid.filled[0] + 1):
        for slot in range(grid.filled[block]):
            listed[count] = grid.members[block * LANES + slot]
            count += 1
    return count


@step
def insert(grid: Grid, cell: int, point: Point) -> bool:
    """Add a cell. False if there is no slot for it."""
    place, local = _locate(grid, point, 0.0)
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
    grid.coordinates[block * BLOCK + slot] = local[0]
    grid.coordinates[block * BLOCK + LANES + slot] = local[1]
    grid.coordinates[block * BLOCK + 2 * LANES + slot] = local[2]
    return True


@step
def _slots_within(coordinates: Any, block: int, local: Point, distance2: float) -> Any:
    gap = (
        load(coordinates, block * BLOCK) - broadcast_float(local[0]),
        load(coordinates, block * BLOCK + LANES) - broadcast_float(local[1]),
        load(coordinates, block * BLOCK + 2 * LANES) - broadcast_float(local[2]),
    )
    return below(dot(gap, gap), broadcast_float(distance2))


@step
def _step_over(grid: Grid, place: int, local: Point, i: int, j: int, k: int) -> tuple[int, Point]:
    """What `_locate` gave, for the bin that is i, j and k further along the axes."""
    return place + i * grid.x_stride + j * grid.y_stride + k, minus(local, (BIN * i, BIN * j, BIN * k))


@step
def covered_in_own_bin(grid: Grid, point: Point) -> bool:
    """Finds most of what `surely_covered` does, at an eighth of the cost."""
    place, local = _locate(grid, point, 0.0)
    return bool(_slots_within(grid.coordinates, grid.block_of_bin[place], local, 1 - ROUNDING))


@step
def surely_covered(grid: Grid, point: Point) -> bool:
    """True only if a cell overlaps this point. It misses overlaps that are too slight for float32."""
    first, origin = _locate(grid, point, 1.0)
    slots = 0
    for i in range(2):
        for j in range(2):
            for k in range(2):
                place, local = _step_over(grid, first, origin, i, j, k)
                slots |= _slots_within(grid.coordinates, grid.block_of_bin[place], local, 1 - ROUNDING)
    return slots != 0


@step
def prefetch_neighbours(grid: Grid, point: Point) -> None:
    """Start to fetch the blocks that `gather` will read for this point."""
    first = _locate(grid, point, BIN)[0]
    for row in range(9):
        for k in range(3):
            block = grid.block_of_bin[first + row // 3 * grid.x_stride + row % 3 * grid.y_stride + k]
            for axis in range(3):
                prefetch(grid.coordinates, block * BLOCK + axis * LANES)


@step
def _scan_rows(grid: Grid, first: int, origin: Point, rows: Any) -> tuple[int, int]:
    """Note each row of three bins that has cells within 2, and their slots. Returns the numbers of rows and cells."""
    # All blocks are read before anything branches on them, so that their cache misses overlap.
    occupied = count = 0
    for i in range(3):
        for j in range(3):
            slots = 0
            for k in range(3):
                place, local = _step_over(grid, first, origin, i, j, k)
                block = grid.block_of_bin[place]
                prefetch(grid.members, block * LANES)
                slots |= _slots_within(grid.coordinates, block, local, 4 + ROUNDING) << LANES * k
            rows[2 * occupied], rows[2 * occupied + 1] = 4 * i + j, slots
            occupied += slots != 0
            count += bit_count(slots)
    return occupied, count


@step
def gather(
    grid: Grid, cells: Any, point: Point, wanted: tuple[int, int], rows: Any, found: Any, offsets: Any
) -> tuple[int, int]:
    """Fill `found` and `offsets` with every cell within 2 of the point, and perhaps some beyond.

    Those whose numbers are in the `wanted` range come first. Returns how many they are, and how many there are in all.
    Nothing is filled if that is more than MAX_NEIGHBOURS.
    """
    first, origin = _locate(grid, point, BIN)
    prefetch(grid.filled, grid.block_of_bin[first + grid.x_stride + grid.y_stride + 1])  # for `insert`
    occupied, count = _scan_rows(grid, first, origin, rows)
    count += grid.filled[SPILL]
    front, back = 0, count - 1
    if count > MAX_NEIGHBOURS:
        return front, count
    for row in range(occupied):
        code, slots = rows[2 * row], rows[2 * row + 1]
        while slots:
            bit = lowest_bit(slots)
            slots = without_lowest_bit(slots)
            place, local = _step_over(grid, first, origin, code >> 2, code & 3, bit >> 4)
            block, slot = grid.block_of_bin[place], bit & 15
            start, stored = block * BLOCK + slot, grid.coordinates
            offset = minus((stored[start], stored[start + LANES], stored[start + 2 * LANES]), _single(local))
            cell = grid.members[block * LANES + slot]
            prefetch(cells, 3 * cell + 1)  # it may be the parent of a pocket
            front, back = _note(cell, offset, wanted, front, back, found, offsets)
    for slot in range(grid.filled[SPILL]):
        cell = grid.members[SPILL * LANES + slot]
        front, back = _note(cell, minus(centre(cells, cell), point), wanted, front, back, found, offsets)
    return front, count


@step
def _single(point: Point) -> Any:
    return np.float32(point[0]), np.float32(point[1]), np.float32(point[2])


@step
def _note(
    cell: int, offset: Point, wanted: tuple[int, int], front: int, back: int, found: Any, offsets: Any
) -> tuple[int, int]:
    is_wanted = (wanted[0] <= cell) & (cell < wanted[1])
    index = front if is_wanted else back
    found[index] = cell
    set_offset(offsets, index, offset)
    return front + is_wanted, back - 1 + is_wanted
