"""Bennett's algorithm itself, on the part of a shell that lies in a box: fill the pocket nearest the origin, repeat.

Of all the places where a cell would overlap none, the one nearest the origin is a pocket: a cell that touches only one
or two others can roll further in, unless it is within 1 of the origin. A birth only takes places away. So beyond the
seed no pocket ever opens below the cell last born, and cells more than 1 below it can be left out.

That holds for a whole shell. At a box's edge cells are missing and it can fail, an error that `tiles` detects.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.simd import FLOAT_LANES as LANES
from antagon.engines.runtime.simd import pointer
from antagon.engines.sphere.packer.grid import (
    BIN,
    BLOCK,
    FAR,
    ROUNDING,
    Grid,
    gather,
    insert,
    list_by_place,
    prefetch_neighbours,
    reserve_blocks,
)
from antagon.engines.sphere.packer.pocket import TOUCHING, Point, centre, dot, minus, pocket
from antagon.engines.sphere.packer.queue import (
    NONE,
    RUN,
    Queue,
    bring_first_to_end,
    drain_bucket,
    place_of,
    prefetch_run,
    push,
)
from antagon.engines.sphere.packer.screen import (
    MAX_NEIGHBOURS,
    MAX_PAIRS,
    OFFSETS_SIZE,
    ROW,
    TRIALS_SIZE,
    Slab,
    measure,
    screen,
)

Box = tuple[Point, Point]
"""The lowest corner, which belongs to it, and the highest, which does not."""

_ORDERED_FROM = 2.0
"""The radius from which cells are taken to be born in radial order."""
_DIP = 0.01
"""How far below the cell last born pockets are still sought. Rounding and `TOUCHING` need less than 1e-6."""
_OVER_CAPACITY = -1
_POCKETS_PER_CELL = 8
_CELLS_PER_BUCKET = 10
_CACHE_LINE = 64


class Patch(NamedTuple):
    """Cells in order of birth. They are numbered on from the old cells that they were packed on."""

    positions: NDArray[np.float64]
    parents: NDArray[np.int32]


def deepest_needed(inner: float) -> float:
    """Cells below this radius can neither bear nor cover a pocket of the shell that begins at `inner`."""
    return inner - 1 - 2 * _DIP if inner >= _ORDERED_FROM else 0.0


def pack_patch(old: NDArray[np.float64], inner: float, outer: float, box: Box) -> Patch:
    """Pack from radius `inner` to `outer` inside `box`. `old` are the rim's cells in it, in order of birth."""
    # A shell has about as many cells as the diameter below it, and more near the seed.
    capacity = int(1.5 * len(old)) + 256
    while (patch := _pack_with_capacity(old, inner, outer, box, capacity)) is None:
        capacity *= 2
        if capacity > 64 * (len(old) + 256):
            raise ValueError("The cells to pack on are not the rim of a packing.")
    return patch


def _pack_with_capacity(old: NDArray[np.float64], inner: float, outer: float, box: Box, capacity: int) -> Patch | None:
    corner = np.maximum(box[0], -outer) - 2 * BIN
    bins = (np.maximum(np.minimum(box[1], outer) - corner, 0) / BIN).astype(int) + 3
    blocks, pockets = capacity // 2, _POCKETS_PER_CELL * capacity
    cells, block_of_bin, coordinates, members, filled, heads, places, links, ready, visits, *scratch = _carve_arrays(
        (3 * (len(old) + capacity), np.float64),
        (math.prod(bins), np.int32),
        (blocks * BLOCK, np.float32),
        (blocks * LANES, np.int32),
        (blocks, np.int32),
        (capacity // _CELLS_PER_BUCKET, np.int32),
        (4 * pockets, np.float64),
        (4 * pockets, np.int32),
        (pockets, np.int32),
        (len(old), np.int32),
        (OFFSETS_SIZE, np.float32),
        (TRIALS_SIZE, np.float32),
        (8 * MAX_PAIRS, np.int64),
    )
    positions, parents = cells.reshape(-1, 3), np.empty((capacity, 3), np.int32)
    positions[: len(old)] = old
    coordinates[:] = FAR
    block_of_bin[:] = filled[:] = heads[:] = scratch[0][:] = 0
    layout = tuple(corner.tolist()), int(bins[1] * bins[2]), int(bins[2])
    born = _pack(
        positions, len(old), parents, inner, outer, box, layout, (block_of_bin, coordinates, members, filled),
        (heads, places, links, ready), (scratch[0], scratch[1], scratch[2].reshape(4, -1)), visits,
    )  # fmt: skip
    return None if born == _OVER_CAPACITY else Patch(positions[len(old) : len(old) + born].copy(), parents[:born])


def _carve_arrays(*arrays: tuple[int, type]) -> list[NDArray[Any]]:
    """Unfilled arrays of these lengths and types, each at the start of a cache line.

    They share one allocation, which is large enough for numpy to ask for huge pages.
    """
    sizes = [int(length) * np.dtype(kind).itemsize for length, kind in arrays]
    memory = np.empty(sum(sizes) + _CACHE_LINE * len(sizes), np.uint8)
    parts: list[NDArray[Any]] = []
    start = -memory.ctypes.data % _CACHE_LINE
    for size, (_, kind) in zip(sizes, arrays, strict=True):
        parts.append(memory[start : start + size].view(kind))
        start += size + -size % _CACHE_LINE
    return parts


@step
def inside(box: Box, point: Point) -> Any:
    low, high = box
    return (
        (low[0] <= point[0]) & (point[0] < high[0])
        & (low[1] <= point[1]) & (point[1] < high[1])
        & (low[2] <= point[2]) & (point[2] < high[2])
    )  # fmt: skip


@step
def _overlaps(cells: Any, point: Point, near: Any, count: int) -> Any:
    """The exact test."""
    for index in range(count):
        offset = minus(centre(cells, near[index]), point)
        if dot(offset, offset) < TOUCHING:
            return True
    return False


@step
def _exact_pocket(cells: Any, cell: int, near: Any, survivor: int) -> tuple[Point, tuple[int, int, int]]:
    one, other = near[(survivor >> 1) // ROW], near[(survivor >> 1) % ROW]
    side = 1.0 if (one < other) != (survivor & 1 == 1) else -1.0
    oldest, middle = min(one, other), max(one, other)
    return pocket(centre(cells, oldest), centre(cells, middle), centre(cells, cell), side), (oldest, middle, cell)


@step
def _is_below(cells: Any, cell: int, radius: float) -> Any:
    return dot(centre(cells, cell), centre(cells, cell)) < radius * radius


@step
def _slab(point: Point, radius: float, low: float, high: float) -> Slab:
    """The outward direction at a cell, and the heights above it at which touching places have these two radii."""
    scale, level_r2 = 1 / radius, radius * radius + 1  # r² of a touching place at height 0
    up = point[0] * scale, point[1] * scale, point[2] * scale
    return up, (low * low - level_r2) * scale / 2, (high * high - level_r2) * scale / 2


@kernel
def _pack(
    positions: Any, old: int, parents: Any, inner: float, outer: float, box: Box,
    layout: Any, grid_arrays: Any, queue_arrays: Any, scratch: Any, visit_array: Any,
) -> int:  # fmt: skip
    """Visit each cell, old or newborn, and queue the pockets whose youngest parent it is. Returns the number born."""
    cells, buckets = pointer(positions), len(queue_arrays[0])
    grid = Grid(
        layout[0],
        layout[1],
        layout[2],
        pointer(grid_arrays[0]),
        pointer(grid_arrays[1]),
        pointer(grid_arrays[2]),
        pointer(grid_arrays[3]),
    )
    inner2, outer2 = inner * inner, outer * outer
    heads, places, links, ready_entries = queue_arrays
    queue = Queue(
        inner2,
        (buckets - 1) / (outer2 - inner2),
        pointer(heads),
        pointer(places),
        pointer(links),
        pointer(ready_entries),
    )
    offsets, trials = pointer(scratch[0]), pointer(scratch[1])
    near, rows, codes, survivors = (
        pointer(scratch[2][0]),
        pointer(scratch[2][1]),
        pointer(scratch[2][2]),
        pointer(scratch[2][3]),
    )
    last_block, all_runs = len(grid_arrays[3]) - 1, len(ready_entries) // RUN

    reserve_blocks(grid, len(grid_arrays[0]), cells, old)
    for cell in range(old):
        if grid.filled[0] >= last_block or not insert(grid, cell, centre(cells, cell)):
            return _OVER_CAPACITY

    # The order of the old cells does not matter, so they are visited block by block, for the cache.
    frontier, visits = 0, pointer(visit_array)
    unvisited = list_by_place(grid, visits)
    born, bucket, ready, runs, entry = 0, 0, 0, 1, 0
    is_ordered, level = inner >= _ORDERED_FROM, inner  # `level` is the greatest radius so far
    while True:
        if unvisited:
            unvisited -= 1
            cell = visits[unvisited]
            point = centre(cells, cell)
        else:
            if queue.heads[bucket] != NONE:
                ready = drain_bucket(queue, bucket, ready, grid)
                prefetch_run(queue, queue.heads[min(bucket + 1, buckets - 1)])
                if ready:
                    bring_first_to_end(queue, ready)
            if ready == 0:
                bucket += 1
                if bucket == buckets:
                    return born
                continue
            ready -= 1
            cell, entry = old + born, queue.ready[ready]
            point = place_of(queue, entry)
        radius = math.sqrt(dot(point, point))
        level = max(level, radius)
        while is_ordered and frontier < cell and _is_below(cells, frontier, level - 1 - 2 * _DIP):
            frontier += 1

        partners, count = gather(grid, cells, point, (frontier, cell), rows, near, offsets)
        if count > MAX_NEIGHBOURS:  # only if the old cells overlap
            return _OVER_CAPACITY
        if ready:
            bring_first_to_end(queue, ready)
            prefetch_neighbours(grid, place_of(queue, queue.ready[ready - 1]))
        touching = measure(offsets, count, 1 + ROUNDING)
        if cell >= old:
            if touching != 3 and _overlaps(cells, point, near, count):  # three are its parents
                continue
            if cell == len(positions) or grid.filled[0] == last_block or not insert(grid, cell, point):
                return _OVER_CAPACITY
            for axis in range(3):
                cells[3 * cell + axis] = point[axis]
                parents[born, axis] = queue.links[4 * entry + axis]
            born += 1

        lowest = level - _DIP if is_ordered else 0.0
        slab = _slab(point, radius, lowest, outer)
        for index in range(screen(offsets, partners, slab, trials, rows, codes, survivors)):
            found, its_parents = _exact_pocket(cells, cell, near, survivors[index])
            r2 = dot(found, found)
            # The screen lets some lower pockets through, and the cells that cover those may have been left out.
            if lowest * lowest <= r2 < outer2 and inside(box, found):
                if runs == all_runs:
                    return _OVER_CAPACITY
                runs = push(queue, bucket, runs, r2, found, its_parents)
