"""Finds the frames of a time-lapse, in a TIFF stack or a folder of numbered files, and reads them one at a time."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from antagon.analysis.picture import Picture, numbered_channels
from antagon.analysis.structure_factor import Floats
from antagon.errors import InputError
from antagon.io.images.planes import Plane
from antagon.io.images.reader import image_kind, read_image
from antagon.model import checks

_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_MOST_UNNAMED_CHANNELS = 4
_TIME_UNITS = {
    spelling: unit
    for unit, spellings in {
        "ms": "ms msec",
        "s": "s sec secs second seconds",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
        "d": "d day days",
        "generation": "generation generations",
    }.items()
    for spelling in spellings.split()
}


@dataclass(frozen=True, eq=False)
class Frames:
    """A time-lapse on disk. It holds no pixels."""

    name: str
    times: Floats
    """Since the first frame."""
    time_unit: str
    """Such as "min". It is "frame" without an interval, and "time unit" for one that names no unit."""
    read: Callable[[int], Picture]
    """From a frame's index."""
    notes: tuple[str, ...] = ()


def open_frames(
    path: Path, interval: float | str | None = None, z: int | None = None, *, pages_as_channels: bool = False
) -> Frames:
    """`pages_as_channels` applies to the files of a folder."""
    given = None if interval is None else _parsed_interval(interval)
    frames, recorded = (_of_folder(path, z, pages_as_channels), None) if path.is_dir() else _of_stack(path, z)
    if len(frames.times) < 2:
        raise InputError(
            f"{path} holds one frame, so it is no time-lapse. Give a TIFF stack with a time axis, or a folder of "
            "numbered images."
        )
    first = frames.read(0).channels.shape

    def read(index: int) -> Picture:
        picture = frames.read(index)
        if (shape := picture.channels.shape) != first:
            this, that = (f"{size[2]} × {size[1]} pixels in {size[0]} channel(s)" for size in (shape, first))
            raise InputError(
                f"Frame {index + 1} ({picture.name}) has {this}, but the first has {that}. Export all frames alike."
            )
        return picture

    if given:
        return replace(frames, read=read, times=frames.times * given[0], time_unit=given[1])
    if recorded:
        return replace(frames, read=read, times=recorded[0], time_unit=recorded[1])
    unknown = "No frame interval is recorded, so time is counted in frames. Give it with --interval."
    return replace(frames, read=read, notes=(*frames.notes, unknown))


def _parsed_interval(interval: float | str) -> tuple[float, str]:
    if not isinstance(interval, str):
        return checks.number("interval", interval, 1e-9, 1e9), "time unit"
    parts = re.fullmatch(r"(\d*\.?\d+(?:e[+-]?\d+)?)\s*([a-z]*)", interval.strip().lower())
    if not parts or (parts[2] and parts[2] not in _TIME_UNITS):
        raise checks.refusal("interval", "a number, perhaps with ms, s, min, h or d, such as 10min", interval)
    return checks.number("interval", float(parts[1]), 1e-9, 1e9), _TIME_UNITS.get(parts[2], "time unit")


def _of_folder(folder: Path, z: int | None, pages_as_channels: bool) -> Frames:
    try:
        entries = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}. Check its permissions.") from None
    files = _largest_sequence(folder, entries)
    fields = zip(*([int(digits) for digits in re.findall(r"\d+", path.stem)] for path in files), strict=True)
    changing = [field for field in fields if len(set(field)) > 1]
    if len(changing) != 1 or len(set(changing[0])) < len(files):
        raise InputError(
            f"The names in {folder}, from {files[0].name} to {files[-1].name}, do not give one order in time. Keep one "
            "file for each time, with all its channels, and let only one number in the name change."
        )
    numbers, files = map(list, zip(*sorted(zip(changing[0], files, strict=True)), strict=True))
    notes = []
    if strays := sorted(set(entries) - set(files)):
        named = ", ".join(path.name for path in strays[:3]) + ", …" * (len(strays) > 3)
        notes.append(f"Left out, as no part of the numbered sequence: {named}")
    if numbers[-1] - numbers[0] >= len(numbers):
        notes.append(f"The files' numbers, {numbers[0]} to {numbers[-1]}, have gaps, which count as gaps in time.")
    if numbers[0] > 1:
        notes.append(f"Time is counted from the first file, {files[0].name}.")

    def read(index: int) -> Picture:
        return read_image(files[index], Plane(z=z), pages_as_channels=pages_as_channels)

    times = np.array([number - numbers[0] for number in numbers], np.float64)
    return Frames(folder.resolve().name, times, "frame", read, tuple(notes))


def _largest_sequence(folder: Path, entries: list[Path]) -> list[Path]:
    """The images whose names differ only in their numbers."""
    sequences: dict[tuple[str, str], list[Path]] = defaultdict(list)
    for path in entries:
        if path.suffix.lower() in _SUFFIXES and re.search(r"\d", path.stem) and path.is_file():
            sequences[re.sub(r"\d+", "0", path.stem.lower()), path.suffix.lower()].append(path)
    largest, second = sorted([*sequences.values(), [], []], key=len, reverse=True)[:2]
    if len(largest) < 2:
        raise InputError(f"{folder} holds no numbered images. Name its frames like frame_1.png, frame_2.png and so on.")
    if len(second) > len(largest) / 2:
        raise InputError(
            f"{folder} holds two sequences, such as {largest[0].name} and {second[0].name}. Give each its own folder, "
            "or merge them if they are channels."
        )
    return largest


def _of_stack(path: Path, z: int | None) -> tuple[Frames, tuple[Floats, str] | None]:
    """With the times that the file records."""
    is_tiff = image_kind(path) == "TIFF"
    read_image(path, Plane(page=1))  # refuses what is damaged, or no image
    if not is_tiff:
        return Frames(path.name, np.zeros(1), "frame", lambda _: read_image(path)), None
    with tifffile.TiffFile(path) as file:
        stacks = [
            [(axis, size) for axis, size in zip(series.axes, series.shape, strict=True) if axis not in "CSYX"]
            for series in file.series
        ]
        sizes, notes, channels = dict(stacks[0]), [], 1
        count = sizes.get("T") or sum(math.prod(size for _, size in stack) for stack in stacks)
        if "T" in sizes:
            if sizes.get("Z", 1) > 1 and z is None:
                notes.append(f"This is the first of {sizes['Z']} depths. Choose another with --z.")
            if len(stacks) > 1 or set(sizes) - {"T", "Z"}:
                notes.append("The file holds several series or positions, and only the first was read.")
        elif z is not None:
            raise InputError(f"{path} has no time axis beside its depths. Leave out --z.")
        elif len(stacks[0]) == 2 and stacks[0][1][1] <= _MOST_UNNAMED_CHANNELS and file.series[0].axes == "QQYX":
            count, channels = (size for _, size in stacks[0])
            notes.append("The file names no axes, so the first was taken for time and the second for channels.")
        elif len(stacks[0]) > 1:
            raise InputError(f"{path} has several axes, and none is named as time. Name them in Fiji's Properties.")
        else:
            notes.append("The file names no time axis, so its pages were taken for frames.")
        recorded = _recorded_times(file, count)

    def read(index: int) -> Picture:
        if "T" in sizes:
            return read_image(path, Plane(time=index + 1, z=z))
        pages = [read_image(path, Plane(page=index * channels + channel + 1)) for channel in range(channels)]
        if channels == 1:
            return pages[0]
        planes = np.concatenate([page.channels for page in pages])
        return replace(pages[0], channels=planes, channel_names=numbered_channels(channels))

    return Frames(path.name, np.arange(float(count)), "frame", read, tuple(notes)), recorded


def _recorded_times(file: Any, count: int) -> tuple[Floats, str] | None:
    """OME's time of each plane, or else OME's or ImageJ's interval."""
    imagej = file.imagej_metadata or {}
    step, unit = imagej.get("finterval", 0), imagej.get("tunit", "s")
    try:
        stamps: dict[int, float] = {}
        if file.ome_metadata:
            pixels = ElementTree.fromstring(file.ome_metadata).findall(".//{*}Pixels")[0]
            step, unit = pixels.get("TimeIncrement", 0), pixels.get("TimeIncrementUnit", "s")
            planes = pixels.findall("{*}Plane[@DeltaT]")
            stamps = {int(plane.get("TheT", 0)): float(plane.get("DeltaT", 0)) for plane in reversed(planes)}
        times = np.array([stamps.get(index, math.nan) for index in range(count)])
        if stamps and (np.diff(times) > 0).all():
            unit = planes[0].get("DeltaTUnit", "s")
        else:
            times = np.arange(count) * float(step)
    except (ElementTree.ParseError, IndexError, ValueError):
        return None
    usable = np.isfinite(times).all() and (np.diff(times) > 0).all()
    return (times - times[0], _TIME_UNITS.get(str(unit).lower(), "time unit")) if usable else None
