"""Sorts a picture's pixels into yellow, blue and background.

A rule is learnt from a sample of the pixels, and then applied to all of them, a band of rows at a time. It gives each
pixel a share of yellow: 0 for pure blue and 1 for pure yellow.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from antagon.analysis import illumination
from antagon.analysis.colours import colour_name, strain_colours, yellowness_rank
from antagon.analysis.picture import BACKGROUND, RGB, SMALLEST_SIDE, Classes, Picture, bands
from antagon.analysis.structure_factor import Floats
from antagon.errors import InputError
from antagon.model import checks
from antagon.progress import Progress, silent

_SAMPLE = 40_000
_EMPTY = 0.25
"""Background has less than this share of the signal that cells have in the same light."""
_DEEPEST_SHADE = 0.5
"""The light is never taken as dimmer than this, or a glowing background would pass for cells in the shade."""
_MAX_PADDING = 0.05
_PAPER = 0.94
"""A pixel is blank paper if red, green and blue all reach this share of the picture's highest value."""
_NEARLY_BLACK = 4
_DIM = 16
_MOSTLY_UNCLEAR = 0.25

Mask = NDArray[np.bool_]
Shares = Callable[[NDArray[Any], Floats, Floats], tuple[NDArray[Any], Mask]]
"""From a band's channels and its x and y, to its shares of yellow and where it is empty."""


@dataclass(frozen=True)
class Choices:
    """What the user has decided. `antagon.analyze` explains each, and docs/reference/images.md the method."""

    channels: str | int | Sequence[str | int] | None = None
    threshold: float | None = None
    background: float | str = "auto"
    smooth: float = 0.0
    swap: bool = False


class Classification(NamedTuple):
    classes: Classes
    yellow: str
    """What was taken for yellow, in words."""
    blue: str
    notes: tuple[str, ...]


class _Rule(NamedTuple):
    shares: Shares
    cut: float
    yellow: str
    blue: str


def classify(picture: Picture, choices: Choices, progress: Progress = silent) -> Classification:
    smooth = checks.number("smooth", choices.smooth, 0, 50)
    used, notes = _chosen_channels(picture, choices.channels)
    usable = _usable(picture, used, choices.background)
    rule = _learnt_rule(picture, used, usable, choices)

    height, width = usable.shape
    x, y = np.linspace(-1, 1, width), np.linspace(-1, 1, height)
    classes, unclear, margin = np.empty((height, width), np.uint8), 0, int(4 * smooth + 0.5)
    for band in bands(height, width):
        progress("Classifying", band.start, height)
        rows = slice(max(band.start - margin, 0), band.stop + margin)
        values = np.nan_to_num(picture.channels[used, rows].astype(np.float32), posinf=0, neginf=0)
        if smooth:
            weight = np.maximum(scipy.ndimage.gaussian_filter(usable[rows].astype(np.float32), smooth), 1e-6)
            values = scipy.ndimage.gaussian_filter(values * usable[rows], (0, smooth, smooth)) / weight
        inner = values[:, band.start - rows.start : band.stop - rows.start]
        shares, empty = rule.shares(inner, x, y[band])
        counted = usable[band] & ~empty
        classes[band] = np.where(counted, (shares > rule.cut) != choices.swap, np.uint8(BACKGROUND))
        unclear += int(np.count_nonzero(counted & (np.abs(shares - rule.cut) < 1 / 6)))

    cells = int(np.count_nonzero(classes != BACKGROUND))
    _require_cells(picture, cells)
    if unclear > _MOSTLY_UNCLEAR * cells:
        notes.append(
            f"{unclear / cells:.0%} of the counted pixels lie near the threshold, so this may not be a picture of two "
            "distinct strains. Check the classification, and try --channels, --threshold or --smooth."
        )
    if picture.channels.dtype == np.uint8 and _is_dim(picture.channels[used, ::4, ::4]):
        notes.append(f"The picture is nearly black: 99% of it is below {_DIM} out of 255. Check the classification.")
    if cells < classes.size / 2:
        notes.append(f"Cells cover only {cells / classes.size:.0%} of the picture, so their outline shapes S(k) too.")
    yellow, blue = (rule.blue, rule.yellow) if choices.swap else (rule.yellow, rule.blue)
    return Classification(classes, yellow, blue, tuple(notes))


def _chosen_channels(picture: Picture, asked: str | int | Sequence[str | int] | None) -> tuple[list[int], list[str]]:
    names = picture.channel_names
    if asked is None:
        if names == RGB or len(names) <= 2:
            return list(range(len(names))), []
        varied = [index for index, plane in enumerate(picture.channels) if (plane != plane[0, 0]).any()][:2] or [0]
        listed = " and ".join(names[index] for index in varied)
        return varied, [f"Of {len(names)} channels, {listed} were used. Choose others with --channels."]
    known = {name[0]: index for index, name in enumerate(names) if names == RGB}
    known |= {name.lower(): index for index, name in enumerate(names)}
    known |= {str(index + 1): index for index in range(len(names))}
    words = [
        str(word).strip().lower() for word in (asked if isinstance(asked, list | tuple) else str(asked).split(","))
    ]
    used = [known[word] for word in words if word in known]
    if not 1 <= len(set(used)) == len(words) <= 2:
        listed = ", ".join(f"{index + 1} ({name})" for index, name in enumerate(names[:12]))
        raise checks.refusal("channels", f"one channel, or yellow's and then blue's, out of {listed}", asked)
    return used, []


def _usable(picture: Picture, used: list[int], background: float | str) -> Mask:
    """All but the pixels that are transparent, not finite, or as dark as the user's background."""
    shape = picture.channels.shape[1:]
    usable = np.ones(shape, np.bool_) if picture.opaque is None else picture.opaque.copy()
    for index in used:
        usable &= np.isfinite(picture.channels[index])
    if background not in ("auto", "none"):
        if isinstance(background, str):
            raise checks.refusal("background", "auto, none or a pixel value", background)
        level = checks.number("background", background)
        usable &= np.any([picture.channels[index] > level for index in used], axis=0)
    _require_cells(picture, int(np.count_nonzero(usable)))
    return usable


def _is_dim(values: NDArray[Any]) -> bool:
    return bool((values.max(axis=0) < _DIM).mean() > 0.99 and len(np.unique(values)) > 2)


def _require_cells(picture: Picture, count: int) -> None:
    if count < SMALLEST_SIDE**2:
        raise InputError(
            f"{picture.name} has only {count} pixels that are not background, transparent or NaN, and "
            f"{SMALLEST_SIDE**2} are needed. Use another picture, or lower --background."
        )


def _learnt_rule(picture: Picture, used: list[int], usable: Mask, choices: Choices) -> _Rule:
    rows, columns = _sampled_places(usable)
    sample = np.array([picture.channels[index, rows, columns] for index in used], np.float64)
    _require_contrast(picture, sample)
    terms = illumination.terms_at(2 * columns / (usable.shape[1] - 1) - 1, 2 * rows / (usable.shape[0] - 1) - 1)
    names = tuple(picture.channel_names[index] for index in used)
    rule = _by_colour(sample, terms, names, choices) if len(used) > 1 else None
    whole_numbers = picture.channels.dtype.kind != "f"
    return rule or _by_brightness(sample, terms, names, choices.threshold, whole_numbers)


def _sampled_places(usable: Mask) -> tuple[NDArray[Any], ...]:
    """Scattered, since a grid could fall in step with stripes. A picture always gets the same places."""
    places = np.flatnonzero(usable)
    if len(places) > _SAMPLE:
        places = places[np.sort(np.random.default_rng(0).integers(len(places), size=_SAMPLE))]
    return np.divmod(places, usable.shape[1])


def _require_contrast(picture: Picture, sample: Floats) -> None:
    if not np.ptp(sample, axis=1).any():
        raise InputError(
            f"{picture.name} is uniform{' black' if not sample.any() else ''}: it shows no two strains to tell apart. "
            "Use another picture, or another of its channels or pages."
        )
    # A mask of zeros and ones is as dark, but it is no underexposure.
    if picture.channels.dtype.kind != "f" and sample.max() <= _NEARLY_BLACK and len(np.unique(sample)) > 2:
        raise InputError(
            f"{picture.name} is nearly black: its values reach only {sample.max():g}, too few to tell strains from "
            "noise. Use a longer exposure, or export it with its contrast stretched."
        )


def _by_colour(sample: Floats, terms: Floats, names: tuple[str, ...], choices: Choices) -> _Rule | None:
    """Unmixes each pixel into two colours. Uneven light scales both amounts, and leaves their ratio alone."""
    finds_background = choices.background == "auto"
    paper = _PAPER * sample.max() if names == RGB and finds_background else np.inf
    # Pure black is padding or a blanked label, and would hide the camera's true dark level.
    inked = (sample.min(axis=0) < paper) & (sample.any(axis=0) | (sample.any(axis=0).mean() < 1 - _MAX_PADDING))
    if inked.sum() < SMALLEST_SIDE**2:
        return None
    sample, terms = sample[:, inked], terms[inked]
    floor, top = np.quantile(sample, [0.001, 0.999], axis=1)[..., None]
    if not (top > floor).any():
        return None
    # A dim channel counts as much as a bright one, short of magnifying mere noise.
    scale = np.maximum(top - floor, (top - floor).max() / (3 if names == RGB else 20))
    colours = strain_colours(np.maximum(sample - floor, 0) / scale)
    if colours is None:
        return None
    if names == RGB:
        seen = (colours * scale + floor).T
        order = sorted((0, 1), key=lambda strain: yellowness_rank(seen[strain]))
        yellow, blue = (f"the {colour_name(seen[strain])} pixels" for strain in order)
    else:
        order = np.argsort(-colours[0] / colours.sum(axis=0)).tolist()
        yellow, blue = names
    unmixing = np.linalg.pinv(colours[:, order]) / scale.T
    light = _light(terms, (unmixing @ (sample - floor)).sum(axis=0))

    def shares(values: NDArray[Any], x: Floats, y: Floats) -> tuple[NDArray[Any], Mask]:
        amounts = np.tensordot(unmixing, values - floor[..., None], 1)
        total = amounts.sum(axis=0)
        dark = total < _EMPTY * np.maximum(illumination.on_grid(light, x, y), _DEEPEST_SHADE)
        return amounts[0] / np.maximum(total, 1e-9), (dark | (values.min(axis=0) >= paper)) & finds_background

    if choices.threshold is not None and not 0 < checks.number("threshold", choices.threshold) < 1:
        allowed = "yellow's share of the signal, between 0 and 1, for two colours (for a pixel value, pick one channel)"
        raise checks.refusal("threshold", allowed, choices.threshold)
    return _Rule(shares, choices.threshold or 0.5, yellow, blue)


def _light(terms: Floats, total: Floats) -> Floats:
    """The surface of the cells' total signal. It starts from the bright cells, and follows them into the shade."""
    light = illumination.level_surface(1.0)
    for _ in range(4):
        cells = total > 2 * _EMPTY * np.maximum(terms @ light, _DEEPEST_SHADE)
        light = illumination.fitted_surface(terms[cells], total[cells])
    return light


def _by_brightness(
    sample: Floats, terms: Floats, names: tuple[str, ...], threshold: float | None, whole_numbers: bool
) -> _Rule:
    """The dark strain cannot be told from empty space, so nothing is taken for background here."""
    clearest = int(np.argmax(sample.std(axis=1)))
    brightness = sample[clearest]
    low, span = brightness.min(), np.ptp(brightness) or 1.0
    if threshold is None:
        levels, cut = illumination.two_levels(terms, (brightness - low) / span), 0.5
    else:
        levels, cut = (
            illumination.Levels(*map(illumination.level_surface, (0, 1))),
            checks.number("threshold", threshold),
        )
        if not (whole_numbers and 0 < cut < 1):
            cut = (checks.number("threshold", threshold, low, low + span) - low) / span
    least_step = max(0.1 * float(np.median(terms @ levels.step)), 1e-6)

    def shares(values: NDArray[Any], x: Floats, y: Floats) -> tuple[NDArray[Any], Mask]:
        dark, step = (illumination.on_grid(surface, x, y) for surface in levels)
        above_middle = (values[clearest] - low) / span - dark - step / 2
        return 0.5 + above_middle / np.maximum(step, least_step), np.zeros(dark.shape, np.bool_)

    where = "" if names in (RGB, ("grey",)) else f" of {names[clearest]}"
    return _Rule(shares, cut, f"the brighter pixels{where}", f"the darker pixels{where}")
