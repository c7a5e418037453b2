"""The counterpart of the structure factor on a tumor's frontier."""

import math
from typing import Any

import ducc0
import numpy as np
from numpy.typing import NDArray

from antagon.analysis.structure_factor import Spectrum


def angular_power(positions: NDArray[Any], cells: NDArray[Any], radius: float) -> Spectrum:
    """C(ℓ) = (4π / n) · mean over m of |Σ φ Y*(ℓ, m)|², against k = √(ℓ(ℓ + 1)) / R, from ℓ = 1 to k ≈ π.

    The mean of φ is taken off first. On a lattice it touches only k = 0, but on these unevenly spaced cells it would
    add the spectrum of the packing itself.
    """
    x, y, z = positions.astype(np.float64).T
    directions = np.stack([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)], axis=1)
    phi = 2.0 * (cells - cells.mean(dtype=np.float64))
    top = math.ceil(math.pi * radius)
    [coefficients] = ducc0.sht.adjoint_synthesis_general(map=phi[None], loc=directions, spin=0, lmax=top, epsilon=1e-7)
    # ducc0 lists m = 0 … top, each with ℓ = m … top. Negative m mirror the positive ones.
    orders, degrees = np.triu_indices(top + 1)
    sums = np.bincount(degrees, np.abs(coefficients) ** 2 * np.where(orders, 2, 1))[1:]
    degree = np.arange(1.0, top + 1)
    modes = 2 * degree + 1
    return Spectrum(np.sqrt(degree * (degree + 1)) / radius, 4 * np.pi / len(phi) * sums / modes, modes)
