"""The interface density ρ: how often two neighbours belong to different strains."""

import math
from functools import singledispatch

import numpy as np

from antagon.engines.spatial.neighbours import count_unlike_pairs
from antagon.model.frame import Frame, LatticeFrame, TumorFrame, unknown_kind
from antagon.model.packing import NEIGHBOUR_DISTANCE


@singledispatch
def interface_density(frame: Frame) -> float:
    """The fraction of neighbouring pairs on the frontier that differ.

    On the lattice each cell has six neighbours. On a sphere they are the frontier cells within 1.4 diameters. Where
    sites hold yellow fractions f and f′, a pair counts f (1 − f′) + f′ (1 − f).
    """
    unknown_kind(frame)


@interface_density.register
def _on_tumor(frame: TumorFrame) -> float:
    frontier = frame.frontier
    unlike, pairs = count_unlike_pairs(frame.positions[frontier], frame.cells[frontier], NEIGHBOUR_DISTANCE)
    return unlike / pairs if pairs else math.nan


@interface_density.register
def _on_lattice(frame: LatticeFrame) -> float:
    cells = frame.cells
    above = np.roll(cells, -1, axis=0)
    diagonal = np.empty_like(cells)
    diagonal[0::2] = np.roll(above[0::2], 1, axis=1)
    diagonal[1::2] = np.roll(above[1::2], -1, axis=1)
    both_yellow = (cells * (np.roll(cells, -1, axis=1) + above + diagonal)).sum(dtype=np.float64)
    return max(float((6 * cells.sum(dtype=np.float64) - 2 * both_yellow) / (3 * cells.size)), 0.0)
