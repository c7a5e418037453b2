"""What the readers of all image formats share: the choice of plane, the limits, orientation and calibration."""

import math
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from antagon.analysis.picture import SMALLEST_SIDE
from antagon.errors import InputError
from antagon.io.capacity import require_memory
from antagon.model import checks

MAX_PIXELS = 400_000_000
MICRONS_PER_INCH = 25_400
_WORKING_BYTES_PER_PIXEL = 36
_FINEST_PRINT_DPI = 1200


class Plane(NamedTuple):
    """Which plane of a stack, counted from 1. `page` runs through all of them in the file's order."""

    page: int | None = None
    time: int | None = None
    z: int | None = None

    def require_within(self, path: Path, **counts: int) -> None:
        for name, count in counts.items():
            if (asked := getattr(self, name)) is not None and not 1 <= checks.whole(name, asked, 0, 10**9) <= count:
                allowed = f"from 1 to {count:,}" if count > 1 else "1 or left out"
                raise checks.refusal(name, f"{allowed} for {path.name}", asked)


FIRST_PLANE = Plane()


def check_size(path: Path, width: int, height: int, bytes_per_pixel: int) -> None:
    """From the header alone, before any pixel is decoded."""
    subject, fix = f"{path} ({width:,} × {height:,} pixels)", "Crop it, or scale it down."
    if min(width, height) < SMALLEST_SIDE:
        raise InputError(f"{subject} is too small. Give an image of at least {SMALLEST_SIDE} pixels a side.", "image")
    if width * height > MAX_PIXELS:
        raise InputError(f"{subject} is above the limit of {MAX_PIXELS // 10**6} megapixels. {fix}", "image")
    require_memory(width * height * (_WORKING_BYTES_PER_PIXEL + bytes_per_pixel), subject, fix)


def upright(planes: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Planes (channel, row, column), turned as the EXIF or TIFF orientation asks."""
    if orientation in (5, 6, 7, 8):
        planes = planes.swapaxes(1, 2)
    return planes[:, :: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1]


def calibration(dpi_across: float, dpi_down: float) -> float | None:
    """The pixel size in µm. A resolution that a screen or a printer could have says nothing of the specimen."""
    return square_pixel(
        *(MICRONS_PER_INCH / dpi if dpi > _FINEST_PRINT_DPI + 1 else 0 for dpi in (dpi_across, dpi_down))
    )


def square_pixel(width: float, height: float) -> float | None:
    return width if 0 < width < math.inf and math.isclose(width, height, rel_tol=0.01) else None
