"""Which pairs of a cell's neighbours might form a free pocket with it? Errs only toward yes.

Everything is in float32, relative to the cell. `offsets` holds the rows x, y, z and d² of the neighbours.
"""

from typing import Any

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import FLOAT_LANES as LANES
from antagon.engines.runtime.simd import (
    below,
    bit_count,
    broadcast_float,
    load,
    lowest_bit,
    magnitude_root,
    store,
    without_lowest_bit,
)
from antagon.engines.sphere.packer.pocket import Point, cross, dot

Slab = tuple[Point, float, float]
"""A direction, and the least and the greatest height along it at which a pocket is wanted."""

ROW = 128
"""More cells than fit within distance 2 of another, with room for the grid's spill and for padding."""
MAX_NEIGHBOURS = ROW - 2 * LANES
MAX_PAIRS = ROW * ROW // 2

_RING = 4 * ROW
"""Where `offsets` has its rows again, with the partners twice over, so that any rotation of them is one load."""
OFFSETS_SIZE = _RING + 8 * ROW
_BATCH = 6 * LANES
TRIALS_SIZE = _BATCH * MAX_PAIRS // LANES

_NEARLY_FLAT = 1e-3
_SLACK = 0.02
"""In d². Where a pocket nearly lies in its parents' plane, a square root makes errors of 1e-6 into 1e-3."""
_HEIGHT_SLACK = 0.01
"""For the same errors, in a pocket's height."""


@step
def set_offset(offsets: Any, index: int, offset: Point) -> None:
    offsets[index], offsets[ROW + index], offsets[2 * ROW + index] = offset


@step
def measure(offsets: Any, count: int, distance2: float) -> int:
    """Fill in the row of d², and pad it. Returns the number of neighbours for which it is below `distance2`."""
    close = 0
    for start in range(0, count, LANES):
        offset = _load_offsets(offsets, start)
        store(offsets, 3 * ROW + start, dot(offset, offset))
        close += bit_count(
            below(dot(offset, offset), broadcast_float(distance2)) & ((1 << min(count - start, LANES)) - 1)
        )
    for padding in (count, count + LANES):
        store(offsets, 3 * ROW + padding, broadcast_float(1e9))
    return close


@step
def _load_offsets(offsets: Any, start: int) -> Any:
    return load(offsets, start), load(offsets, ROW + start), load(offsets, 2 * ROW + start)


@step
def _load_ring(offsets: Any, start: int) -> Any:
    x, y, z = _RING + start, _RING + 2 * ROW + start, _RING + 4 * ROW + start
    return (load(offsets, x), load(offsets, y), load(offsets, z)), load(offsets, _RING + 6 * ROW + start)


@step
def _outside(slab: Slab | None, point: Any) -> int:
    if slab is None:
        return 0
    up, lowest, highest = slab
    height = dot(point, (broadcast_float(up[0]), broadcast_float(up[1]), broadcast_float(up[2])))
    low, high = broadcast_float(lowest - _HEIGHT_SLACK), broadcast_float(highest + _HEIGHT_SLACK)
    return int(below(height, low) | below(high, height))


@step
def _along(foot: Any, lift: Any, normal: Any) -> Any:
    return foot[0] + lift * normal[0], foot[1] + lift * normal[1], foot[2] + lift * normal[2]


@step
def _try_pairs(offsets: Any, first: int, apart: int, slab: Slab | None, trials: Any, start: int) -> Any:
    """Store both pockets of 16 partners, each with the one that is `apart` further round the ring.

    Returns a bit for each pocket that exists and may lie in the slab.
    """
    (a, aa), (b, bb) = _load_ring(offsets, first), _load_ring(offsets, first + apart)
    ab = dot(a, b)
    area = aa * bb - ab * ab
    lift2 = broadcast_float(4.0) * area - aa * bb * (aa + bb - ab - ab)
    exists = below(broadcast_float(-_NEARLY_FLAT), lift2)
    scale = broadcast_float(0.5) / area
    along_a, along_b, lift = bb * (aa - ab) * scale, aa * (bb - ab) * scale, magnitude_root(lift2) * scale
    foot, normal = _along((along_a * a[0], along_a * a[1], along_a * a[2]), along_b, b), cross(a, b)
    point, flipped = _along(foot, lift, normal), _along(foot, broadcast_float(0.0) - lift, normal)
    for axis in range(3):
        store(trials, start + 2 * axis * LANES, point[axis])
        store(trials, start + (2 * axis + 1) * LANES, flipped[axis])
    return (exists & ~_outside(slab, point)) | (exists & ~_outside(slab, flipped)) << LANES


@step
def _blockers(offsets: Any, start: int) -> Any:
    """A point p at distance 1 from the cell is inside the neighbour at n when p·n > n·n / 2."""
    limits = (load(offsets, 3 * ROW + start) + broadcast_float(_SLACK)) * broadcast_float(0.5)
    return _load_offsets(offsets, start), limits


@step
def _try_all_pairs(offsets: Any, partners: int, slab: Slab | None, trials: Any, masks: Any, codes: Any) -> int:
    """Fill `trials` with batches of 16 pairs, and each word of `masks` with two batches' bits. Returns the words."""
    for copy in (0, partners):
        for first in range(0, partners, LANES):
            for row in range(4):
                store(offsets, _RING + 2 * row * ROW + copy + first, load(offsets, row * ROW + first))
    batch = mask = 0
    for apart in range(1, partners // 2 + 1):
        pairs = apart if 2 * apart == partners else partners  # halfway round, the other half would repeat them
        for first in range(0, pairs, LANES):
            lanes = (1 << min(pairs - first, LANES)) - 1
            found = _try_pairs(offsets, first, apart, slab, trials, batch * _BATCH) & (lanes | lanes << LANES)
            mask = mask | found << 2 * LANES if batch & 1 else found
            masks[batch >> 1], codes[batch] = mask, first * ROW + apart
            batch += 1
    return (batch + 1) >> 1


@step
def screen(offsets: Any, partners: int, slab: Slab | None, trials: Any, masks: Any, codes: Any, survivors: Any) -> int:
    """Pair up the first `partners` neighbours, and test their pockets against the first 32 (16, given a slab).

    Each survivor is written as (one × ROW + other) × 2 + flipped, where the pocket lies on the side of one × other
    unless flipped. Returns their number.
    """
    words = _try_all_pairs(offsets, partners, slab, trials, masks, codes)
    (first, first_limit), (second, second_limit) = _blockers(offsets, 0), _blockers(offsets, LANES)
    kept = 0
    for word in range(words):
        mask = masks[word]
        while mask:
            bit = lowest_bit(mask)
            mask = without_lowest_bit(mask)
            trial = (2 * word + (bit >> 5)) * _BATCH + (bit & 31)
            point = (
                broadcast_float(trials[trial]),
                broadcast_float(trials[trial + 2 * LANES]),
                broadcast_float(trials[trial + 4 * LANES]),
            )
            survivors[kept] = 64 * word + bit
            blocked = below(first_limit, dot(point, first))
            if slab is None:
                blocked |= below(second_limit, dot(point, second))
            kept += blocked == 0
    for index in range(kept):
        code, lane = codes[survivors[index] >> 5], survivors[index] & 15
        one, other = code // ROW + lane, code // ROW + lane + code % ROW
        survivors[index] = 2 * (one * ROW + other - partners * (other >= partners)) + (survivors[index] >> 4 & 1)
    return kept
