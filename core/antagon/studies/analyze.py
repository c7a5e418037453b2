"""The measurements of one image, or of one frame of a run."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from antagon.analysis.classification import Choices, classify
from antagon.analysis.peak import half_width
from antagon.analysis.period import peak_position
from antagon.analysis.picture import BACKGROUND, RGB, THIRD, YELLOW, Classes, Picture
from antagon.analysis.pixels import pixel_interface_density, pixel_spectrum
from antagon.analysis.structure_factor import Spectrum
from antagon.display import Result
from antagon.errors import InputError
from antagon.io.capacity import require_memory
from antagon.io.images.planes import FIRST_PLANE, Plane
from antagon.io.images.reader import image_kind, read_image
from antagon.io.run_file.reader import open_run
from antagon.locations import user_path
from antagon.model import checks
from antagon.model.community import number_among
from antagon.model.frame import DemeFrame, Frame, one_against_rest, strains_in
from antagon.model.strains import MUTANT
from antagon.progress import Progress, silent

_PREVIEW_SIDE = 1200
_BYTES_PER_SITE = 40


@dataclass(frozen=True, eq=False)
class Analysis(Result):
    """What `analyze` found. Lengths are in `unit`, and what is undefined is NaN.

    - `yellow_fraction`, `interface_density`: yellow's share, and the share of neighbouring cells or pixels that differ.
    - `spectrum`: S(k) by rings, as the arrays `k`, `power` and `modes`.
    - `k_hwhm`: the half-width of the peak at k = 0. `k_peak`: the position of a peak elsewhere.
    - `classes`: an image's pixels, as 0 (blue), 1 (yellow), 2 (background) or 3 (a third strain, whose share is
      `third_fraction`). `yellow_is`, `blue_is` and `third_is` say what was taken for each, and `pixel_size` is in µm.
    - `separated`: False if an image's classes overlap, so that its numbers mean little.
    - `notes`: warnings to read before quoting a number.
    """

    _plots = "analysis"

    name: str
    unit: str
    """Of lengths, and inverted of wave numbers: "cell" or "deme" for a run; for an image "pixel", or else "um"."""
    yellow_fraction: float
    interface_density: float
    """The fraction of neighbouring cells or pixels that differ."""
    k_hwhm: float
    k_peak: float
    """The position of a peak away from k = 0, such as stripes give."""
    spectrum: Spectrum
    notes: tuple[str, ...] = ()
    generation: int | None = None
    pixel_size: float | None = None
    """In µm: as given, or else as the file records it."""
    yellow_is: str | None = None
    blue_is: str | None = None
    classes: Classes | None = field(default=None, repr=False)
    """Each pixel of an image: 0 blue, 1 yellow, 2 background, 3 a third strain."""
    _preview: NDArray[np.float32] | None = field(default=None, repr=False)
    third_fraction: float = 0.0
    third_is: str | None = None
    separated: bool = True

    @property
    def domain_size(self) -> float:
        """ξ = 2π / `k_hwhm`."""
        return 2 * math.pi / self.k_hwhm

    @property
    def period(self) -> float:
        """2π / `k_peak`, such as the spacing of stripes."""
        return 2 * math.pi / self.k_peak

    def row(self) -> dict[str, Any]:
        """The columns of analysis.csv. What does not apply is None."""
        measured = ("interface_density", "k_hwhm", "domain_size", "k_peak", "period", "unit", "generation")
        background = None if self.classes is None else float(np.mean(self.classes == BACKGROUND))
        return {
            "name": self.name,
            "yellow_fraction": self.yellow_fraction,
            "blue_fraction": max(1 - self.yellow_fraction - self.third_fraction, 0.0),
            **{name: getattr(self, name) for name in measured},
            "background_fraction": background,
            "pixel_size_um": self.pixel_size,
            "domain_size_pixels": None if self.classes is None else self.domain_size / pixel_length(self),
            "domain_size_um": self.pixel_size and self.domain_size / pixel_length(self) * self.pixel_size,
            "yellow_is": self.yellow_is,
            "blue_is": self.blue_is,
            "third_fraction": None if self.classes is None else self.third_fraction,
            "third_is": self.third_is,
            "separated": None if self.classes is None else self.separated,
        }


def pixel_length(analysis: Analysis) -> float:
    """The side of an image's pixel, in the analysis' unit."""
    return analysis.pixel_size if analysis.unit == "um" and analysis.pixel_size else 1.0


def preview_of(analysis: Analysis) -> NDArray[np.float32] | None:
    """A small RGB copy of the image, with its contrast stretched."""
    return analysis._preview


def is_run(path: Path) -> bool:
    return path.is_dir() or (image_kind(path) is None and (h5py.is_hdf5(path) or path.suffix.lower() == ".h5"))


def analyze(
    source: str | os.PathLike[str] | Frame,
    *,
    generation: int | None = None,
    strain: int | str | None = None,
    channels: str | int | Sequence[str | int] | None = None,
    threshold: float | None = None,
    background: float | str = "auto",
    smooth: float = 0.0,
    swap: bool = False,
    pixel_size: float | None = None,
    page: int | None = None,
    time: int | None = None,
    z: int | None = None,
    progress: Progress = silent,
) -> Analysis:
    """S(k), the domain size, the interface density and the yellow fraction of an image, a stored run or a frame.

    `generation` picks a frame of a stored run, by default the last. `strain`, a name or a number, is measured as
    yellow, and all the rest as blue; it is strain 1 by default. The other options are for images:

    - `channels`: yellow's and blue's, by name or by number from 1. `swap` exchanges the strains.
    - `threshold`: yellow's least share of two colours, or its least value in one channel.
    - `background`: pixels no brighter than this are left out. "auto" finds the level, and "none" keeps them all.
    - `smooth`: the width of a Gaussian blur, in pixels, for a noisy image.
    - `pixel_size`: in µm. Lengths are then in µm, and otherwise in pixels.
    - `time` and `z`, or `page`: the plane of a stack, from 1.
    """
    if not isinstance(source, str | os.PathLike | Frame):
        raise InputError(
            "Give the path of an image or a run, or a frame such as run.frame() or simulation.frame, "
            f"not a value of type {type(source).__name__}."
        )
    choices, plane = Choices(channels, threshold, background, smooth, swap), Plane(page, time, z)
    if generation is not None:
        generation = checks.whole("generation", generation, 0, 2**62)
    source = source if isinstance(source, Frame) else user_path(source)
    if not isinstance(source, Frame) and not is_run(source):
        if generation is not None:
            raise InputError("--generation picks a frame of a run. For a plane of an image, give --page or --time.")
        if strain is not None:
            raise InputError("--strain picks a strain of a run. For an image, give --channels or --swap.")
        return _of_image(source, choices, plane, pixel_size, progress)
    if choices != Choices() or plane != FIRST_PLANE or pixel_size is not None:
        raise InputError("A run has no channels, thresholds, pixels or pages. Leave out the options for images.")
    progress("Measuring", 0, 0)
    if not isinstance(source, Frame):
        return _of_frame(open_run(source).frame(generation, surface_only=True), source.absolute().name, strain)
    if generation not in (None, source.generation):
        raise InputError(f"This frame is of generation {source.generation}, not {generation}. Leave that option out.")
    return _of_frame(source, "frame", strain)


def _of_frame(frame: Frame, name: str, strain: int | str | None) -> Analysis:
    names = [each.name for each in strains_in(frame)]
    if strain is None and len(names) == 2:
        return _of_two_strains(frame, name)
    pair = one_against_rest(frame, MUTANT if strain is None else number_among(names, strain, "strain"))
    rest, chosen = (each.name for each in strains_in(pair))
    unasked = f"Of the {len(names)} strains, {chosen!r} is measured against the rest. --strain chooses another."
    return replace(_of_two_strains(pair, name), yellow_is=chosen, blue_is=rest, notes=(unasked,) * (strain is None))


def _of_two_strains(frame: Frame, name: str) -> Analysis:
    # These wait for numba, which an image does not need.
    from antagon.analysis.interfaces import interface_density
    from antagon.analysis.spectrum import spectrum

    require_memory(
        _BYTES_PER_SITE * frame.cells[frame.frontier].size, f"The spectrum of {name}", "Close other programs."
    )
    rings = spectrum(frame)
    measured = frame.yellow_fraction, interface_density(frame), half_width(rings), peak_position(rings)
    return Analysis(
        name, "deme" if isinstance(frame, DemeFrame) else "cell", *measured, rings, generation=frame.generation
    )


def _of_image(path: Path, choices: Choices, plane: Plane, pixel_size: float | None, progress: Progress) -> Analysis:
    length = 1.0 if pixel_size is None else checks.number("pixel_size", pixel_size, 1e-6, 1e6)
    progress("Reading", 0, 0)
    picture = read_image(path, plane, pages_as_channels=choices.channels is not None)
    found = classify(picture, choices, progress).with_notes_of(picture)
    cells = np.count_nonzero(found.classes != BACKGROUND)
    rings, centres = pixel_spectrum(found.classes, progress)
    k_peak = peak_position(rings, centres)
    return Analysis(
        name=path.name,
        unit="pixel" if pixel_size is None else "um",
        yellow_fraction=float(np.count_nonzero(found.classes == YELLOW) / cells),
        interface_density=pixel_interface_density(found.classes),
        # The window spreads a sharp peak inward, where a fit could take its foot for a central one.
        k_hwhm=half_width(rings) / length if math.isnan(k_peak) else math.nan,
        k_peak=k_peak / length,
        spectrum=Spectrum(rings.k / length, rings.power, rings.modes),
        notes=found.notes,
        pixel_size=picture.pixel_size if pixel_size is None else length,
        yellow_is=found.yellow,
        blue_is=found.blue,
        classes=found.classes,
        _preview=_preview(picture),
        third_fraction=float(np.count_nonzero(found.classes == THIRD) / cells),
        third_is=found.third,
        separated=found.separated,
    )


def _preview(picture: Picture) -> NDArray[np.float32]:
    """Channels that are not colours are shown as green and magenta, or as green, red and blue."""
    stride = math.ceil(max(picture.channels.shape[1:]) / _PREVIEW_SIDE)
    planes = np.nan_to_num(picture.channels[:3, ::stride, ::stride].astype(np.float32), posinf=0, neginf=0)
    if picture.channel_names == RGB:
        planes /= max(planes.max(), 1e-30)
    else:
        low, high = np.quantile(planes, [0.001, 0.999], axis=(1, 2), keepdims=True)
        planes = ((planes - low) / np.maximum(high - low, 1e-30))[[[0, 0, 0], [1, 0, 1], [1, 0, 2]][len(planes) - 1]]
    return np.asarray(np.moveaxis(planes, 0, -1).clip(0, 1), np.float32)
