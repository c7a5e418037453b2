"""The pockets that wait to be filled, nearest the origin first: linked lists in narrow buckets of r²."""

from typing import Any, NamedTuple

from antagon.engines.compiler import step
from antagon.engines.packer.pocket import Point

NONE = 0
"""Pockets are numbered from 1, so that zeroed memory is an empty queue."""


class Queue(NamedTuple):
    start: float
    """The r² at which bucket 0 begins."""
    buckets_per_r2: float
    heads: Any
    places: Any
    """r², x, y and z of each pocket."""
    links: Any
    """The three parents of each pocket, ascending, and the next pocket in its bucket."""


@step
def push(queue: Queue, current: int, entry: int, r2: float, point: Point, parents: tuple[int, int, int]) -> None:
    """A pocket that lies before the `current` bucket, a dip, goes into that one."""
    bucket = max(int((r2 - queue.start) * queue.buckets_per_r2), current)
    queue.places[4 * entry] = r2
    for axis in range(3):
        queue.places[4 * entry + 1 + axis] = point[axis]
        queue.links[4 * entry + axis] = parents[axis]
    queue.links[4 * entry + 3] = queue.heads[bucket]
    queue.heads[bucket] = entry


@step
def _precedes(queue: Queue, a: int, b: int) -> Any:
    """The one tie-break: by r², then x, y and z, then the parents from the oldest on."""
    for field in range(4):
        if queue.places[4 * a + field] != queue.places[4 * b + field]:
            return queue.places[4 * a + field] < queue.places[4 * b + field]
    for field in range(3):
        if queue.links[4 * a + field] != queue.links[4 * b + field]:
            return queue.links[4 * a + field] < queue.links[4 * b + field]
    return False


@step
def pop(queue: Queue, bucket: int) -> Any:
    """Remove and return the first pocket of a bucket that has one."""
    best = previous = queue.heads[bucket]
    before_best = NONE
    entry = queue.links[4 * best + 3]
    while entry != NONE:
        if _precedes(queue, entry, best):
            best, before_best = entry, previous
        previous, entry = entry, queue.links[4 * entry + 3]
    if before_best == NONE:
        queue.heads[bucket] = queue.links[4 * best + 3]
    else:
        queue.links[4 * before_best + 3] = queue.links[4 * best + 3]
    return best
