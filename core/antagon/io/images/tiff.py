"""One plane of a TIFF file, with its channels: plain, ImageJ or OME, in any order of axes."""

import logging
import math
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile
from numpy.typing import NDArray
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, RESUNIT

from antagon.analysis.picture import RGB, Picture, numbered_channels
from antagon.errors import InputError
from antagon.io.images.planes import MICRONS_PER_INCH, Plane, calibration, check_size, square_pixel, upright

# Without a handler, its complaints about a damaged file would be printed ahead of our message.
logging.getLogger("tifffile").addHandler(logging.NullHandler())

_METRIC = {("n", "nano"): 1e-3, ("u", "micro"): 1.0, ("m", "milli"): 1e3, ("c", "centi"): 1e4, ("", ""): 1e6}
_MICRONS = {
    name: microns
    for (letter, prefix), microns in _METRIC.items()
    for name in (f"{letter}m", *(f"{prefix}{word}" for word in ("meter", "meters", "metre", "metres")))
} | dict.fromkeys(("µm", "μm", "\\u00b5m", "\\u03bcm", "micron", "microns"), 1.0)
_WITHIN_A_PLANE = "CSYX"
_MAX_SAMPLES = 4


def read_tiff(path: Path, plane: Plane, pages_as_channels: bool) -> Picture:
    with tifffile.TiffFile(path) as file:
        if not file.series:
            raise ValueError("it holds no image")
        layouts = [_axes(series, plane, pages_as_channels) for series in file.series]
        counts = [math.prod(_stacked(series, axes)) for series, axes in zip(file.series, layouts, strict=True)]
        plane.require_within(path, page=sum(counts))
        page = int(plane.page or 1) - 1
        which = int(np.searchsorted(np.cumsum(counts), page, side="right"))
        series, axes = file.series[which], layouts[which]
        sizes = dict(zip(axes, series.shape, strict=True))
        channels = sizes.get("C", 1) * sizes.get("S", 1)
        check_size(path, sizes["X"], sizes["Y"], 2 * channels * series.dtype.itemsize)
        if series.dtype.kind not in "buif":
            raise InputError(f"{path} holds {series.dtype} values, not intensities. Export it as 16-bit or float.")

        planes = _read(path, series, axes, _place(path, series, axes, plane, page - sum(counts[:which])))
        planes = upright(planes, series.keyframe.tags.valueof("Orientation", 1))
        planes, names, opaque = _interpreted(planes, series.keyframe)
        pixel_size, ome_names = _ome_record(file, which)
        pixel_size = pixel_size or _tagged_pixel_size(file, series.keyframe)
    notes = []
    if sum(counts) > 1 and plane == Plane():
        notes.append(f"This is the first of {sum(counts):,} planes. Choose another with --page, --time or --z.")
    if "C" in axes and "C" not in series.axes:
        notes.append("The file names no channels, so its planes were taken for them. For one plane, give --page.")
    if opaque is not None and not opaque.all():
        notes.append(f"The last channel was taken for transparency, which leaves out {1 - opaque.mean():.0%}.")
    if len(ome_names) == len(planes) and all(ome_names):
        names = ome_names
    return Picture(path.name, planes, names, opaque, pixel_size, tuple(notes))


def _axes(series: Any, plane: Plane, pages_as_channels: bool) -> str:
    """The series' axes, with C for a nameless one that holds channels."""
    axes: str = series.axes
    if axes == "QYX" and series.shape[2] <= _MAX_SAMPLES < series.shape[0]:
        return "YXC"
    if axes in ("QYX", "IYX") and plane == Plane() and (pages_as_channels or (axes[0], series.shape[0]) == ("Q", 2)):
        return "CYX"
    return axes


def _stacked(series: Any, axes: str) -> list[int]:
    return [size for axis, size in zip(axes, series.shape, strict=True) if axis not in _WITHIN_A_PLANE]


def _place(path: Path, series: Any, axes: str, plane: Plane, page: int) -> tuple[int | slice, ...]:
    """The index of the plane in the series."""
    sizes = dict(zip(axes, series.shape, strict=True))
    if plane.page is not None and (plane.time, plane.z) != (None, None):
        raise InputError("--page already counts through times and depths. Give it, or --time and --z.")
    plane.require_within(path, time=sizes.get("T", 1), z=sizes.get("Z", 1))
    by_page = iter(np.unravel_index(page, _stacked(series, axes) or [1]))
    asked = {"T": plane.time, "Z": plane.z}
    return tuple(
        slice(None) if axis in _WITHIN_A_PLANE else int(next(by_page)) + int(asked.get(axis) or 1) - 1 for axis in axes
    )


def _read(path: Path, series: Any, axes: str, place: tuple[int | slice, ...]) -> NDArray[Any]:
    """(channel, row, column), touching only the bytes or the pages of that plane."""
    if series.dataoffset is not None:
        # A very large ImageJ stack lists only its first page.
        stored = np.dtype(series.parent.byteorder + series.dtype.char)
        found = np.memmap(path, stored, "r", series.dataoffset, series.shape)[place].astype(series.dtype, subok=False)
    else:
        split = next(at for at in range(len(axes)) if math.prod(series.shape[at:]) == series.keyframe.size)
        pages = np.arange(math.prod(series.shape[:split])).reshape(series.shape[:split])[place[:split]]
        found = np.stack([series[int(page)].asarray() for page in np.ravel(pages)])
        found = found.reshape(np.shape(pages) + series.shape[split:])[(..., *place[split:])]
    kept = [axis for axis in axes if axis in _WITHIN_A_PLANE]
    found = found.transpose([kept.index(axis) for axis in _WITHIN_A_PLANE if axis in kept])
    return np.asarray(found.reshape(-1, *found.shape[-2:]), np.uint8 if found.dtype == np.bool_ else None)


def _interpreted(planes: NDArray[Any], page: Any) -> tuple[NDArray[Any], tuple[str, ...], NDArray[np.bool_] | None]:
    """Channels in which more is brighter, their names, and where they are opaque."""
    opaque, kind = None, page.photometric
    has_alpha = page.extrasamples and page.extrasamples[-1] != EXTRASAMPLE.UNSPECIFIED
    full = 1 if planes.dtype.kind == "f" else 2**page.bitspersample - 1
    if has_alpha and len(planes) == page.samplesperpixel and _is_transparency(planes[-1], full, page):
        planes, opaque = planes[:-1], planes[-1] > planes[-1].max() / 2
    if kind == PHOTOMETRIC.PALETTE and len(planes) == 1:
        palette = page.colormap >> 8 if page.colormap.max() > 255 else page.colormap
        return palette.astype(np.uint8)[:, planes[0]], RGB, opaque
    if kind == PHOTOMETRIC.SEPARATED and len(planes) == 4:
        return (full - planes[:3]) * (1 - planes[3] / np.float32(full)), RGB, opaque
    if kind == PHOTOMETRIC.MINISWHITE and planes.dtype.kind != "i":
        planes = full - planes
    is_rgb = kind == PHOTOMETRIC.RGB or (kind == PHOTOMETRIC.YCBCR and page.compression == COMPRESSION.JPEG)
    return planes, RGB if is_rgb and len(planes) == 3 else numbered_channels(len(planes)), opaque


def _is_transparency(last: NDArray[Any], full: int, page: Any) -> bool:
    """Some writers call the last of any four channels alpha. True alpha is uniform, or mostly clear or solid."""
    if last.min() == last.max():
        return True
    is_array_of_planes = page.is_shaped and page.planarconfig == PLANARCONFIG.SEPARATE
    return not is_array_of_planes and last.max() == full and np.mean((last == 0) | (last == full)) > 0.9


def _ome_record(file: Any, which: int) -> tuple[float | None, tuple[str, ...]]:
    """The pixel size and the channels' names."""
    try:
        pixels = ElementTree.fromstring(file.ome_metadata or "").findall(".//{*}Pixels")[which]
        sides = [
            float(pixels.get(f"PhysicalSize{axis}", 0)) * _MICRONS.get(pixels.get(f"PhysicalSize{axis}Unit", "µm"), 0)
            for axis in "XY"
        ]
    except (ElementTree.ParseError, IndexError, ValueError):
        return None, ()
    names = (channel.get("Name", "")[:60] for channel in pixels.findall("{*}Channel"))
    return square_pixel(sides[0], sides[1] or sides[0]), tuple("".join(filter(str.isprintable, name)) for name in names)


def _tagged_pixel_size(file: Any, page: Any) -> float | None:
    ratios = [page.tags.valueof(f"{axis}Resolution", (0, 0)) for axis in "XY"]
    if not all(isinstance(ratio, tuple) and len(ratio) == 2 and all(ratio) for ratio in ratios):
        return None
    across, down = (pixels / length for pixels, length in ratios)
    if unit := _MICRONS.get(str((file.imagej_metadata or {}).get("unit", "")).strip().lower()):
        return square_pixel(unit / across, unit / down)
    units = {RESUNIT.INCH: MICRONS_PER_INCH, RESUNIT.CENTIMETER: 1e4, RESUNIT.MILLIMETER: 1e3, RESUNIT.MICROMETER: 1}
    per_inch = MICRONS_PER_INCH / units.get(page.resolutionunit, math.inf)
    return calibration(across * per_inch, down * per_inch)
