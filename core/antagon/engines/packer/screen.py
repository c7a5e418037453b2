"""Which pairs of a cell's neighbours might form a free pocket with it? Errs only toward yes.

Everything is in float32, relative to the cell. `offsets` holds the rows x, y, z and d² of the neighbours.
"""

from typing import Any

from antagon.engines.compiler import step
from antagon.engines.packer.lanes import LANES, below, load, lowest_bit, magnitude_root, spread, store
from antagon.engines.packer.pocket import Point, cross, dot

ROW = 128
"""More cells than fit within distance 2 of another, with a vector's padding."""
MAX_PAIRS = ROW * ROW // 2

_TRIAL = 6 * LANES
TRIALS_SIZE = _TRIAL * ROW * ROW // LANES

_NEARLY_FLAT = 1e-3
_SLACK = 0.02
"""In d². Where a pocket nearly lies in its parents' plane, a square root makes errors of 1e-6 into 1e-3."""


@step
def set_offset(offsets: Any, index: int, offset: Point) -> None:
    offsets[index], offsets[ROW + index], offsets[2 * ROW + index] = offset
    offsets[3 * ROW + index] = dot(offset, offset)


@step
def _load_offsets(offsets: Any, start: int) -> Any:
    return load(offsets, start), load(offsets, ROW + start), load(offsets, 2 * ROW + start)


@step
def _try_pairs(offsets: Any, one: int, others: int, trials: Any, start: int) -> Any:
    """Store both pockets of neighbour `one` with each of 16 others. Returns the lanes in which they exist."""
    a = spread(offsets[one]), spread(offsets[ROW + one]), spread(offsets[2 * ROW + one])
    b = _load_offsets(offsets, others)
    aa, bb, ab = spread(offsets[3 * ROW + one]), load(offsets, 3 * ROW + others), dot(a, b)
    area = aa * bb - ab * ab
    lift2 = spread(4.0) * area - aa * bb * (aa + bb - ab - ab)
    scale = spread(0.5) / area
    along_a, along_b, lift = bb * (aa - ab) * scale, aa * (bb - ab) * scale, magnitude_root(lift2) * scale
    normal = cross(a, b)
    for axis in range(3):
        foot = along_a * a[axis] + along_b * b[axis]
        store(trials, start + axis * LANES, foot + lift * normal[axis])
        store(trials, start + (3 + axis) * LANES, foot - lift * normal[axis])
    return below(spread(-_NEARLY_FLAT), lift2)


@step
def _covered(offsets: Any, start: int, trials: Any, trial: int) -> Any:
    """A point p at distance 1 from the cell is inside the neighbour at n when 2 p·n > n·n."""
    point = spread(trials[trial]), spread(trials[trial + LANES]), spread(trials[trial + 2 * LANES])
    limit = (load(offsets, 3 * ROW + start) + spread(_SLACK)) * spread(0.5)
    return below(limit, dot(point, _load_offsets(offsets, start)))


@step
def screen(offsets: Any, parents: int, count: int, trials: Any, rows: Any, survivors: Any) -> int:
    """Pair up the first `parents` of `count` neighbours, and test their pockets against all.

    Each survivor is written as (one × ROW + other) × 2 + flipped, where the pocket lies on the side of one × other
    unless flipped. Returns their number.
    """
    for index in range(2 * LANES):  # padding that covers nothing
        offsets[3 * ROW + count + index] = 1e9
    pairs = start = 0
    for one in range(1, parents):
        for others in range(0, one, LANES):
            lanes = _try_pairs(offsets, one, others, trials, start) & ((1 << min(one - others, LANES)) - 1)
            while lanes:
                lane = lowest_bit(lanes)
                lanes &= lanes - 1
                rows[2 * pairs], rows[2 * pairs + 1] = start + lane, one * ROW + others + lane
                pairs += 1
            start += _TRIAL
    kept = 0
    for pair in range(pairs):
        for flipped in range(2):
            trial = rows[2 * pair] + flipped * 3 * LANES
            covered = _covered(offsets, 0, trials, trial) | _covered(offsets, LANES, trials, trial)
            survivors[kept] = 2 * rows[2 * pair + 1] + flipped
            kept += covered == 0  # past 32 neighbours a few more survive, which is harmless
    return kept
