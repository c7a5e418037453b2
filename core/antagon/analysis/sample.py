"""The scattered pixels from which a picture's classes are learnt."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.analysis import illumination
from antagon.analysis.picture import Mask
from antagon.analysis.structure_factor import Floats

_SIZE = 40_000
_STEP = 2


class Sample(NamedTuple):
    values: Floats
    """(channel, pixel)"""
    nearby: Floats
    """(direction, channel, pixel): the values a short step down, and a short step across."""
    terms: Floats
    """Of the light's surface, at each pixel."""
    on_rim: Mask
    """Whether it lies near the edge of the usable area's bounding box."""

    def where(self, chosen: Mask) -> "Sample":
        return Sample(self.values[:, chosen], self.nearby[..., chosen], self.terms[chosen], self.on_rim[chosen])


def sample_of(planes: list[NDArray[Any]], usable: Mask) -> Sample:
    """Scattered, since a grid could fall in step with stripes. A picture always gets the same places."""
    height, width = usable.shape
    places = np.flatnonzero(usable)
    if len(places) > _SIZE:
        places = places[np.sort(np.random.default_rng(0).integers(len(places), size=_SIZE))]
    rows, columns = np.divmod(places, width)
    values = np.array([plane[rows, columns] for plane in planes], np.float64)
    steps = (np.minimum(rows + _STEP, height - 1), columns), (rows, np.minimum(columns + _STEP, width - 1))
    nearby = np.array([np.where(usable[step], [plane[step] for plane in planes], values) for step in steps])
    on_rim = np.any([np.abs(at - (at.min() + at.max()) / 2) >= 0.45 * np.ptp(at) for at in (rows, columns)], axis=0)
    terms = illumination.terms_at(2 * columns / (width - 1) - 1, 2 * rows / (height - 1) - 1)
    return Sample(values, nearby, terms, on_rim)
