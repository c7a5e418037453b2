"""One plane of an image, and the classes that its pixels are sorted into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.strains import PALETTE

BLUE, YELLOW, BACKGROUND, THIRD = 0, 1, 2, 3
RGB = ("red", "green", "blue")
SMALLEST_SIDE = 8

Classes = NDArray[np.uint8]
"""BLUE, YELLOW, BACKGROUND or THIRD for each pixel, with row 0 at the top."""
Mask = NDArray[np.bool_]

_BLUE, _YELLOW, _RED = (np.multiply(255, strain.colour) for strain in PALETTE[:3])
CLASS_COLOURS = np.rint([_BLUE, _YELLOW, np.full(3, 40), _RED]).astype(np.uint8)
"""RGB, by class. The strains look as they do in a run."""

_PIXELS_PER_BAND = 2**20


@dataclass(frozen=True, eq=False)
class Picture:
    name: str
    channels: NDArray[Any]
    """(channel, row, column) in the file's own numbers, upright, with row 0 at the top."""
    channel_names: tuple[str, ...]
    opaque: NDArray[np.bool_] | None = None
    pixel_size: float | None = None
    """In µm, if the file has a calibration."""
    notes: tuple[str, ...] = ()


def bands(height: int, width: int) -> Iterator[slice]:
    """Runs of rows, small enough that working on one takes little memory and little time."""
    rows = max(_PIXELS_PER_BAND // width, 1)
    return (slice(first, min(first + rows, height)) for first in range(0, height, rows))


def numbered_channels(count: int) -> tuple[str, ...]:
    return ("grey",) if count == 1 else tuple(f"channel {number + 1}" for number in range(count))
