"""Sorts a picture's pixels into yellow, blue, perhaps a third strain, and background.

A rule is learnt from a sample of the pixels, and then applied to all of them, a band of rows at a time.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from antagon.analysis import marks
from antagon.analysis.class_rules import TIED, Rule, by_brightness, by_colour, by_lit_channel, has_three_strains
from antagon.analysis.picture import (
    BACKGROUND,
    BLUE,
    CLASS_COLOURS,
    RGB,
    SMALLEST_SIDE,
    THIRD,
    YELLOW,
    Classes,
    Mask,
    Picture,
    bands,
)
from antagon.analysis.sample import sample_of
from antagon.analysis.separation import margin_counts, overlap
from antagon.analysis.structure_factor import Floats
from antagon.errors import InputError
from antagon.model import checks
from antagon.progress import Progress, silent

_NEARLY_BLACK = 4
_DIM = 16
_SWAPPED = np.array([YELLOW, BLUE, BACKGROUND, THIRD], np.uint8)
_SQUARE = np.ones((3, 3), np.bool_)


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
    third: str | None = None
    separated: bool = True
    """If not, the first note says why."""

    def with_notes_of(self, picture: Picture) -> "Classification":
        """Doubt about the classes stays first."""
        first = int(not self.separated)
        return self._replace(notes=(*self.notes[:first], *picture.notes, *self.notes[first:]))


def classify(picture: Picture, choices: Choices, progress: Progress = silent) -> Classification:
    smooth = checks.number("smooth", choices.smooth, 0, 50)
    found = _as_saved(picture) if replace(choices, swap=False) == Choices() else None
    found = found or _classified(picture, choices, smooth, progress)
    cells, notes = int(np.count_nonzero(found.classes != BACKGROUND)), list(found.notes)
    _require_cells(picture, cells)
    if found.third:
        notes.append(
            f"A third colour, {found.third}, is {np.count_nonzero(found.classes == THIRD) / cells:.1%} of the cells, "
            "and is classed as a third strain. S(k) is of yellow against the rest. For two strains, give --channels."
        )
    if cells < found.classes.size / 2:
        notes.append(
            f"Cells cover only {cells / found.classes.size:.0%} of the picture, so their outline shapes S(k) too."
        )
    if choices.swap:
        found = found._replace(classes=_SWAPPED[found.classes], yellow=found.blue, blue=found.yellow)
    return found._replace(notes=tuple(notes))


def _as_saved(picture: Picture) -> Classification | None:
    """A picture in the classes' own colours, as classes.png is, has nothing left to judge."""
    if picture.channel_names != RGB or picture.channels.dtype != np.uint8:
        return None
    classes = np.full(picture.channels.shape[1:], BACKGROUND, np.uint8)
    for strain in (BLUE, YELLOW, THIRD):
        classes[(picture.channels == CLASS_COLOURS[strain, :, None, None]).all(axis=0)] = strain
    if not np.all((classes != BACKGROUND) == (True if picture.opaque is None else picture.opaque)):
        return None
    third = "the red pixels" if (classes == THIRD).any() else None
    return Classification(classes, "the yellow pixels", "the blue pixels", (), third)


def _classified(picture: Picture, choices: Choices, smooth: float, progress: Progress) -> Classification:
    used, notes = _chosen_channels(picture, choices.channels)
    usable = _usable(picture, used, choices.background)
    notes += _leave_out_marks(picture, used, usable)
    rule = _learnt_rule(picture, used, usable, choices)

    height, width = usable.shape
    x, y = np.linspace(-1, 1, width), np.linspace(-1, 1, height)
    classes, counts, reach = np.empty((height, width), np.uint8), margin_counts(np.empty(0)), int(4 * smooth + 0.5)
    for band in bands(height, width):
        progress("Classifying", band.start, height)
        rows = slice(max(band.start - reach, 0), band.stop + reach)
        values = np.nan_to_num(picture.channels[used, rows].astype(np.float32), posinf=0, neginf=0)
        if smooth:
            weight = np.maximum(scipy.ndimage.gaussian_filter(usable[rows].astype(np.float32), smooth), 1e-6)
            values = scipy.ndimage.gaussian_filter(values * usable[rows], (0, smooth, smooth)) / weight
        found, margins = rule.classes(values[:, band.start - rows.start : band.stop - rows.start], x, y[band])
        classes[band] = np.where(usable[band], found, np.uint8(BACKGROUND))
        counts += margin_counts(margins[classes[band] != BACKGROUND])

    _tidy(classes, rule)
    notes += [*rule.notes, *_share_ties(classes)]
    if picture.channels.dtype == np.uint8 and _is_dim(picture.channels[used, ::4, ::4]):
        notes.append(f"The picture is nearly black: 99% of it is below {_DIM} out of 255. Check the classification.")
    if doubt := overlap(counts) or rule.doubt:
        notes.insert(
            0,
            f"The classes do not separate well: {doubt}, so this may not be a picture of two distinct strains. "
            "Check the classification, and try --channels, --threshold or --smooth.",
        )
    yellow, blue, third = (*rule.strains, None)[:3]
    return Classification(classes, str(yellow), str(blue), tuple(notes), third, not doubt)


def _leave_out_marks(picture: Picture, used: list[int], usable: Mask) -> list[str]:
    """Takes them out of `usable`, and gives the notes."""
    planes = [picture.channels[index] for index in used]
    drawn = marks.annotations(planes, usable)
    usable &= ~drawn
    _require_cells(picture, int(np.count_nonzero(usable)))
    specks = marks.specks(planes, usable, sample_of(planes, usable))
    usable &= ~specks
    kinds = (drawn, "what looks like a scale bar or a label"), (specks, "specks far brighter than the rest")
    return [f"Left out {what}. Pixels: {np.count_nonzero(mask):,}." for mask, what in kinds if mask.any()]


def _tidy(classes: Classes, rule: Rule) -> None:
    """Removes grains of noise from the agar, and gives borders that look like a third strain to their two sides."""
    if not rule.on_agar and rule.mixed is None:
        return
    from skimage.morphology import opening
    from skimage.segmentation import expand_labels

    if rule.on_agar:
        classes[~opening(classes != BACKGROUND, _SQUARE)] = BACKGROUND
    if rule.mixed is not None:
        thin = (classes == rule.mixed) & ~opening(classes == rule.mixed, _SQUARE)
        nearest = expand_labels(np.where(thin | (classes == BACKGROUND), 0, classes + 1), 2)
        np.copyto(classes, nearest - 1, where=thin & (nearest > 0))


def _share_ties(classes: Classes) -> list[str]:
    """Each strain gets the half that is nearer to it. A random half would add borders that are not there."""
    tied = np.flatnonzero(classes == TIED)
    if not len(tied):
        return []
    to_yellow, to_blue = (
        scipy.ndimage.distance_transform_cdt(classes != strain).ravel()[tied] for strain in (YELLOW, BLUE)
    )
    classes.flat[tied[np.argsort(to_yellow - to_blue, kind="stable")]] = np.arange(len(tied)) < len(tied) / 2
    share = len(tied) / np.count_nonzero(classes != BACKGROUND)
    note = f"{share:.0%} of the counted pixels are tied, being lit in both channels. Each strain was given half."
    return [note] if share >= 0.01 else []


def _chosen_channels(picture: Picture, asked: str | int | Sequence[str | int] | None) -> tuple[list[int], list[str]]:
    names = picture.channel_names
    if asked is None:
        if names == RGB or len(names) <= 2:
            return list(range(len(names))), []
        varied = [index for index, plane in enumerate(picture.channels) if (plane != plane[0, 0]).any()][:3] or [0]
        if len(varied) == 3:
            planes = [picture.channels[index] for index in varied]
            if not has_three_strains(sample_of(planes, _usable(picture, varied, "auto"))):
                varied.pop()
            elif len(names) == 3:
                return varied, []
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


def _learnt_rule(picture: Picture, used: list[int], usable: Mask, choices: Choices) -> Rule:
    sample = sample_of([picture.channels[index] for index in used], usable)
    _require_contrast(picture, sample.values)
    names, finds_background = tuple(picture.channel_names[index] for index in used), choices.background == "auto"
    rule = by_lit_channel(sample, names, choices.background != "none") if len(used) == 2 else None
    if rule is None and len(used) > 1:
        rule = by_colour(sample, names, choices.threshold, finds_background)
    return rule or by_brightness(sample, names, choices.threshold, picture.channels.dtype.kind != "f")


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
