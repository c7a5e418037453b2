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

ZONE_EDGE, ZONE_CORNER = np.pi / ROW_SPACING, 4 * np.pi / 3
"""How far the hexagonal zone's sides and corners lie from k = 0. Two corners are on the kx axis."""
_MODES_PER_COUNT = 1 << 19  # bincount holds the GIL, and the window must not wait long for it
_TAPER = 0.2
"""The share of each side, at either end, over which a window falls to zero."""
_LAST_RING = 3.85
"""A third of a circle of this radius still lies inside the zone."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Power against wave number, in inverse cell diameters. A random 50:50 colouring has power 1. k = 0 is left out."""

    k: Floats
    power: Floats
    modes: Floats
    """How many modes each point averages."""


def structure_factor(cells: NDArray[Any], threads: int = 1) -> NDArray[np.float32]:
    """S at each of `wave_vectors(cells.shape)`."""
    # This is φ/2 less a constant, which touches only k = 0. A box of one colour then gives zeros, not rounding errors.
    corner = np.float32(cells[0, 0])
    along_rows = scipy.fft.rfft(np.subtract(cells, corner, dtype=np.float32), axis=1, workers=threads)
    # Odd rows lie half a cell to the right. Without this phase the lattice would be sheared into a square one.
    along_rows[1::2] *= np.exp(-1j * np.pi * scipy.fft.rfftfreq(cells.shape[1])).astype(np.complex64)
    amplitudes = scipy.fft.fft(along_rows, axis=0, overwrite_x=True, workers=threads)
    amplitudes[0, 0] += cells.size * (corner - 0.5)
    power: NDArray[np.float32] = np.abs(amplitudes)
    power *= power
    power *= np.float32(4 / cells.size)
    return power


def windowed_structure_factor(cells: NDArray[Any]) -> tuple[NDArray[np.float32], float]:
    """S = |Σ w (φ − mean φ) exp(i k·x)|² / Σ w², for a part of a lattice, whose edges do not join.

    w tapers to zero at the edges, which would otherwise act as borders. That ties neighbouring modes together, so the
    share of them that is independent is also given. The part must begin at an even row.
    """
    down, across = map(taper, cells.shape)
    field = np.subtract(cells, np.float32(cells[0, 0]), dtype=np.float32)  # one colour gives exact zeros
    field -= down @ field @ across / (down.sum() * across.sum())
    field *= down[:, None]
    field *= across
    squares, fourths = (float(np.mean(down**order) * np.mean(across**order)) for order in (2, 4))
    power = structure_factor(field)
    power /= np.float32(squares)
    power[0, 0] = 0
    return power, squares**2 / fourths


def middle_part(cells: NDArray[Any], side: int) -> NDArray[Any]:
    """A view of at most side² sites, as nearly square as they allow. It is all of a lattice that has no more."""
    height, width = cells.shape
    rows = min(height, max(side, side**2 // width) // 2 * 2)
    columns = min(width, side**2 // rows)
    bottom, left = (height - rows) // 4 * 2, (width - columns) // 2
    return cells[bottom : bottom + rows, left : left + columns]


def taper(length: int) -> NDArray[np.float32]:
    """Tukey's window, taken at the sites' centres so that none has weight zero."""
    place = (np.arange(length) + 0.5) / length
    return np.asarray(np.sin(np.pi / 2 * np.minimum(np.minimum(place, 1 - place) / _TAPER, 1)) ** 2, np.float32)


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
    """The mean of S over rings of |k|, each as wide as the smallest wave number of the box.

    The last ring takes in the tips of the zone's corners, where rings of that width would hold too few modes.
    """
    ring, k, modes = _rings(shape)
    sums = binned_sums(power, ring, shape[1], len(modes))
    filled = np.flatnonzero(modes[1:]) + 1
    return Spectrum(k[filled] / modes[filled], sums[filled] / modes[filled], modes[filled])


def second_moment(power: NDArray[Any], shape: tuple[int, ...]) -> float:
    """The paper's N_S: the mean of k² S over the zone, which is proportional to the interface density."""
    return float(np.einsum("ij,ij->i", power, _moment_weights(shape)).sum(dtype=np.float64))


def binned_sums(power: NDArray[Any], bins: NDArray[Any], width: int, count: int) -> Floats:
    """The sum of S in each of `count` bins, with every wave vector counted by its `multiplicity`."""
    sums, weighted = np.zeros(count), (power * multiplicity(width)).ravel()
    for start in range(0, len(bins), _MODES_PER_COUNT):
        part = slice(start, start + _MODES_PER_COUNT)
        sums += np.bincount(bins[part], weighted[part], count)
    return sums


@lru_cache(maxsize=2)
def _moment_weights(shape: tuple[int, ...]) -> NDArray[np.float32]:
    kx, ky = wave_vectors(shape)
    return ((kx**2 + ky**2) * multiplicity(shape[1]) / (shape[0] * shape[1])).astype(np.float32)


@lru_cache(maxsize=2)
def _rings(shape: tuple[int, ...]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The ring of each wave vector; then, for each ring, the sum of |k| and the number of modes."""
    height, width = shape
    k = np.hypot(*wave_vectors(shape))
    spacing = 2 * np.pi / max(width, height * ROW_SPACING)
    ring = np.rint(np.minimum(k, _LAST_RING) / spacing).astype(np.intp).ravel()
    count = int(ring.max()) + 1
    ring = ring.astype(np.min_scalar_type(count))  # the cache outlives the run
    return ring, binned_sums(k, ring, width, count), binned_sums(np.ones(k.shape, np.float32), ring, width, count)
