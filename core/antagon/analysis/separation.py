"""Judges whether pixels fall into distinct classes, or have merely been cut in two."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis import illumination
from antagon.analysis.sample import Sample
from antagon.analysis.structure_factor import Floats

_BIN = 1 / 9
_BINS_A_SIDE = 12
_SHALLOW = 0.5
"""A valley this high, against the lower peak, is that of two Gaussians which misclass one pixel in twenty."""
_MOSTLY_UNCLEAR = 0.25
_FEW = 0.02


def explained_by_cut(values: Floats) -> float:
    """Otsu's share of the variance between the two sides: 0.64 for noise, 0.75 for a ramp, 1 for two levels."""
    upper = values > illumination.otsu(values)
    if upper.all() or not upper.any():
        return 0.0
    return float(upper.var() * (values[upper].mean() - values[~upper].mean()) ** 2 / values.var())


def is_featureless(sample: Sample, channel: int) -> bool:
    """Whether it holds nothing but smooth light and noise."""
    values = sample.values[channel] - np.median(sample.values[channel])
    rest = values - sample.terms @ illumination.fitted_surface(sample.terms, values)
    noise = np.std(sample.nearby[0, channel] - sample.values[channel]) / np.sqrt(2)
    if not values.any():
        return True
    return bool(rest.std() < 1.15 * noise and rest.max() < 7 * noise and explained_by_cut(rest) < 0.7)


def margin_counts(margins: NDArray[Any]) -> NDArray[np.intp]:
    """A histogram of how far shares lie from the threshold, which is in the middle bin."""
    reach = (_BINS_A_SIDE + 0.5) * _BIN
    return np.histogram(margins.clip(-reach, reach), 2 * _BINS_A_SIDE + 1, (-reach, reach))[0]


def overlap(counts: NDArray[np.intp]) -> str | None:
    """In words, why a histogram of `margin_counts` shows no two classes. None if it does."""
    below, valley, above = counts[:_BINS_A_SIDE], counts[_BINS_A_SIDE], counts[_BINS_A_SIDE + 1 :]
    unclear = (below[-1] + valley + above[0]) / max(counts.sum(), 1)
    if unclear > _MOSTLY_UNCLEAR:
        return f"{unclear:.0%} of the counted pixels lie near the threshold"
    # The blurred rims of a rare strain fill much of its valley, but unlike the tail of noise they leave it a peak.
    is_shallow = valley > _SHALLOW * min(below.max(), above.max()) and valley > _FEW * counts.sum()
    if is_shallow or valley > min(below[:-1].max(), above[1:].max()):
        return "the threshold lies in no clear gap between them"
    return None
