"""Bennett's algorithm itself, on the part of a shell that lies in a box: fill the pocket nearest the origin, repeat."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.compiler import kernel, step
from antagon.engines.packer.grid import BIN, BLOCK, FAR, SPILL, Grid, gather, insert
from antagon.engines.packer.lanes import LANES, at
from antagon.engines.packer.pocket import TOUCHING, Point, centre, dot, minus, pocket
from antagon.engines.packer.queue import RUN, Queue, place_of, pop, push, sift
from antagon.engines.packer.screen import MAX_PAIRS, ROW, TRIALS_SIZE, screen, set_offset

Box = tuple[Point, Point]
"""The lowest corner, which belongs to it, and the highest, which does not."""

_OUT_OF_ROOM = -1
_POCKETS_PER_CELL = 8
_CELLS_PER_BUCKET = 10


class Patch(NamedTuple):
    """Cells in order of birth. They are numbered on from the old cells that they were packed on."""

    positions: NDArray[np.float64]
    parents: NDArray[np.int32]


def pack_patch(old: NDArray[np.float64], inner: float, outer: float, box: Box) -> Patch:
    """Pack from radius `inner` to `outer` inside `box`. `old` are the rim's cells in it, in order of birth."""
    # A diameter adds 0.4 cells for each one of the rim, except near the seed. Unused room would cost page faults.
    room = int(0.6 * len(old)) + 256
    while (patch := _pack_with_room(old, inner, outer, box, room)) is None:
        room *= 2
        if room > 64 * (len(old) + 256):
            raise ValueError("The cells to pack on are not the rim of a packing.")
    return patch


def _pack_with_room(old: NDArray[np.float64], inner: float, outer: float, box: Box, room: int) -> Patch | None:
    positions = np.empty((len(old) + room, 3))
    positions[: len(old)] = old
    parents = np.empty((room, 3), np.int32)

    corner = np.maximum(box[0], -outer) - 2 * BIN
    bins = (np.maximum(np.minimum(box[1], outer) - corner, 0) / BIN).astype(int) + 3
    blocks = room // 2
    grid = (
        np.zeros(math.prod(bins), np.int32),
        _aligned(blocks * BLOCK, FAR),
        _aligned(blocks * LANES, 0).view(np.int32),
        np.zeros(blocks, np.int32),
    )
    pockets = _POCKETS_PER_CELL * room
    queue = (
        np.zeros(room // _CELLS_PER_BUCKET, np.int32),
        np.empty(4 * pockets),
        np.empty(4 * pockets, np.int32),
        np.empty(pockets, np.int32),
    )
    scratch = _aligned(5 * ROW, 0), _aligned(TRIALS_SIZE, 0), np.empty((4, 2 * MAX_PAIRS), np.int64)
    layout = tuple(corner.tolist()), int(bins[1] * bins[2]), int(bins[2])
    born = _pack(positions, len(old), parents, inner, outer, box, layout, grid, queue, scratch)
    return None if born == _OUT_OF_ROOM else Patch(positions[len(old) : len(old) + born], parents[:born])


def _aligned(size: int, value: float) -> NDArray[np.float32]:
    """An array in which no vector straddles two cache lines."""
    spare = np.full(size + LANES, value, np.float32)
    return spare[-spare.ctypes.data // spare.itemsize % LANES :][:size]


@step
def inside(box: Box, point: Point) -> Any:
    low, high = box
    return (
        (low[0] <= point[0]) & (point[0] < high[0])
        & (low[1] <= point[1]) & (point[1] < high[1])
        & (low[2] <= point[2]) & (point[2] < high[2])
    )  # fmt: skip


@step
def _overlaps(cells: Any, point: Point, near: Any, count: int, offsets: Any) -> Any:
    """The exact test. It leaves the neighbours' offsets ready for screening."""
    overlap = False
    for index in range(count):
        offset = minus(centre(cells, near[index]), point)
        set_offset(offsets, index, offset)
        overlap |= dot(offset, offset) < TOUCHING
    return overlap


@step
def _move_to_front(near: Any, count: int, first: int, last: int) -> int:
    """Bring forward the neighbours numbered from `first` to before `last`. Returns how many those are."""
    front = 0
    for index in range(count):
        cell = near[index]
        near[index] = near[front]
        near[front] = cell
        front += (first <= cell) & (cell < last)
    return front


@step
def _exact_pocket(cells: Any, cell: int, near: Any, survivor: int) -> tuple[Point, tuple[int, int, int]]:
    one, other = near[(survivor >> 1) // ROW], near[(survivor >> 1) % ROW]
    side = 1.0 if (one < other) != (survivor & 1 == 1) else -1.0
    oldest, middle = min(one, other), max(one, other)
    return pocket(centre(cells, oldest), centre(cells, middle), centre(cells, cell), side), (oldest, middle, cell)


@step
def _first_reaching(cells: Any, count: int, radius: float) -> int:
    for cell in range(count):
        if radius <= 0 or dot(centre(cells, cell), centre(cells, cell)) >= radius * radius:
            return cell
    return count


@kernel
def _pack(
    positions: Any, old: int, parents: Any, inner: float, outer: float, box: Box,
    layout: Any, grid_arrays: Any, queue_arrays: Any, scratch: Any,
) -> int:  # fmt: skip
    """Visit each cell in order of birth and queue the pockets whose youngest parent it is. Returns the number born."""
    cells, buckets = at(positions), len(queue_arrays[0])
    grid = Grid(
        layout[0], layout[1], layout[2], at(grid_arrays[0]), at(grid_arrays[1]), at(grid_arrays[2]), at(grid_arrays[3])
    )
    inner2, outer2 = inner * inner, outer * outer
    heads, places, links, ready_entries = queue_arrays
    queue = Queue(inner2, (buckets - 1) / (outer2 - inner2), at(heads), at(places), at(links), at(ready_entries))
    offsets, trials = at(scratch[0]), at(scratch[1])
    near, rows, codes, survivors = at(scratch[2][0]), at(scratch[2][1]), at(scratch[2][2]), at(scratch[2][3])
    last_block, all_runs = len(grid_arrays[3]) - 1, len(ready_entries) // RUN

    grid.filled[0] = SPILL
    for cell in range(old):
        if grid.filled[0] == last_block or not insert(grid, cell, centre(cells, cell)):
            return _OUT_OF_ROOM

    # Every pocket inside `inner` is full, so only the old cells of the last diameter can still become parents
    # without a new cell's help.
    cell = frontier = _first_reaching(cells, old, inner - 1.001)
    bucket, ready, runs, entry = 0, 0, 1, 0
    while True:
        if cell < old:
            point = centre(cells, cell)
        else:
            ready = sift(queue, bucket, ready, grid)
            if ready == 0:
                bucket += 1
                if bucket == buckets:
                    return cell - old
                continue
            entry = pop(queue, ready)
            point = place_of(queue, entry)
            ready -= 1

        count = gather(grid, point, rows, near)
        if count > ROW - 2 * LANES:  # only if the old cells overlap
            return _OUT_OF_ROOM
        partners = _move_to_front(near, count, frontier, cell) if cell < old else count
        overlap = _overlaps(cells, point, near, count, offsets)
        if cell >= old:
            if overlap:
                continue
            if cell == len(positions) or grid.filled[0] == last_block or not insert(grid, cell, point):
                return _OUT_OF_ROOM
            for axis in range(3):
                cells[3 * cell + axis] = point[axis]
                parents[cell - old, axis] = queue.links[4 * entry + axis]

        for index in range(screen(offsets, partners, count, trials, rows, codes, survivors)):
            found, its_parents = _exact_pocket(cells, cell, near, survivors[index])
            r2 = dot(found, found)
            if r2 < outer2 and inside(box, found):
                if runs == all_runs:
                    return _OUT_OF_ROOM
                runs = push(queue, bucket, runs, r2, found, its_parents)
        cell += 1
