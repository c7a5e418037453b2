"""The structure factor of a monolayer, S(k) = |Σ φ exp(i k·x)|² / n, over the true triangular positions.

The allowed wave vectors are k = 2π (m / W, j / (H √3/2)). Since φ is real, only those with m from 0 to W/2 are
computed, in arrays of shape (H, W // 2 + 1).
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from antagon.model.lattice import ROW_SPACING

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Power against wave number, in inverse cell diameters. A random 50:50 colouring has power 1. k = 0 is left out."""

    k: Floats
    power: Floats
    modes: Floats
    """How many modes each point averages."""


def structure_factor(cells: NDArray[Any]) -> NDArray[np.float32]:
    """S at each of `wave_vectors(cells.shape)`."""
    phi = cells.astype(np.float32)
    phi *= 2
    phi -= 1
    along_rows = scipy.fft.rfft(phi, axis=1)
    # Odd rows lie half a cell to the right. Without this phase the lattice would be sheared into a square one.
    along_rows[1::2] *= np.exp(-1j * np.pi * scipy.fft.rfftfreq(cells.shape[1])).astype(np.complex64)
    amplitudes = scipy.fft.fft(along_rows, axis=0, overwrite_x=True)
    power: NDArray[np.float32] = (amplitudes.real**2 + amplitudes.imag**2) / np.float32(cells.size)
    return power


def wave_vectors(shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """kx and ky, each folded into the hexagonal Brillouin zone."""
    height, width = shape
    kx = 2 * np.pi * scipy.fft.rfftfreq(width)[None, :]
    ky = 2 * np.pi * scipy.fft.fftfreq(height, ROW_SPACING)[:, None]
    across_x, across_y = kx - 2 * np.pi, ky - np.copysign(np.pi / ROW_SPACING, ky)
    outside = across_x**2 + across_y**2 < kx**2 + ky**2
    return np.where(outside, across_x, kx), np.where(outside, across_y, ky)


def multiplicity(width: int) -> Floats:
    """How many wave vectors of the whole zone each column stands for: itself, and mostly −k too."""
    columns = np.arange(width // 2 + 1)
    return np.where((columns == 0) | (2 * columns == width), 1.0, 2.0)


def ring_average(power: NDArray[Any], shape: tuple[int, ...]) -> Spectrum:
    """The mean of S over rings of |k|, each as wide as the smallest wave number of the box."""
    ring, k, modes = _rings(shape)
    sums = np.bincount(ring, (power * multiplicity(shape[1])).ravel())
    filled = np.flatnonzero(modes[1:]) + 1
    return Spectrum(k[filled] / modes[filled], sums[filled] / modes[filled], modes[filled])


@lru_cache(maxsize=2)
def _rings(shape: tuple[int, ...]) -> tuple[NDArray[np.intp], NDArray[Any], NDArray[Any]]:
    """The ring of each wave vector; then, for each ring, the sum of |k| and the number of modes."""
    height, width = shape
    k = np.hypot(*wave_vectors(shape))
    ring = np.rint(k * max(width, height * ROW_SPACING) / (2 * np.pi)).astype(np.intp).ravel()
    weights = np.broadcast_to(multiplicity(width), k.shape)
    return ring, np.bincount(ring, (k * weights).ravel()), np.bincount(ring, weights.ravel())
