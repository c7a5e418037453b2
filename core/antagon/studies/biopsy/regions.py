"""Which cells a biopsy takes.

A region is the cells nearest to its centre, of those that are nearer to no other centre. So regions never overlap.
Each function gives indices into the flattened `Frame.cells`, with shape (regions, cells), the nearest first.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from antagon.errors import InputError
from antagon.model import lattice
from antagon.model.frame import Frame, LatticeFrame, RoughFrame, TumorFrame, frontier_indices, unknown_kind
from antagon.model.numerals import count_of

Points = NDArray[np.float64]

_CELLS_PER_BLOCK = 1 << 20
_FARTHEST_FROM_A_CELL = 1.5
"""In diameters. A point that is farther from every cell's centre lies outside the tumor."""


def surface_regions(frame: Frame, regions: int, cells: int) -> NDArray[np.int64]:
    """Patches of the frontier, round evenly spread points."""
    if isinstance(frame, LatticeFrame):
        return _patches(frame, _spread_on_torus(regions, box_of(frame)), cells)
    frontier = frontier_indices(frame)
    positions = positions_of(frame, frontier)
    return _nearest(frontier, positions, _exits(positions, centre_of(frame), _spread_on_sphere(regions)), cells)


def needle_regions(frame: Frame, regions: int, cells: int, ends: Points | None = None) -> NDArray[np.int64]:
    """At even steps between two `ends`, or else from a tumor's surface toward its centre, or across a monolayer."""
    if ends is not None:
        _check_points(frame, ends)
        return _patches(frame, np.linspace(ends[0], ends[1], regions), cells)
    if isinstance(frame, TumorFrame):
        centre, toward = centre_of(frame), np.array([frame.focus or (1.0, 0.0, 0.0)])
        entry = _exits(positions_of(frame, frontier_indices(frame)), centre, toward)[0]
        return _patches(frame, np.linspace(entry, centre, regions, endpoint=False), cells)
    shares = np.column_stack([(np.arange(regions) + 0.5) / regions, np.full(regions, 0.5)])
    return _patches(frame, shares * box_of(frame), cells)


def regions_at(frame: Frame, points: Points, cells: int) -> NDArray[np.int64]:
    _check_points(frame, points)
    return _patches(frame, points, cells)


def positions_of(frame: Frame, cells: NDArray[np.integer[Any]]) -> Points:
    """Of these cells alone, since all the positions of a large monolayer would fill the memory."""
    if not isinstance(frame, LatticeFrame):
        return np.asarray(frame.positions[cells], np.float64)
    rows, columns = np.divmod(cells, frame.cells.shape[1])
    row_starts = lattice.positions(1, len(frame.cells))[:, 0] + frame.origin
    return np.asarray(row_starts[rows] + np.multiply.outer(columns, (1, 0)))


def position_blocks(frame: Frame) -> Iterator[tuple[int, NDArray[np.floating[Any]]]]:
    """A tumor's positions in parts, each with its first cell's index, so that work on them needs little memory."""
    for start in range(0, len(frame.cells), _CELLS_PER_BLOCK):
        yield start, frame.positions[start : start + _CELLS_PER_BLOCK]


def box_of(frame: Frame) -> Points:
    """A monolayer's periods along x and y."""
    if not isinstance(frame, LatticeFrame):
        unknown_kind(frame)
    return np.array([frame.cells.shape[1], frame.cells.shape[0] * lattice.ROW_SPACING])


def centre_of(frame: Frame) -> Points:
    """Of a tumor."""
    return np.array(frame.centre) if isinstance(frame, RoughFrame) else np.zeros(3)


def _patches(frame: Frame, centres: Points, cells: int) -> NDArray[np.int64]:
    """Of all cells, however deep. The search reaches far enough for a patch that its neighbours squeeze."""
    if isinstance(frame, LatticeFrame):
        near = _near_in_monolayer(frame, centres, math.sqrt(cells) + cells / min(frame.cells.shape) + 2)
        return _nearest(near, positions_of(frame, near), centres, cells, box_of(frame))
    near = _near_in_tumor(frame, centres, 2 * math.cbrt(cells) + 2)
    return _nearest(near, positions_of(frame, near), centres, cells)


def _nearest(
    candidates: NDArray[np.integer[Any]], positions: Points, centres: Points, cells: int, box: Points | None = None
) -> NDArray[np.int64]:
    distances, owners = KDTree(centres if box is None else centres % box, boxsize=box).query(positions)
    room = np.bincount(owners, minlength=len(centres))
    if room.min() < cells:
        raise InputError(
            f"Region {room.argmin() + 1} of {len(centres)} has room for {count_of(int(room.min()), 'cell')}, not "
            f"{cells:,}, since regions may not overlap. Give fewer --cells, fewer regions, or points farther apart."
        )
    # Rounded, so that a lattice's many ties go by index on every machine.
    order = np.lexsort((candidates, distances.round(6), owners))
    return candidates[order[(np.cumsum(room) - room)[:, None] + np.arange(cells)]].astype(np.int64)


def _near_in_monolayer(frame: LatticeFrame, centres: Points, reach: float) -> NDArray[np.int64]:
    height, width = frame.cells.shape

    def span(middle: float, half: float, period: int) -> NDArray[np.int64]:
        return (math.floor(middle - half) + np.arange(min(math.ceil(2 * half) + 1, period))) % period

    rise = lattice.ROW_SPACING
    boxes = [span(y / rise, reach / rise, height)[:, None] * width + span(x, reach, width) for x, y in centres]
    return np.unique(np.concatenate(boxes, axis=None))


def _near_in_tumor(frame: Frame, centres: Points, reach: float) -> NDArray[np.int64]:
    tree, low, high, found = KDTree(centres), centres.min(axis=0) - reach, centres.max(axis=0) + reach, []
    for start, block in position_blocks(frame):
        boxed = np.flatnonzero(((block >= low) & (block <= high)).all(axis=1))
        found.append(start + boxed[np.isfinite(tree.query(block[boxed], distance_upper_bound=reach)[0])])
    return np.concatenate(found)


def _check_points(frame: Frame, points: Points) -> None:
    if points.shape[1] != (3 if isinstance(frame, TumorFrame) else 2):
        raise InputError("--at takes X,Y,Z in a tumor, and X,Y in a monolayer. Give that many numbers.")
    if isinstance(frame, TumorFrame):
        surface = positions_of(frame, frontier_indices(frame))
        low, high = surface.min(axis=0), surface.max(axis=0)
        near = positions_of(frame, _near_in_tumor(frame, points, _FARTHEST_FROM_A_CELL))
        inside = KDTree(near).query(points)[0] <= _FARTHEST_FROM_A_CELL
    else:
        low, high = np.zeros(2), box_of(frame)
        inside = ((points >= low) & (points <= high)).all(axis=1)
    if not inside.all():
        spans = ", ".join(f"{axis} from {a:.1f} to {b:.1f}" for axis, a, b in zip("xyz", low, high, strict=False))
        option = _as_option(points[inside.argmin()])
        raise InputError(f"{option} lies outside the cells, which span {spans}. Give a point among them.")
    distinct, counts = np.unique(points, axis=0, return_counts=True)
    if counts.max() > 1:
        raise InputError(f"{_as_option(distinct[counts.argmax()])} is given more than once. Give different points.")


def _as_option(point: Points) -> str:
    return "--at " + ",".join(f"{value:g}" for value in point)


def _exits(frontier: Points, centre: Points, directions: Points) -> Points:
    """The frontier's cell where each ray from the centre last leaves the tumor, which may have folds and cavities."""
    offsets = frontier - centre
    squares, exits = (offsets**2).sum(axis=1), []
    for direction in directions:
        along = offsets @ direction
        aside = squares - np.maximum(along, 0) ** 2
        exits.append(frontier[np.where(aside <= aside.min() + 1, along, -np.inf).argmax()])
    return np.array(exits)


def _spread_on_sphere(count: int) -> Points:
    """Unit vectors. A spiral is uneven for few, so Lloyd's method moves each to the middle of its share."""
    points, probes = _spiral(count), _spiral(2000 + 50 * count)
    if count == 1:  # the whole sphere has no middle
        return points
    for _ in range(50):
        sums = np.zeros_like(points)
        np.add.at(sums, KDTree(points).query(probes)[1], probes)
        points = sums / np.linalg.norm(sums, axis=1, keepdims=True)
    return points


def _spiral(count: int) -> Points:
    """Fibonacci's."""
    z, angle = 1 - (2 * np.arange(count) + 1) / count, math.pi * (3 - math.sqrt(5)) * np.arange(count)
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])


def _spread_on_torus(count: int, box: Points) -> Points:
    """Of all lattices of this many points that fit the periodic box, the one whose points are farthest apart."""

    def gap(shares: Points) -> float:
        return round(float(np.hypot(*(np.minimum(shares, 1 - shares)[1:] * box).T).min(initial=np.inf)), 6)

    lattices = []
    for rows in (rows for rows in range(1, count + 1) if count % rows == 0):
        row, column = np.divmod(np.arange(count), count // rows)
        lattices += [
            np.column_stack([(column * rows + row * shear) % count / count, row / rows]) for shear in range(rows)
        ]
    best = max(lattices, key=gap)
    return np.asarray((best + (1 - best.max(axis=0)) / 2) * box)
