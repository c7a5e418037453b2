"""Coarsening in a time-lapse: the shares, ξ and ρ against time, and the growth and tail exponents."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from antagon.analysis.classification import Choices
from antagon.analysis.errors_of_means import jackknife_error
from antagon.analysis.frame_classes import FrameClasses
from antagon.analysis.measured import UNKNOWN, Measured
from antagon.analysis.peak import half_width
from antagon.analysis.period import peak_position
from antagon.analysis.picture import BACKGROUND, BLUE, SMALLEST_SIDE, THIRD, YELLOW, Classes
from antagon.analysis.pixels import pixel_interface_density, pixel_spectrum
from antagon.analysis.power_laws import TAIL, exponent, tail_exponent
from antagon.analysis.structure_factor import Floats, Spectrum
from antagon.analysis.wedges import WEDGES, pictures_without_each_wedge, spectra_without_each_wedge
from antagon.display import Result
from antagon.io.images.time_lapse import open_frames
from antagon.locations import user_path
from antagon.model import checks
from antagon.progress import Progress, silent

_FITTED_FRAMES = 12
_FITTED_DECADES = 1
"""Early times say more of the start, and of the choice of t = 0, than of the law."""
_MIN_RINGS_IN_PEAK = 3


@dataclass(frozen=True, eq=False)
class TimeLapse(Result):
    """What `analyze_series` found. Lengths are in `unit`, times in `time_unit`, and what is undefined is NaN.

    - `times`, `yellow_fraction`, `blue_fraction`, `third_fraction`, `background_fraction`, `interface_density`,
      `domain_size`, `tail_exponents`, `spectra`: one entry for each frame, as `analyze` defines them.
    - `growth_exponent`, `interface_exponent`: the powers of t that ξ and ρ follow over `fitted_range`.
    - `tail_exponent`: the slope of ln S against ln k, at `tail_time`.
    - `notes`: warnings to read before quoting a number.

    Exponents have a `value` and an `error`, from a jackknife over wedges of the picture and of its Fourier plane.
    """

    _plots = "time_lapse"

    name: str
    unit: str
    time_unit: str
    times: Floats = field(repr=False)
    yellow_fraction: Floats = field(repr=False)
    blue_fraction: Floats = field(repr=False)
    third_fraction: Floats = field(repr=False)
    background_fraction: Floats = field(repr=False)
    interface_density: Floats = field(repr=False)
    domain_size: Floats = field(repr=False)
    tail_exponents: Floats = field(repr=False)
    spectra: tuple[Spectrum | None, ...] = field(repr=False)
    """None where a strain is absent."""
    growth_exponent: Measured[float]
    interface_exponent: Measured[float]
    fitted_range: tuple[float, float] | None
    tail_exponent: Measured[float]
    tail_time: float
    pixel_size: float | None
    """In µm: as given, or else as the file records it."""
    yellow_is: str
    blue_is: str
    notes: tuple[str, ...]

    def row(self) -> dict[str, Any]:
        """The columns of exponents.csv."""
        row: dict[str, Any] = {"name": self.name, "frames": len(self.times)}
        for name in ("growth_exponent", "interface_exponent", "tail_exponent"):
            row |= {name: getattr(self, name).value, f"{name}_error": getattr(self, name).error}
        row |= zip(("fitted_from", "fitted_to"), self.fitted_range or (None, None), strict=True)
        row |= {name: getattr(self, name) for name in ("tail_time", "unit", "time_unit", "yellow_is", "blue_is")}
        return row | {"pixel_size_um": self.pixel_size}

    def _rows(self) -> list[dict[str, Any]]:
        """The columns of series.csv, for each frame."""
        shares = ("yellow_fraction", "blue_fraction", "third_fraction", "background_fraction")
        microns = 1.0 if self.unit == "um" else self.pixel_size or math.nan
        columns = {
            "time": self.times,
            **{name: getattr(self, name) for name in (*shares, "interface_density", "domain_size")},
            "k_hwhm": 2 * np.pi / self.domain_size,
            "tail_exponent": self.tail_exponents,
            "domain_size_um": self.domain_size * microns,
        }
        units = {"unit": self.unit, "time_unit": self.time_unit}
        return [
            {"frame": index + 1, **{name: float(values[index]) for name, values in columns.items()}, **units}
            for index in range(len(self.times))
        ]


def series_rows(lapse: TimeLapse) -> list[dict[str, Any]]:
    return lapse._rows()


class _Pattern(NamedTuple):
    """Of one frame, in pixels."""

    size: float
    density: float
    tail: float
    spectrum: Spectrum | None


def analyze_series(
    source: str | os.PathLike[str],
    *,
    channels: str | int | Sequence[str | int] | None = None,
    threshold: float | None = None,
    background: float | str = "auto",
    smooth: float = 0.0,
    swap: bool = False,
    pixel_size: float | None = None,
    z: int | None = None,
    interval: float | str | None = None,
    start: float = 0.0,
    cell_diameter: float | None = None,
    progress: Progress = silent,
) -> TimeLapse:
    """Measures each frame of a TIFF stack, or of a folder of numbered images. The options are `analyze`'s, and:

    - `interval`: the time between frames, or between consecutive numbers, such as 10 or "10 min". Else the file's.
    - `start`: the time of the first frame since the strains were mixed, in the same unit.
    - `cell_diameter`: in pixels, or in µm with `pixel_size`. It places the tail of S(k), and is one pixel by default.
    """
    length = 1.0 if pixel_size is None else checks.number("pixel_size", pixel_size, 1e-6, 1e6)
    cell = 1.0 if cell_diameter is None else checks.number("cell_diameter", cell_diameter, 1e-6, 1e6) / length
    frames = open_frames(user_path(source), interval, z, pages_as_channels=channels is not None)
    times = frames.times + checks.number("start", start, 0, 1e12)
    series = FrameClasses(frames.read, len(times), Choices(channels, threshold, background, smooth, swap), progress)

    counts, patterns, resampled = [], [], {}
    candidates = _evenly_in_log_time(times)
    for index, classes in enumerate(series):
        counts.append(np.bincount(classes.ravel(), minlength=THIRD + 1))
        patterns.append(_pattern(classes, cell))
        if index in candidates and (rings := patterns[-1].spectrum):
            parts = zip(spectra_without_each_wedge(classes, rings), pictures_without_each_wedge(classes), strict=True)
            others = [
                (2 * np.pi / half_width(part), pixel_interface_density(cut), _tail(part, cell)) for part, cut in parts
            ]
            resampled[index] = np.array([patterns[-1][:3], *others]).T
    sizes, densities, tails = np.array([pattern[:3] for pattern in patterns]).T
    pixels = np.array(counts, np.float64).T
    cells = pixels.sum(axis=0) - pixels[BACKGROUND]
    shares = pixels / np.where(cells > 0, cells, np.nan)

    fitted = [index for index in resampled if _is_resolved(patterns[index]) and np.isfinite(resampled[index][0]).all()]
    fitted = [index for index in fitted if times[index] * 10**_FITTED_DECADES >= times[fitted[-1]]]
    growth, interface = (
        _measured([exponent(times[fitted], row) for row in np.array([resampled[at][quantity] for at in fitted]).T])
        for quantity in (0, 1)
    )
    last = max(resampled, default=None)
    notes = [*series.notes, *frames.notes]
    if math.isnan(growth.value):
        notes.append(
            "The growth exponent is undefined: fewer than three frames have domains well below the picture's size."
        )
    if last is not None and 2 * np.pi / sizes[last] * cell > TAIL[0]:
        notes.append(
            "The domains are so small that the peak of S(k) reaches into its tail, and flattens that exponent."
        )
    if cell_diameter is None:
        notes.append("The tail exponent takes a cell to be one pixel wide. Give its true width with --cell-diameter.")
    return TimeLapse(
        name=frames.name,
        unit="pixel" if pixel_size is None else "um",
        time_unit=frames.time_unit,
        times=times,
        yellow_fraction=shares[YELLOW],
        blue_fraction=shares[BLUE],
        third_fraction=shares[THIRD],
        background_fraction=pixels[BACKGROUND] / pixels.sum(axis=0),
        interface_density=densities,
        domain_size=sizes * length,
        tail_exponents=tails,
        spectra=tuple(each and Spectrum(each.k / length, each.power, each.modes) for *_, each in patterns),
        growth_exponent=growth,
        interface_exponent=interface,
        fitted_range=None if math.isnan(growth.value) else (float(times[fitted[0]]), float(times[fitted[-1]])),
        tail_exponent=UNKNOWN if last is None else _measured(resampled[last][2].tolist()),
        tail_time=math.nan if last is None else float(times[last]),
        pixel_size=series.pixel_size if pixel_size is None else length,
        yellow_is=series.yellow_is,
        blue_is=series.blue_is,
        notes=tuple(notes),
    )


def _evenly_in_log_time(times: Floats) -> set[int]:
    """The frames that may enter the fits. Resampling all of them would cost much, and add little."""
    first = int(np.argmax(times > 0))
    logs = np.log(times[first:])
    count = round(_FITTED_FRAMES * max(math.log10(times[-1] / times[first]) / 2, 1))
    return {first + int(np.abs(logs - wanted).argmin()) for wanted in np.linspace(logs[0], logs[-1], count)}


def _pattern(classes: Classes, cell: float) -> _Pattern:
    density = pixel_interface_density(classes)
    if min(np.count_nonzero(classes == strain) for strain in (BLUE, YELLOW)) < SMALLEST_SIDE**2:
        return _Pattern(math.nan, density, math.nan, None)
    rings, centres = pixel_spectrum(classes)
    # As for one image, a peak away from k = 0 leaves ξ undefined.
    size = 2 * math.pi / half_width(rings) if math.isnan(peak_position(rings, centres)) else math.nan
    return _Pattern(size, density, _tail(rings, cell), rings)


def _is_resolved(pattern: _Pattern) -> bool:
    return pattern.spectrum is not None and 2 * math.pi / pattern.size >= _MIN_RINGS_IN_PEAK * pattern.spectrum.k[0]


def _tail(rings: Spectrum, cell: float) -> float:
    return tail_exponent(Spectrum(rings.k * cell, rings.power, rings.modes))


def _measured(values: list[float]) -> Measured[float]:
    """From the value for the whole picture, followed by those without each wedge."""
    if not values:
        return UNKNOWN
    return Measured(values[0], float(jackknife_error(np.array(values[0]), np.array(values[1:]), np.ones(WEDGES))))
