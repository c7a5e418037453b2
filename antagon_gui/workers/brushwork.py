"""The cells that a moving brush covers."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.brush import PAINT_DEPTH, cells_near, describe
from antagon.model.frame import Frame, SphereFrame, origin_of
from antagon_gui.workers.orders import Dab

_THINNEST = 0.5
"""A narrower band could pass between cells."""


def cells_of(dab: Dab, frame: Frame) -> NDArray[np.int64]:
    """The disc under the brush, and the band back to where it last was. That place has had its own disc."""
    if dab.previous is None or dab.previous == dab.cell:
        return cells_near(frame, dab.cell, dab.radius)
    start, end = (np.array(describe(frame, cell).position) for cell in (dab.previous, dab.cell))
    reach = max(dab.radius, _THINNEST)
    if isinstance(frame, SphereFrame):
        return _sweep_on_tumor(frame, start / np.linalg.norm(start), end / np.linalg.norm(end), reach)
    return np.concatenate([cells_near(frame, dab.cell, dab.radius), _band_on_lattice(frame, start, end, reach)])


def _band_on_lattice(
    frame: Frame, start: NDArray[np.float64], end: NDArray[np.float64], reach: float
) -> NDArray[np.int64]:
    height, width = frame.cells.shape
    length = math.dist(start, end)
    ahead_x, ahead_y = (end - start) / length
    start, end = (point - origin_of(frame) for point in (start, end))
    (left, bottom), (right, top) = np.minimum(start, end) - reach - 1, np.maximum(start, end) + reach + 1
    rows = np.arange(int(bottom / lattice.ROW_SPACING), int(top / lattice.ROW_SPACING) + 1)[:, None]
    columns = np.arange(int(left), int(right) + 1)
    found = []
    for part in np.array_split(rows, 1 + rows.size * columns.size // 10**6):  # to bound the memory
        x, y = columns + part % 2 / 2 - start[0], part * lattice.ROW_SPACING - start[1]
        along, across = x * ahead_x + y * ahead_y, x * ahead_y - y * ahead_x
        covered = (along >= 0) & (along <= length) & (np.abs(across) <= reach + 1e-9)
        found.append((part % height * width + columns % width)[covered])
    return np.concatenate(found)


def _sweep_on_tumor(
    frame: SphereFrame, start: NDArray[np.float64], end: NDArray[np.float64], reach: float
) -> NDArray[np.int64]:
    """The band along the great circle between two directions, and the cap at its end."""
    angle, outside = min(reach / frame.radius, math.pi), frame.outer_shell(PAINT_DEPTH)
    # A drag is many short sweeps, so one quick pass first sets aside all that is far away.
    farthest = min(math.acos(np.clip(start @ end, -1, 1)) + angle, math.pi)
    least_height = frame.radius * math.cos(farthest) - PAINT_DEPTH - 1
    near = np.flatnonzero(frame.positions[outside] @ end.astype(np.float32) >= least_height) + int(outside.start)
    directions = frame.positions[near].astype(np.float64)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    pole = np.cross(start, end)
    between = (directions @ np.cross(pole, start) > 0) & (directions @ np.cross(end, pole) > 0)
    beside = np.abs(directions @ pole) <= math.sin(min(angle, math.pi / 2)) * np.linalg.norm(pole)
    return near[np.flatnonzero(between & beside | (directions @ end >= math.cos(angle)))]
