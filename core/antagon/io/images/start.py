"""Generation 0 of a monolayer, taken from an image."""

import warnings
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.classification import Choices, Classification, classify
from antagon.analysis.picture import THIRD, YELLOW, bands
from antagon.errors import AntagonWarning, InputError
from antagon.io.images.reader import image_kind, read_image
from antagon.model.lattice import ROW_SPACING
from antagon.model.limits import MIN_SIDE


def classified_image(image: str) -> Classification:
    """Remembered until the file changes, since every replicate of a study starts from it."""
    path = Path(image)
    image_kind(path)
    status = path.stat()
    return _classified(path, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=1)
def _classified(path: Path, version: tuple[int, int]) -> Classification:
    try:
        picture = read_image(path)
        found = classify(picture, Choices())
    except InputError as error:
        raise InputError(str(error), "image") from None
    return found.with_notes_of(picture)


def fitting_size(image: str, longer_side: int) -> tuple[int, int]:
    """The lattice of the picture's proportions, whose longer side is this many cell diameters."""
    shape = classified_image(image).classes.shape
    height, width = (side * longer_side / max(shape) for side in shape)
    return max(round(width), MIN_SIDE), max(2 * round(height / ROW_SPACING / 2), MIN_SIDE)


def image_start(image: str, width: int, height: int, strains: int = 2) -> NDArray[np.uint8]:
    """Each cell takes the pixel under its centre. The picture is upright, centred and as large as fits.

    Background, and whatever lies outside the picture, is blue. So is a third colour, unless there is a strain 2.
    """
    found = classified_image(image)
    classes = found.classes
    pixels_per_diameter = max(classes.shape[1] / width, classes.shape[0] / (height * ROW_SPACING))
    strain_at = np.pad(classes == YELLOW, 1).astype(np.uint8)
    if strains > 2:
        strain_at[1:-1, 1:-1][classes == THIRD] = 2
    elif found.third:
        fix = "To keep it apart, give --payoffs for three strains."
        warnings.warn(f"The image's third colour, {found.third}, starts as blue. {fix}", AntagonWarning, stacklevel=1)

    def pixel(from_middle: NDArray[np.floating], axis: int) -> NDArray[np.intp]:
        side = classes.shape[axis]
        return np.asarray(np.floor(side / 2 + from_middle * pixels_per_diameter).clip(-1, side) + 1, np.intp)

    # The lattice's row 0 is at the bottom, and its odd rows lie half a cell to the right.
    rows = pixel(((height - 1) / 2 - np.arange(height)) * ROW_SPACING, 0)
    columns = pixel(np.arange(width) + np.array([[0.25], [0.75]]) - width / 2, 1)
    cells = np.empty((height, width), np.uint8)
    for band in bands(height, width):
        cells[band] = strain_at[rows[band, None], columns[np.arange(band.start, band.stop) % 2]]
    return cells
