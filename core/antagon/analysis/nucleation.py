"""Signs of a nucleation barrier in the frames of a monolayer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from antagon.analysis.measured import Measured, proportion


def block_sums(cells: NDArray[Any], block: int) -> NDArray[Any]:
    """The yellow cells in each square of this side, which must divide the lattice's."""
    return np.asarray(cells.reshape(len(cells) // block, block, -1, block).sum(axis=(1, 3)))


def lasting_share(earlier: NDArray[Any], later: NDArray[Any], block: int) -> Measured[float]:
    """Of the yellow clusters. Cells are grouped in blocks first, so that a droplet's stray cells count with it."""
    labels, count = ndimage.label(block_sums(earlier, block) > 0, np.ones((3, 3)))
    return proportion(len(set(labels[block_sums(later, block) > 0].tolist()) - {0}), count)


def onset_from_drift(steps: Sequence[tuple[float, float]], spacing: float) -> float:
    """The σ/δ at which a barrier appears, from one generation at σ = δ of two mixtures, `spacing` apart round 1/2.

    `steps` has their yellow fractions before and after. The mean drift is f(1 − f)[aδ + bσ(2f − 1)], which has a
    barrier once σ/δ passes a/b.
    """
    low, high = ((after - before) / (before * (1 - before)) for before, after in steps)
    return (high + low) / ((high - low) / spacing)
