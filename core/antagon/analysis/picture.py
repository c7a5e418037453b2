"""One plane of an image, and the classes that its pixels are sorted into."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

BLUE, YELLOW, BACKGROUND = 0, 1, 2
RGB = ("red", "green", "blue")
SMALLEST_SIDE = 8

Classes = NDArray[np.uint8]
"""BLUE, YELLOW or BACKGROUND for each pixel, with row 0 at the top."""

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
