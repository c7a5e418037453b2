"""How large each of several discs of one strain has become, among cells of another."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from antagon.model import lattice
from antagon.model.brush import distances
from antagon.model.frame import DemeFrame, Frame, Selection, TumorFrame, frontier_indices
from antagon.model.history import by_site

_LEAST_SHARE = 1e-3
"""Without drift, a deme's share never quite reaches 0."""


def disc_sizes(frame: Frame, strain: int, centres: Sequence[int], earlier: Sequence[float]) -> list[float]:
    """The radius of the circle with each disc's area, or 0. `earlier` are the radii of a little while ago.

    Each cell of the strain counts for the disc whose rim was nearest. So once two discs touch, the split is rough.
    """
    shares = shares_at(frame, strain, frame.frontier)
    held = np.flatnonzero(shares > _LEAST_SHARE)
    living = [disc for disc, radius in enumerate(earlier) if radius]
    owners = np.zeros(len(held), np.intp)
    if len(living) > 1:
        cells = frontier_indices(frame)[held].astype(np.intp)
        owners = np.argmin([distances(frame, centres[disc], cells) - earlier[disc] for disc in living], axis=0)
    sites = dict(zip(living, np.bincount(owners, shares[held], len(living)).tolist(), strict=False))
    return [_radius_of(sites.get(disc, 0), len(shares), frame) for disc in range(len(centres))]


def shares_at(frame: Frame, strain: int, sites: Selection | Sequence[int] | NDArray[np.int64]) -> NDArray[np.float64]:
    """As `share_of`, without a pass over all of a large tumor."""
    values = by_site(frame.cells)[sites]
    if not isinstance(frame, DemeFrame):
        return np.asarray(values == strain, np.float64)
    return np.asarray(values[:, strain] if values.ndim == 2 else values if strain else 1 - values)


def _radius_of(sites: float, frontier: int, frame: Frame) -> float:
    if isinstance(frame, TumorFrame):
        return 2 * frame.radius * math.asin(math.sqrt(sites / frontier))
    return math.sqrt(sites * lattice.ROW_SPACING / math.pi)
