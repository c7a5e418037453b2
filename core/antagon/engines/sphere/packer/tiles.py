"""Packs a shell in boxes that fit the processor's cache, in parallel, with the sequential algorithm's result.

Each tile is packed alone, with a halo around it. Cells at the halo's edge lack neighbours and come out wrong, but the
error seldom travels far. A pocket's fate depends only on the earlier cells within 1 of it. So if every tile agrees
with the joined result up to 1 beyond its own border, there can be no first cell that departs from the sequential
packing. Tiles that disagree are packed again with a wider halo, which at worst is the whole shell.
"""

import itertools
import math
import threading
from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.simd import pointer
from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.patch import Box, Patch, inside, pack_patch
from antagon.engines.sphere.packer.pocket import centre

HALO = 6.0
"""With 5, about one tile in ten has to be packed again."""

_REACH = 1.001
_FEW_BOXES = 8
_STRIDE = 8
_CHUNK = 1 << 13
"""Cells whose temporary arrays stay in the processor's cache."""

# Slices along each axis. Smaller tiles miss the cache less often, but spend more on their halos.
_SLICES_BELOW_RADIUS = (
    (16, (1, 1, 1)),
    (35, (2, 1, 1)),
    (50, (2, 2, 1)),
    (130, (2, 2, 2)),
    (220, (3, 3, 3)),
    (340, (4, 4, 4)),
    (math.inf, (5, 5, 5)),
)


@dataclass(frozen=True)
class _Tile:
    """What one tile found within reach of its box, in order of birth."""

    box: Box
    positions: NDArray[np.float64]
    own: NDArray[np.intp]
    """Those of them that lie in the box."""
    levels: NDArray[np.complex128]
    """The greatest (r², x) so far. As complex numbers they sort in the order of the queue."""
    delays: NDArray[np.intp]
    """Births since the cell that set its level: 0 unless a cell lies nearer the origin than an older one."""
    parents: NDArray[np.int32]
    """Of its own cells, in the patch's numbering."""
    old: NDArray[np.intp]
    """The rim's number for each of the patch's old cells."""
    reached: NDArray[np.intp]
    """The patch's number for each of `positions`."""


def squared_radii(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """With exactly the rounding by which pockets are ordered."""
    x, y, z = positions.T
    squares: NDArray[np.float64] = x * x + y * y + z * z
    return squares


def first_reaching(positions: NDArray[np.float64], radius: float) -> int:
    """The number of cells before the first that is not inside `radius`."""
    for start in range(0, len(positions), _CHUNK):
        within = squared_radii(positions[start : start + _CHUNK]) < radius * radius
        if not within.all():
            return start + int(within.argmin())
    return len(positions)


def tile_boxes(radius: float) -> list[Box]:
    """Boxes that divide the shell just inside `radius`. The choice affects the speed alone."""
    slices = next(slices for limit, slices in _SLICES_BELOW_RADIUS if radius < limit)
    cuts = [[-math.inf, *(radius * (2 * i / n - 1) for i in range(1, n)), math.inf] for n in slices]
    spans = itertools.product(*(itertools.pairwise(edges) for edges in cuts))
    boxes = [((x[0], y[0], z[0]), (x[1], y[1], z[1])) for x, y, z in spans]
    return [
        box
        for box in boxes
        if math.hypot(*np.clip(0, *box)) < radius + 1 and math.hypot(*np.abs(box).max(axis=0)) > radius - HALO
    ]


def pack_tiled(
    old: NDArray[np.float64],
    inner: float,
    outer: float,
    boxes: list[Box],
    pool: KernelPool,
    check_cancelled: Callable[[], None],
    halo: float = HALO,
) -> Patch:
    """What `pack_patch` gives for all of space."""
    caller = threading.get_ident()

    def pack(index: int) -> _Tile:
        if threading.get_ident() == caller:
            check_cancelled()
        return _pack_tile(old, old_cells[index], inner, outer, boxes[index], halo)

    if len(boxes) == 1:
        return pack_patch(old, inner, outer, boxes[0])
    tiles: dict[int, _Tile] = {}
    doubtful = list(range(len(boxes)))
    while halo < 4 * outer:
        found = _cells_in_each(old, [_widened(boxes[index], halo + _REACH) for index in doubtful], pool)
        old_cells = dict(zip(doubtful, found, strict=True))
        tiles.update(zip(doubtful, pool.map(pack, doubtful), strict=True))
        joined, doubtful = _join(list(tiles.values()), len(old), pool)
        if not doubtful:
            return joined
        halo *= 2
    return pack_patch(old, inner, outer, tile_boxes(0)[0])


def _pack_tile(
    old: NDArray[np.float64], old_cells: NDArray[np.intp], inner: float, outer: float, box: Box, halo: float
) -> _Tile:
    patch = pack_patch(old.take(old_cells, axis=0), inner, outer, _widened(box, halo))
    keys = squared_radii(patch.positions) + 1j * patch.positions[:, 0]
    levels = np.maximum.accumulate(keys)
    births = np.arange(len(keys))
    delays = births - np.maximum.accumulate(np.where(keys == levels, births, 0))
    near = _cells_in(patch.positions, _widened(box, _REACH))
    positions = patch.positions.take(near, axis=0)
    own = _cells_in(positions, box)
    parents = patch.parents.take(near[own], axis=0)
    return _Tile(box, positions, own, levels[near], delays[near], parents, old_cells, near + len(old_cells))


def _join(tiles: list[_Tile], old_count: int, pool: KernelPool) -> tuple[Patch, list[int]]:
    """All tiles' own cells in order of birth, and the tiles that disagree with that."""
    levels = np.sort(np.concatenate([tile.levels[tile.own] for tile in tiles]), kind="stable")
    positions, parents = np.full((len(levels), 3), np.nan), np.empty((len(levels), 3), np.int32)

    def place(tile: _Tile) -> NDArray[np.intp]:
        births: NDArray[np.intp] = np.minimum(_ranks(levels, tile.levels) + tile.delays, len(levels) - 1)
        numbers = np.empty(tile.reached.max(initial=len(tile.old)) + 1, np.int32)
        numbers[: len(tile.old)] = tile.old
        numbers[tile.reached] = births + old_count
        _scatter(positions, births[tile.own], tile.positions.take(tile.own, axis=0))
        _scatter(parents, births[tile.own], numbers.take(tile.parents))
        return births

    births = pool.map(place, tiles)
    nearby = _cells_in_each(positions, [_widened(tile.box, _REACH) for tile in tiles], pool)

    def agrees(index: int) -> bool:
        tile, near = tiles[index], nearby[index]
        same_cells = np.array_equal(positions.take(near, axis=0), tile.positions)
        return same_cells and np.array_equal(near, births[index])

    verdicts = pool.map(agrees, range(len(tiles)))
    return Patch(positions, parents), [index for index, verdict in enumerate(verdicts) if not verdict]


def _ranks(levels: NDArray[np.complex128], keys: NDArray[np.complex128]) -> NDArray[np.intp]:
    """`np.searchsorted` for ascending keys. It reads the levels in order, where bisection would miss the cache."""
    ranks = np.empty(len(keys), np.intp)
    _walk(levels, keys, ranks)
    return ranks


@kernel
def _walk(levels: Any, keys: Any, ranks: Any) -> None:
    rank = 0
    for index in range(len(keys)):
        key = keys[index]
        while rank + _STRIDE < len(levels) and levels[rank + _STRIDE].real < key.real:
            rank += _STRIDE
        while rank < len(levels):
            level = levels[rank]
            if level.real > key.real or (level.real == key.real and level.imag >= key.imag):
                break
            rank += 1
        ranks[index] = rank


def _scatter(target: NDArray[Any], rows: NDArray[np.intp], values: NDArray[Any]) -> None:
    """`target[rows] = values`, several times faster."""
    row = np.dtype((np.void, 3 * target.itemsize))
    target.view(row).put(rows, values.view(row))


def _widened(box: Box, margin: float) -> Box:
    low, high = box
    return (low[0] - margin, low[1] - margin, low[2] - margin), (high[0] + margin, high[1] + margin, high[2] + margin)


def _cells_in_each(positions: NDArray[np.float64], boxes: list[Box], pool: KernelPool) -> list[NDArray[np.intp]]:
    """`_cells_in` for each box. Boxes with the same span in x share one pass over all the cells."""

    def search_slab(span: tuple[float, float]) -> dict[Box, NDArray[np.intp]]:
        slab = _cells_in(positions, ((span[0], -math.inf, -math.inf), (span[1], math.inf, math.inf)))
        places = positions.take(slab, axis=0)
        return {box: slab.take(_cells_in(places, box)) for box in boxes if (box[0][0], box[1][0]) == span}

    if len(boxes) <= _FEW_BOXES:
        return pool.map(lambda box: _cells_in(positions, box), boxes)
    found = ChainMap(*pool.map(search_slab, list({(low[0], high[0]) for low, high in boxes})))
    return [found[box] for box in boxes]


def _cells_in(positions: NDArray[np.float64], box: Box) -> NDArray[np.intp]:
    found = np.empty(len(positions), np.intp)
    return found[: _select(positions, box, found)].copy()


@kernel
def _select(positions: Any, box: Box, found: Any) -> int:
    cells, numbers, count = pointer(positions), pointer(found), 0
    for cell in range(len(positions)):
        numbers[count] = cell
        count += inside(box, centre(cells, cell))
    return count
