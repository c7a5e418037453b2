"""Reads one plane of a PNG, JPEG or TIFF file. The kind is told from the content, never from the suffix."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, JpegImagePlugin, PngImagePlugin

from antagon.analysis.picture import RGB, Picture
from antagon.errors import InputError
from antagon.io.images.planes import FIRST_PLANE, Plane, calibration, check_size, upright

_SIGNATURES = {b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG"} | dict.fromkeys(
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "TIFF"
)
_ORIENTATION_TAG = 274
_PNG_DEPTH_AT = 24


def image_kind(path: Path) -> str | None:
    """PNG, JPEG or TIFF, or None for any other file."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file. Give a PNG, JPEG or TIFF image.", "image")
        with path.open("rb") as file:
            head = file.read(4)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its path.", "image") from None
    if not head:
        raise InputError(f"{path} is empty. Copy or export it again.", "image")
    return next((kind for signature, kind in _SIGNATURES.items() if head.startswith(signature)), None)


def read_image(path: Path, plane: Plane = FIRST_PLANE, *, pages_as_channels: bool = False) -> Picture:
    """`pages_as_channels` applies to a TIFF that names no channels of its own."""
    kind = image_kind(path)
    if kind is None:
        raise InputError(f"{path} is not a PNG, JPEG or TIFF image. Export it as one, for example from Fiji.", "image")
    try:
        if kind == "TIFF":
            from antagon.io.images.tiff import read_tiff

            return read_tiff(path, plane, pages_as_channels)
        plane.require_within(path, page=1, time=1, z=1)
        return _read_with_pillow(path, kind)
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{path} does not fit in the free memory. Crop it, or scale it down.", "image") from None
    except Exception as error:  # decoders raise nearly every kind of error on damaged bytes
        raise InputError(
            f"{path} is a damaged or truncated {kind} file ({str(error)[:120]}). Copy or export it again.", "image"
        ) from None


def _read_with_pillow(path: Path, kind: str) -> Picture:
    # Image.open would apply Pillow's own limit on size, which is lower than ours.
    with (PngImagePlugin.PngImageFile if kind == "PNG" else JpegImagePlugin.JpegImageFile)(path) as image:
        check_size(path, *image.size, 8)
        pixels = np.atleast_3d(_deep_colour(path, image) if kind == "PNG" else _plain(image))
        orientation, (across, down) = image.getexif().get(_ORIENTATION_TAG, 1), image.info.get("dpi", (0, 0))
    planes = upright(np.moveaxis(pixels, -1, 0), orientation)
    picture = Picture(path.name, planes[:3], RGB) if len(planes) > 2 else Picture(path.name, planes[:1], ("grey",))
    opaque = planes[-1] > planes[-1].max() // 2 if len(planes) in (2, 4) else None
    return replace(picture, opaque=opaque, pixel_size=calibration(float(across), float(down)))


def _deep_colour(path: Path, image: Image.Image) -> NDArray[Any]:
    """Pillow keeps only the high byte of a 16-bit colour PNG, which is next to nothing of a 12-bit camera's."""
    with path.open("rb") as file:
        depth = file.read(_PNG_DEPTH_AT + 1)[-1]
    if depth < 16 or image.mode.startswith("I"):
        return _plain(image)
    import imagecodecs

    return np.asarray(imagecodecs.png_decode(path.read_bytes()))


def _plain(image: Image.Image) -> NDArray[Any]:
    """Grey or RGB, perhaps followed by alpha."""
    if image.mode.startswith("I"):
        return np.asarray(image)
    mode = ("L" if image.mode in ("1", "L", "LA") else "RGB") + "A" * image.has_transparency_data
    return np.asarray(image if image.mode == mode else image.convert(mode))
