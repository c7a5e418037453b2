"""Chosen cells of a tumor, grouped by their direction from its centre so that a view can skip many of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model.packing import Packing
from antagon_gui.scene.camera import View

_BANDS = 16
_MERIDIANS = 2 * _BANDS
_PATCH_ANGLE = math.pi / _BANDS
_NEGLIGIBLE_ROWS = 2000
"""Trying so many cells takes about as long as starting on another range."""

Grouped = tuple[NDArray[np.float32], NDArray[np.int32], NDArray[np.intp]]
"""The `cells`, `indices` and `patch_starts` of Patches."""


@dataclass(frozen=True, eq=False)
class Patches:
    radius: float
    """Of the tumor."""
    depth: float
    """No cell lies further than this under the surface."""
    horizon: float
    """Cells more than this far behind the centre are covered."""
    cells: NDArray[np.float32]
    """(n, 4): x, y, z and the tint. Patch by patch, and outermost first, so that hidden cells go unshaded."""
    indices: NDArray[np.int32]
    """For each of `cells`, its index in the frame."""
    patch_starts: NDArray[np.intp]
    """Patch i is `cells[patch_starts[i] : patch_starts[i + 1]]`."""

    def runs_in(self, view: View) -> list[slice]:
        """The ranges of `cells` that may show in this view."""
        directions = _PATCH_DIRECTIONS @ np.array(view.axes).T
        ends = self.radius * directions, (self.radius - self.depth) * directions
        reach = self.radius * _PATCH_ANGLE / math.sqrt(2) + 1
        low, high = np.minimum(*ends) - reach, np.maximum(*ends) + reach
        inside = (high[:, :2] > view.corner) & (low[:, :2] < view.far_corner)
        shown = inside.all(axis=1) & (high[:, 2] > -self.horizon)
        edges = np.flatnonzero(np.diff(shown, prepend=False, append=False))
        return [slice(start, stop) for start, stop in self.patch_starts[edges].reshape(-1, 2).tolist() if stop > start]

    def runs_near(self, point: NDArray[np.float64], reach: float, packing: Packing) -> list[slice]:
        """Ranges of `cells` that hold all those within `reach` of a point."""
        distance = float(np.linalg.norm(point))
        angle = _PATCH_ANGLE / math.sqrt(2) + math.asin(reach / distance) if distance > reach else math.pi
        patches = np.flatnonzero(_PATCH_DIRECTIONS @ point >= distance * math.cos(angle) - 1e-9)
        # Within a patch the indices fall, and so do the radii, give or take a fraction of a diameter.
        inner, outer = distance - reach - 0.5, distance + reach + 0.5
        first = packing.count_inside(min(max(inner, 0.0), self.radius))
        limits = np.array([first, packing.count_inside(outer) if outer < self.radius else 2**31 - 1], np.int32)
        runs: list[slice] = []
        for start, stop in zip(*(self.patch_starts[patches + end].tolist() for end in (0, 1)), strict=True):
            below, within = self.indices[start:stop][::-1].searchsorted(limits).tolist()
            if within > below:
                joins = runs and stop - within - runs[-1].stop < _NEGLIGIBLE_ROWS
                runs.append(slice(runs.pop().start if joins else stop - within, stop - below))
        return runs

    def rows_in(self, view: View) -> NDArray[np.intp]:
        """The rows of those ranges whose cells reach into the view."""
        rows = [np.empty(0, np.intp)]
        for run in self.runs_in(view):
            pixels = view.pixel_of(self.cells[run, :3])
            inside = (pixels > -view.scale / 2) & (pixels < np.add(view.size, view.scale / 2))
            rows.append(run.start + np.flatnonzero(inside[:, 0] & inside[:, 1]))
        return np.concatenate(rows)


def group_cells(rows: NDArray[np.float32], indices: NDArray[np.intp]) -> Grouped:
    """Group cells that are given in order of birth."""
    patches = _patch_of(rows[:, :3])
    order = len(rows) - 1 - np.argsort(patches[::-1], kind="stable")
    counts = np.bincount(patches, minlength=_BANDS * _MERIDIANS)
    return rows.take(order, axis=0), indices.astype(np.int32).take(order), np.concatenate([[0], np.cumsum(counts)])


def join_layers(layers: list[Grouped]) -> Grouped:
    """What `group_cells` gives for all the cells, from what it gave for each layer, innermost first."""
    pieces = [
        (cells, indices, slice(starts[patch], starts[patch + 1]))
        for patch in range(_BANDS * _MERIDIANS)
        for cells, indices, starts in reversed(layers)
    ]
    return (
        np.concatenate([cells[piece] for cells, _, piece in pieces]),
        np.concatenate([indices[piece] for _, indices, piece in pieces]),
        np.sum([starts for _, _, starts in layers], axis=0),
    )


def _patch_of(positions: NDArray[np.float32]) -> NDArray[np.uint16]:
    """Patches are boxes of latitude and longitude. Sixteen-bit keys get numpy's radix sort."""
    x, y, z = np.ascontiguousarray(positions.T)
    bands = np.minimum(np.arctan2(np.sqrt(x * x + y * y), z) / _PATCH_ANGLE, _BANDS - 1).astype(np.uint16)
    meridians = np.clip(np.arctan2(y, x) / _PATCH_ANGLE + _MERIDIANS / 2, 0, _MERIDIANS - 1).astype(np.uint16)
    patches: NDArray[np.uint16] = bands * np.uint16(_MERIDIANS) + meridians
    return patches


def _patch_directions() -> NDArray[np.float64]:
    polar, azimuth = (np.indices((_BANDS, _MERIDIANS)).reshape(2, -1) + 0.5) * _PATCH_ANGLE
    azimuth -= math.pi
    return np.column_stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])


_PATCH_DIRECTIONS = _patch_directions()
