"""The interface density and the structure factor of classified pixels. Lengths are in pixels."""

import math
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from antagon.analysis.picture import BACKGROUND, YELLOW, Classes, bands
from antagon.analysis.structure_factor import Floats, Spectrum, binned_sums, taper
from antagon.progress import Progress, silent

_LAST_RING = 4.0
_MAX_GAIN = 3.0
"""Where few pairs of cells lie a given step apart, scaling them up any further would magnify noise."""


def pixel_interface_density(classes: Classes) -> float:
    """The fraction of side-by-side pairs of cells that differ. No pair reaches round an edge or into background."""
    unlike = pairs = 0
    for first, second in ((classes[1:], classes[:-1]), (classes[:, 1:], classes[:, :-1])):
        counted = (first != BACKGROUND) & (second != BACKGROUND)
        pairs += int(np.count_nonzero(counted))
        unlike += int(np.count_nonzero(counted & (first != second)))
    return unlike / pairs if pairs else math.nan


def pixel_spectrum(classes: Classes, progress: Progress = silent) -> tuple[Spectrum, Floats]:
    """S(k) = |Σ w (φ − mean φ) exp(i k·x)|² / Σ w² by rings. w tapers to zero at the edges, and is 0 on background.

    Also gives the mean k of the power in each ring, which places a sharp peak more finely than the rings do.
    """
    classes = _cropped(classes)
    cells = classes != BACKGROUND
    window = np.outer(*map(taper, classes.shape))
    weight = window * cells
    yellow = classes == YELLOW
    field = yellow.astype(np.float32)
    field -= np.float32(weight.sum(where=yellow, dtype=np.float64) / weight.sum(dtype=np.float64))
    field *= 2 * weight
    shape = scipy.fft.next_fast_len(classes.shape[0], True), scipy.fft.next_fast_len(classes.shape[1], True)
    squares = np.square(weight).sum(dtype=np.float64)
    power = _power(field, shape, progress) / np.float32(squares)
    del field, yellow
    if not cells.all():
        # Background removes more pairs at some separations than at others. Their correlation is scaled back up.
        gain = _overlap(window, shape, progress)
        gain /= np.maximum(_overlap(weight, shape, progress), np.maximum(gain / _MAX_GAIN, 1e-6))
        gain *= scipy.fft.irfft2(power, shape)
        power = scipy.fft.rfft2(gain).real
    independent = squares**2 / np.square(np.square(weight)).sum(dtype=np.float64) / math.prod(shape)
    return _rings(power, shape, float(independent), progress)


def _cropped(classes: Classes) -> Classes:
    rows, columns = (np.flatnonzero((classes != BACKGROUND).any(axis=axis)) for axis in (1, 0))
    return classes[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def _power(field: NDArray[Any], shape: tuple[int, int], progress: Progress) -> NDArray[Any]:
    """|FFT|², by rows and then by columns, so that a large picture can report and be stopped."""
    along_rows = np.empty((len(field), shape[1] // 2 + 1), np.complex64)
    for rows in bands(*field.shape):
        progress("Transforming", 0, 0)
        along_rows[rows] = scipy.fft.rfft(field[rows], shape[1], axis=1)
    power = np.empty((shape[0], along_rows.shape[1]), np.float32)
    for columns in bands(*power.shape[::-1]):
        progress("Transforming", 0, 0)
        power[:, columns] = np.abs(scipy.fft.fft(along_rows[:, columns], shape[0], axis=0)) ** 2
    return power


def _overlap(weight: NDArray[Any], shape: tuple[int, int], progress: Progress) -> NDArray[Any]:
    """The weight of the pairs at each separation, relative to that at none."""
    overlap: NDArray[Any] = scipy.fft.irfft2(_power(weight, shape, progress), shape)
    overlap /= overlap[0, 0]
    return overlap


def _rings(
    power: NDArray[Any], shape: tuple[int, int], independent: float, progress: Progress
) -> tuple[Spectrum, Floats]:
    """As on the lattice. A window ties neighbouring modes together, so only a share of them is `independent`."""
    kx, ky = 2 * np.pi * scipy.fft.rfftfreq(shape[1]), 2 * np.pi * scipy.fft.fftfreq(shape[0])
    spacing = 2 * np.pi / max(shape)
    totals = np.zeros((4, round(_LAST_RING / spacing) + 1))
    for rows in bands(*power.shape):
        progress("Averaging", rows.start, shape[0])
        k = np.hypot(kx, ky[rows, None])
        ring = np.rint(np.minimum(k, _LAST_RING) / spacing).astype(np.intp).ravel()
        terms = k, power[rows], np.ones_like(k), k * power[rows]
        totals += [binned_sums(term, ring, shape[1], totals.shape[1]) for term in terms]
    k, sums, modes, moments = totals[:, np.flatnonzero(totals[2, 1:]) + 1]
    centres = np.divide(moments, sums, out=k / modes, where=sums > 0)
    return Spectrum(k / modes, np.maximum(sums / modes, 0), modes * independent), centres
