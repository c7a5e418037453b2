"""The front speed v and the diffusion constant D, from how the borders in a time-lapse move."""

import itertools
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from antagon.analysis.border_fit import fit_borders
from antagon.analysis.border_tracks import border_steps
from antagon.analysis.classification import Choices
from antagon.analysis.frame_classes import FrameClasses
from antagon.analysis.measured import Measured
from antagon.analysis.picture import Classes
from antagon.analysis.structure_factor import Floats
from antagon.io.images.time_lapse import open_frames
from antagon.locations import user_path
from antagon.model import checks
from antagon.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class BorderMotion:
    """Borders move at v − Dκ, so the area inside a closed one of length L changes at ±vL − 2πD.

    The arrays have an entry for each closed border and step. `perimeter` is negative with blue inside, so that
    `observed`, the change of the enclosed area per unit of time, lies on the one line `fitted` = v `perimeter` − 2πD.
    """

    front_speed: Measured[float]
    """Positive if yellow advances. Like `diffusion`, it is NaN where the borders cannot tell the two apart."""
    diffusion: Measured[float]
    covariance: float
    """Of the two."""
    poor_fit: bool
    notes: tuple[str, ...]
    length_unit: str
    """"um" if the pixel size is given or recorded, and otherwise "pixel"."""
    time_unit: str
    pixel_length: float
    """In `length_unit`."""
    first_classes: Classes = field(repr=False)
    perimeter: Floats = field(repr=False)
    observed: Floats = field(repr=False)
    fitted: Floats = field(repr=False)


def border_motion(
    source: str | os.PathLike[str],
    *,
    pixel_size: float | None = None,
    interval: float | str | None = None,
    channels: str | int | Sequence[str | int] | None = None,
    threshold: float | None = None,
    swap: bool = False,
    progress: Progress = silent,
) -> BorderMotion:
    """`source` is a TIFF stack or a folder of numbered images. The options are those of `analyze_series`."""
    if pixel_size is not None:
        pixel_size = checks.number("pixel_size", pixel_size, 1e-6, 1e6)
    frames = open_frames(user_path(source), interval, pages_as_channels=channels is not None)
    series = FrameClasses(frames.read, len(frames.times), Choices(channels, threshold, swap=swap), progress)
    classes = iter(series)
    first = next(classes)
    steps = list(border_steps(itertools.chain([first], classes)))
    fit = fit_borders(steps, frames.times)

    notes = [*series.notes, *frames.notes, f"Yellow is {series.yellow_is}, and blue is {series.blue_is}."]
    if not steps:
        notes.append(
            "No closed border could be followed from one frame to the next. Film domains that lie wholly within the "
            "other strain and the picture, often enough that they change little between frames."
        )
    elif math.isnan(fit.values[0]):
        notes.append(
            "The borders are too few, or too alike in length, to tell v from D. Film domains of several sizes."
        )
    if fit.poor:
        notes.append("No one v and positive D describe all borders at all times, so these values are only a summary.")
    pixel_size = pixel_size or series.pixel_size
    length = pixel_size or 1.0
    speed, diffusion = (
        Measured(float(fit.values[index]) * unit, math.sqrt(fit.covariance[index, index]) * unit)
        for index, unit in enumerate((length, length**2))
    )
    return BorderMotion(
        front_speed=speed,
        diffusion=diffusion,
        covariance=float(fit.covariance[0, 1]) * length**3,
        poor_fit=fit.poor,
        notes=tuple(notes),
        length_unit="um" if pixel_size else "pixel",
        time_unit=frames.time_unit,
        pixel_length=length,
        first_classes=first,
        perimeter=fit.perimeter * length,
        observed=fit.observed * length**2,
        fitted=fit.fitted * length**2,
    )
