"""Which pairs of a cell's neighbours might form a free pocket with it? Errs only toward yes.

Everything is in float32, relative to the cell. `offsets` holds the rows x, y, z and d² of the neighbours.
"""

from typing import Any

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import FLOAT_LANES as LANES
from antagon.engines.runtime.simd import below, bit_count, broadcast_float, load, lowest_bit, magnitude_root, store
from antagon.engines.sphere.packer.pocket import Point, cross, dot

ROW = 128
"""More cells than fit within distance 2 of another, with room for the grid's spill and for padding."""
MAX_NEIGHBOURS = ROW - 2 * LANES
MAX_PAIRS = ROW * ROW // 2

_BATCH = 6 * LANES
TRIALS_SIZE = _BATCH * ROW * ROW // LANES // 2

_NEARLY_FLAT = 1e-3
_SLACK = 0.02
"""In d². Where a pocket nearly lies in its parents' plane, a square root makes errors of 1e-6 into 1e-3."""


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
def _try_pairs(offsets: Any, one: int, others: int, trials: Any, start: int) -> Any:
    """Store both pockets of neighbour `one` with each of 16 others. Returns the lanes in which they exist."""
    a = broadcast_float(offsets[one]), broadcast_float(offsets[ROW + one]), broadcast_float(offsets[2 * ROW + one])
    b = _load_offsets(offsets, others)
    aa, bb, ab = broadcast_float(offsets[3 * ROW + one]), load(offsets, 3 * ROW + others), dot(a, b)
    area = aa * bb - ab * ab
    lift2 = broadcast_float(4.0) * area - aa * bb * (aa + bb - ab - ab)
    scale = broadcast_float(0.5) / area
    along_a, along_b, lift = bb * (aa - ab) * scale, aa * (bb - ab) * scale, magnitude_root(lift2) * scale
    normal = cross(a, b)
    for axis in range(3):
        foot = along_a * a[axis] + along_b * b[axis]
        store(trials, start + axis * LANES, foot + lift * normal[axis])
        store(trials, start + (3 + axis) * LANES, foot - lift * normal[axis])
    return below(broadcast_float(-_NEARLY_FLAT), lift2)


@step
def _blockers(offsets: Any, start: int) -> Any:
    """A point p at distance 1 from the cell is inside the neighbour at n when p·n > n·n / 2."""
    return _load_offsets(offsets, start), (load(offsets, 3 * ROW + start) + broadcast_float(_SLACK)) * broadcast_float(
        0.5
    )


@step
def _try_all_pairs(offsets: Any, partners: int, trials: Any, masks: Any, codes: Any) -> int:
    """Fill `trials` with batches of 16 pairs, and each word of `masks` with four batches' lanes. Returns the words."""
    batch = mask = 0
    for others in range(0, partners - 1, LANES):
        for one in range(others + 1, partners):
            lanes = _try_pairs(offsets, one, others, trials, batch * _BATCH) & ((1 << min(one - others, LANES)) - 1)
            mask = (mask if batch & 3 else 0) | lanes << (batch & 3) * LANES
            masks[batch >> 2], codes[batch] = mask, one * ROW + others
            batch += 1
    return (batch + 3) >> 2


@step
def screen(offsets: Any, partners: int, trials: Any, masks: Any, codes: Any, survivors: Any) -> int:
    """Pair up the first `partners` neighbours, and test their pockets against the first 32.

    Each survivor is written as (one × ROW + other) × 2 + flipped, where the pocket lies on the side of one × other
    unless flipped. Returns their number.
    """
    words = _try_all_pairs(offsets, partners, trials, masks, codes)
    (first, first_limit), (second, second_limit) = _blockers(offsets, 0), _blockers(offsets, LANES)
    kept = 0
    for word in range(words):
        mask = masks[word]
        while mask:
            bit = lowest_bit(mask)
            mask &= mask - 1
            batch, lane = 4 * word + (bit >> 4), bit & 15
            code = 2 * (codes[batch] + lane)
            for flipped in range(2):
                trial = batch * _BATCH + flipped * 3 * LANES + lane
                point = (
                    broadcast_float(trials[trial]),
                    broadcast_float(trials[trial + LANES]),
                    broadcast_float(trials[trial + 2 * LANES]),
                )
                survivors[kept] = code + flipped
                kept += below(first_limit, dot(point, first)) | below(second_limit, dot(point, second)) == 0
    return kept
