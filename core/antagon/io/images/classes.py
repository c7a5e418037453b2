"""Writes classes.png."""

from pathlib import Path

from PIL import Image

from antagon.analysis.picture import BACKGROUND, CLASS_COLOURS, Classes
from antagon.io.outputs import atomic_write

__all__ = ["CLASS_COLOURS", "save_classes"]


def save_classes(path: Path, classes: Classes) -> None:
    """Every pixel, with background transparent, so that it reads back as itself and can serve as an image start."""
    image = Image.fromarray(classes)
    image.putpalette(CLASS_COLOURS.tobytes())
    with atomic_write(path) as temporary:
        image.save(temporary, transparency=BACKGROUND, compress_level=1)
