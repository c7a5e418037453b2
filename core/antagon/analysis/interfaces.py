"""The interface density ρ: how often two neighbours belong to different strains."""

import math
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.spatial.neighbours import count_unlike_pairs
from antagon.model.frame import Frame, LatticeFrame, TumorFrame, unknown_kind
from antagon.model.packing import NEIGHBOUR_DISTANCE


@singledispatch
def interface_density(frame: Frame) -> float:
    """The fraction of neighbouring pairs on the frontier that differ.

    On the lattice each cell has six neighbours. On a sphere they are the frontier cells within 1.4 diameters. Where
    sites hold yellow fractions f and f′, a pair counts f (1 − f′) + f′ (1 − f), and with more strains 1 − Σ f_i f′_i.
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
    if cells.dtype == np.uint8:
        return sum(int(np.count_nonzero(cells != other)) for other in _neighbours(cells)) / (3 * cells.size)
    if cells.ndim == 2:
        return _against_rest(cells)
    # An unlike pair counts for both of its strains.
    return sum(_against_rest(cells[..., strain]) for strain in range(cells.shape[2])) / 2


def _against_rest(shares: NDArray[Any]) -> float:
    beside, above, diagonal = _neighbours(shares)
    both = (shares * (beside + above + diagonal)).sum(dtype=np.float64)
    return max(float((6 * shares.sum(dtype=np.float64) - 2 * both) / (3 * shares.size)), 0.0)


def _neighbours(sites: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Three of each site's six, so that every pair comes once."""
    above = np.roll(sites, -1, axis=0)
    diagonal = np.empty_like(sites)
    diagonal[0::2] = np.roll(above[0::2], 1, axis=1)
    diagonal[1::2] = np.roll(above[1::2], -1, axis=1)
    return np.roll(sites, -1, axis=1), above, diagonal
