"""A priority queue of the pockets that wait to be filled, nearest the origin first.

Five in six are covered before their turn. So they wait unsorted in buckets of r², and only those that are still open
when their bucket is reached become `ready` and are compared. A bucket is a linked list that takes its entries in runs
of neighbouring addresses, so that reading it seldom misses the cache.
"""

from typing import Any, NamedTuple

from antagon.engines.runtime.compiler import step
from antagon.engines.runtime.simd import prefetch
from antagon.engines.sphere.packer.grid import Grid, covered_in_own_bin, surely_covered
from antagon.engines.sphere.packer.pocket import Point

NONE = 0
"""The first run is never used, so that zeroed memory is an empty queue."""

RUN = 16


class Queue(NamedTuple):
    start: float
    """The r² at which bucket 0 begins."""
    buckets_per_r2: float
    heads: Any
    """The newest entry of each bucket."""
    places: Any
    """r², x, y and z of each entry."""
    links: Any
    """The three parents of each entry, ascending, and the entry before it in its bucket."""
    ready: Any


@step
def place_of(queue: Queue, entry: int) -> Point:
    return queue.places[4 * entry + 1], queue.places[4 * entry + 2], queue.places[4 * entry + 3]


@step
def push(queue: Queue, current: int, runs: int, r2: float, point: Point, parents: tuple[int, int, int]) -> int:
    """Queue a pocket, in the `current` bucket if its own has already been passed. Returns the runs now in use."""
    bucket = max(int((r2 - queue.start) * queue.buckets_per_r2), current)
    head = queue.heads[bucket]
    needs_run = (head == NONE) | (head & (RUN - 1) == RUN - 1)
    entry: int = runs * RUN if needs_run else head + 1
    queue.places[4 * entry] = r2
    for axis in range(3):
        queue.places[4 * entry + 1 + axis] = point[axis]
        queue.links[4 * entry + axis] = parents[axis]
    queue.links[4 * entry + 3] = head
    queue.heads[bucket] = entry
    return runs + 1 if needs_run else runs


@step
def prefetch_run(queue: Queue, entry: int) -> None:
    """Start to fetch the run that holds this entry."""
    first = 4 * (entry & -RUN)
    for line in range(RUN // 2):
        prefetch(queue.places, first + 8 * line)
    for line in range(RUN // 4):
        prefetch(queue.links, first + 16 * line)


@step
def drain_bucket(queue: Queue, bucket: int, ready: int, grid: Grid) -> int:
    """Empty a bucket, and add its open pockets to the `ready` ones. Returns their new number."""
    head = queue.heads[bucket]
    queue.heads[bucket] = NONE
    end = ready
    while head != NONE:
        first = head & -RUN
        earlier = queue.links[4 * first + 3]
        prefetch_run(queue, earlier)
        for entry in range(first, head + 1):
            queue.ready[end] = entry
            end += not covered_in_own_bin(grid, place_of(queue, entry))
        head = earlier
    for index in range(ready, end):
        entry = queue.ready[ready] = queue.ready[index]
        ready += not surely_covered(grid, place_of(queue, entry))
    return ready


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
def bring_first_to_end(queue: Queue, ready: int) -> None:
    """Make the first of the `ready` pockets the last in their list, from where it is taken."""
    best = 0
    for index in range(1, ready):
        if _precedes(queue, queue.ready[index], queue.ready[best]):
            best = index
    queue.ready[best], queue.ready[ready - 1] = queue.ready[ready - 1], queue.ready[best]
