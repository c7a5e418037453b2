"""The cells of a tumor that can be seen from outside, grouped in patches so that a view can skip most of them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import SphereFrame
from antagon_gui.scene.camera import View

THICKNESS = 2.0
"""Deeper cells lie in the dark. A plain core stands in for them, and closes the holes of the shell."""

_BANDS = 16
_SECTORS = 2 * _BANDS
_PATCH_ANGLE = math.pi / _BANDS


@dataclass(frozen=True, eq=False)
class Shell:
    radius: float
    cells: NDArray[np.float32]
    """(n, 4): x, y, z and how yellow. Patch by patch, and outermost first, so that hidden cells go unshaded."""
    patch_starts: NDArray[np.intp]
    """Patch i is `cells[patch_starts[i] : patch_starts[i + 1]]`."""

    @property
    def core_radius(self) -> float:
        return max(self.radius - THICKNESS, 0.0)

    @property
    def horizon(self) -> float:
        """Cells more than this far behind the centre lie a diameter inside the outline, and are covered."""
        return math.sqrt(2 * self.radius) + 1

    def runs_in(self, view: View) -> list[slice]:
        """The ranges of `cells` that may show in this view."""
        centres = self.radius * _PATCH_DIRECTIONS @ np.array(view.axes).T
        reach = self.radius * _PATCH_ANGLE / math.sqrt(2) + THICKNESS + 0.5
        inside = (centres[:, :2] + reach > view.corner) & (centres[:, :2] - reach < view.far_corner)
        shown = inside.all(axis=1) & (centres[:, 2] + reach > -self.horizon)
        edges = np.flatnonzero(np.diff(shown, prepend=False, append=False))
        return [slice(start, stop) for start, stop in self.patch_starts[edges].reshape(-1, 2).tolist() if stop > start]

    def cells_in(self, view: View) -> NDArray[np.float32]:
        """The cells of those ranges that reach into the view."""
        cells = np.concatenate([self.cells[:0], *(self.cells[run] for run in self.runs_in(view))])
        pixels = view.pixel_of(cells[:, :3])
        inside = (pixels > -view.scale / 2) & (pixels < np.add(view.size, view.scale / 2))
        return cells[inside.all(axis=1)]


def build_shell(frame: SphereFrame) -> Shell:
    outer = frame.outer_shell(min(THICKNESS, frame.radius))
    positions = np.asarray(frame.positions[outer])
    patches = _patch_of(positions)
    cells = np.empty((len(positions), 4), np.float32)
    cells[:, :3] = positions
    cells[:, 3] = frame.cells[outer]
    order = len(cells) - 1 - np.argsort(patches[::-1], kind="stable")
    counts = np.bincount(patches, minlength=_BANDS * _SECTORS)
    return Shell(frame.radius, cells.take(order, axis=0), np.concatenate([[0], np.cumsum(counts)]))


def _patch_of(positions: NDArray[np.float32]) -> NDArray[np.uint16]:
    """Patches are boxes of latitude and longitude. Sixteen-bit keys get numpy's radix sort."""
    x, y, z = np.ascontiguousarray(positions.T)
    bands = np.minimum(np.arctan2(np.sqrt(x * x + y * y), z) / _PATCH_ANGLE, _BANDS - 1).astype(np.uint16)
    sectors = np.clip(np.arctan2(y, x) / _PATCH_ANGLE + _SECTORS / 2, 0, _SECTORS - 1).astype(np.uint16)
    patches: NDArray[np.uint16] = bands * np.uint16(_SECTORS) + sectors
    return patches


def _patch_directions() -> NDArray[np.float64]:
    polar, azimuth = (np.indices((_BANDS, _SECTORS)).reshape(2, -1) + 0.5) * _PATCH_ANGLE
    azimuth -= math.pi
    return np.column_stack([np.sin(polar) * np.cos(azimuth), np.sin(polar) * np.sin(azimuth), np.cos(polar)])


_PATCH_DIRECTIONS = _patch_directions()
