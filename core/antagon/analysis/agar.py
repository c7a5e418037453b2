"""The glow of unevenly lit agar, as a surface for each channel that carries on under the colonies."""

import numpy as np

from antagon.analysis import illumination
from antagon.analysis.colours import strain_colours
from antagon.analysis.sample import Sample
from antagon.analysis.structure_factor import Floats

_BARE = 0.12
"""Bare agar is within this share of the brightest cells' signal of its surface."""
_EVEN = 0.1
_MAX_DIMMING = 0.3


def agar_surfaces(sample: Sample) -> Floats | None:
    """(channel, term). None if there is no agar to be seen, or if one dark level describes it.

    The fit starts from the darker pixels at the picture's rim, and spreads to all that agree with it. A dim strain
    could be fitted in the same way, so what stands out must be two more colours, which both add light.
    """
    values, terms, bare = sample.values, sample.terms, sample.on_rim
    for degree in (1, 1, 2, 2, 2, 4, 4, 4):
        if bare.sum() < 10 * terms.shape[1]:
            return None
        surfaces = np.array([illumination.fitted_surface(terms[bare], each[bare], degree) for each in values])
        excess = values - surfaces @ terms.T
        strength, total = np.linalg.norm(excess, axis=0), excess.sum(axis=0)
        signal = np.quantile(strength, 0.998)
        bare = sample.on_rim & (total <= np.median(total[sample.on_rim])) if degree == 1 else strength < _BARE * signal
    if bare[sample.on_rim].mean() < 0.4 or bare.all():
        return None
    # Agar meets a colony at an edge. Cells that fade into their background have no outline to find.
    if np.mean(strength[~bare] > 2.5 * _BARE * signal) < 0.6:
        return None
    if np.linalg.norm(np.ptp(surfaces @ terms[bare].T, axis=1)) < _EVEN * signal:
        return None
    cells = excess[:, strength > 2 * _BARE * signal]
    dimming = np.linalg.norm(np.minimum(cells, 0), axis=0) / np.linalg.norm(cells, axis=0)
    if np.mean(dimming > _MAX_DIMMING) > 0.2 or strain_colours(np.maximum(excess, 0)) is None:
        return None
    return surfaces
