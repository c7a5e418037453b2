"""Jackknife samples of one picture, each without one wedge of it or of its Fourier plane.

The same wedges are left out of every frame, so errors of a trend allow for the pattern's memory.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from antagon.analysis.picture import BACKGROUND, BLUE, YELLOW, Classes
from antagon.analysis.structure_factor import Spectrum, taper

WEDGES = 8


def pictures_without_each_wedge(classes: Classes) -> Iterator[Classes]:
    y, x = (np.linspace(-1, 1, side, dtype=np.float32) for side in classes.shape)
    wedge = _wedge(np.arctan2(y[:, None], x) / (2 * np.pi))
    return (np.where(wedge == left_out, np.uint8(BACKGROUND), classes) for left_out in range(WEDGES))


def spectra_without_each_wedge(classes: Classes, whole: Spectrum) -> Iterator[Spectrum]:
    """`whole`, scaled in each ring by how its mean changes. Cutting the picture instead would add noise of its own."""
    yellow, cells = classes == YELLOW, np.isin(classes, (BLUE, YELLOW))
    weight = np.outer(*map(taper, classes.shape)) * cells
    field = weight * (yellow - np.float32(np.average(yellow, weights=weight)))
    power = np.square(np.abs(scipy.fft.rfft2(field))).ravel()[1:]
    kx, ky = 2 * np.pi * scipy.fft.rfftfreq(field.shape[1]), 2 * np.pi * scipy.fft.fftfreq(len(field))[:, None]
    ring = np.searchsorted((whole.k[1:] + whole.k[:-1]) / 2, np.hypot(kx, ky))
    bins = (ring * WEDGES + _wedge(np.arctan2(ky, kx) / np.pi)).ravel()[1:]
    sums, modes = (np.bincount(bins, each, len(whole.k) * WEDGES).reshape(-1, WEDGES).T for each in (power, None))
    above, below = (sums.sum(axis=0) - sums) * modes.sum(axis=0), (modes.sum(axis=0) - modes) * sums.sum(axis=0)
    scales = np.divide(above, below, out=np.ones_like(above, np.float64), where=below > 0)
    return (Spectrum(whole.k, whole.power * scale, whole.modes) for scale in scales)


def _wedge(turns: NDArray[Any]) -> NDArray[np.uint8]:
    return np.asarray(np.floor(turns * WEDGES) % WEDGES, np.uint8)
