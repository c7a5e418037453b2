"""Paint as the user laid it, which another run can repeat. It is light to import."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Disc:
    centre: int
    radius: float


@dataclass(frozen=True, eq=False)
class Paint:
    """Unlike a `Stroke`, it also holds the cells that already were of its strain."""

    gesture: int
    """Paint with one number makes one stroke."""
    generation: int
    strain: int
    cells: NDArray[np.int64]
    disc: Disc | None = None


@dataclass(frozen=True)
class DiscFate:
    disc: Disc
    radius: float | None
    """Of its clone now. None where that cannot be told from other cells of its strain."""
    gone_by: int | None = None
    merged: bool = False
    """Whether it ended inside another disc, and did not die."""
