"""Classifies the frames of a time-lapse so that each strain keeps its class throughout.

`classify` sees one picture. It may name the strains otherwise in the next, and once a strain is gone it splits the
other in two. So each frame's classes are checked against the colours that the strains last had.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import scipy.ndimage

from antagon.analysis.classification import Choices, Classification, classify
from antagon.analysis.picture import BACKGROUND, BLUE, THIRD, YELLOW, Classes, Picture
from antagon.analysis.structure_factor import Floats
from antagon.errors import InputError
from antagon.progress import Progress

_PROBES = 5
_SAMPLE = 40_000
_ENOUGH_PIXELS = 30
_NEARLY_THE_CLEAREST = 0.9
_CLEARLY_LESS = 0.9


class _Colours(NamedTuple):
    """What the classes looked like in one frame."""

    classes: Classes
    labels: Classes
    colours: Floats
    """[label, channel], in average light."""
    scale: Floats
    """Of each channel, for distances."""
    light: Floats
    """The coefficients of `_terms`."""
    scatter: float
    """The mean square distance of the two strains' pixels from their colours."""


class FrameClasses:
    """Iterating gives each frame's classes in turn, and gathers `notes`."""

    def __init__(self, read: Callable[[int], Picture], count: int, choices: Choices, progress: Progress) -> None:
        self._read, self._count, self._choices, self._progress = read, count, choices, progress
        self._reference, found, self.pixel_size = self._clear_frame()
        self.yellow_is, self.blue_is = found.yellow, found.blue
        self._wording: dict[str, str] = {}
        self._noted: Counter[str] = Counter()
        self._doubts: set[str] = set()

    def __iter__(self) -> Iterator[Classes]:
        known = self._reference
        for index in range(self._count):
            self._progress("Measuring frames", index, self._count)
            picture = self._read(index)
            try:
                found = classify(picture, self._choices)
            except InputError:  # the options suit the reference, so this frame is uniform or empty
                found = None
            classes = None if found is None else _renamed(picture, found.classes, known)
            if found is None or classes is None:
                self._note(
                    "Two strains could not be told apart afresh, as when one has vanished or the exposure has changed, "
                    "so pixels were classed by the colours in another frame."
                )
                yield _by_known_colours(picture, found, known, self._choices.smooth)
                continue
            for place, text in enumerate(found.with_notes_of(picture).notes):
                self._note(text, is_doubt=place == 0 and not found.separated)
            latest = _colours_of(picture, classes)
            if latest and len(picture.channels) == 1 and self._choices.threshold is None:
                # In one channel, a rare strain is easily confused with the light, which other frames show better.
                other = _colours_of(picture, _by_known_colours(picture, found, known, self._choices.smooth))
                if other and other.scatter < _CLEARLY_LESS * latest.scatter:
                    classes, latest = other.classes, other
            # Following the colours allows for bleaching.
            known = latest if latest and set(known.labels) - {BACKGROUND} <= set(latest.labels) else known
            yield classes

    @property
    def notes(self) -> tuple[str, ...]:
        """Doubt about the classes comes first."""
        return tuple(
            self._wording[kind] + f" (In {count} of {self._count} frames.)" * (count < self._count)
            for kind, count in sorted(self._noted.items(), key=lambda item: item[0] not in self._doubts)
        )

    def _note(self, text: str, *, is_doubt: bool = False) -> None:
        """Notes that differ only in their numbers are one."""
        kind = re.sub(r"\d[\d.,]*", "", text)
        self._wording.setdefault(kind, text)
        self._noted[kind] += 1
        if is_doubt:
            self._doubts.add(kind)

    def _clear_frame(self) -> tuple[_Colours, Classification, float | None]:
        """Of a few frames spread over the series, an early one that shows both strains well."""
        best, refusals = None, []
        for index in sorted({round(place) for place in np.linspace(0, self._count - 1, _PROBES)}, reverse=True):
            self._progress("Finding the strains", 0, 0)
            picture = self._read(index)
            try:
                found = classify(picture, self._choices)
            except InputError as error:
                refusals.append(error)
                continue
            if colours := _colours_of(picture, found.classes):
                contrast = _contrast(colours)
                if best is None or contrast >= _NEARLY_THE_CLEAREST * best[0]:
                    best = max(contrast, best[0] if best else 0), (colours, found, picture.pixel_size)
        if best is None:
            raise refusals[-1] if refusals else InputError("No frame shows two strains. Try --channels or --threshold.")
        return best[1]


def _contrast(known: _Colours) -> float:
    """Mostly of hue, since one strain on its background differs from it in brightness alone."""
    difference = known.colours[YELLOW] - known.colours[BLUE]
    each_way = [float(np.linalg.norm(np.maximum(sign * difference, 0))) for sign in (1, -1)]
    return min(each_way) + 0.1 * max(each_way)


def _terms(rows: Floats, columns: Floats, shape: tuple[int, ...]) -> list[Floats]:
    """Of a quadratic surface."""
    y, x = rows / shape[0] - 0.5, columns / shape[1] - 0.5
    return [np.ones_like(x), x, y, x * x, x * y, y * y]


def _sample(picture: Picture, classes: Classes, label: int) -> tuple[Floats, Floats]:
    """Some pixels of one class: their values [pixel, channel], and the surface's terms there."""
    places = np.flatnonzero(classes == label)
    rows, columns = np.divmod(places[:: math.ceil(len(places) / _SAMPLE) or 1], classes.shape[1])
    values = np.nan_to_num(picture.channels[:, rows, columns].T.astype(np.float64), posinf=0, neginf=0)
    return values, np.stack(_terms(rows, columns, classes.shape), axis=1)


def _colours_of(picture: Picture, classes: Classes) -> _Colours | None:
    """None unless both strains are there."""
    counts = np.bincount(classes.ravel(), minlength=THIRD + 1)
    if min(counts[BLUE], counts[YELLOW]) < _ENOUGH_PIXELS:
        return None
    labels = np.flatnonzero(counts >= _ENOUGH_PIXELS).astype(np.uint8)
    samples = [_sample(picture, classes, label) for label in labels.tolist()]
    light = np.eye(6)[0]
    for _ in range(3):
        colours = np.array([np.median(values / _lit(terms @ light)[:, None], axis=0) for values, terms in samples])
        design = np.vstack([samples[strain][1] * np.linalg.norm(colours[strain]) for strain in (BLUE, YELLOW)])
        strengths = np.concatenate([np.linalg.norm(samples[strain][0], axis=1) for strain in (BLUE, YELLOW)])
        # The ridge keeps the light level where no bright cell shows it.
        ridge = 1e-4 * np.square(design[:, 0]).sum() * np.diag([0, 1, 1, 1, 1, 1])
        light = np.linalg.lstsq(design.T @ design + ridge, design.T @ strengths, rcond=None)[0]
    unlit = [values / _lit(terms @ light)[:, None] for values, terms in samples]
    colours = np.array([np.median(values, axis=0) for values in unlit])
    noise = np.mean([values.std(axis=0) for values in unlit[:2]], axis=0)
    scale = np.maximum(noise, 0.2 * np.ptp(colours, axis=0))
    residuals = (values - _lit(terms @ light)[:, None] * colours[at] for at, (values, terms) in enumerate(samples[:2]))
    scatter = np.average([np.square(each).mean() for each in residuals], weights=counts[:2])
    return _Colours(classes, labels, colours, np.where(scale > 0, scale, np.inf), light, float(scatter))


def _lit(light: Floats) -> Floats:
    return np.maximum(light, 0.1)


def _nearest(values: Floats, light: Floats, known: _Colours) -> Classes:
    """The label for each of `values`, whose last axis is the channel."""
    unlit = values / _lit(light)[..., None]
    distances = [np.square((unlit - colour) / known.scale).sum(axis=-1) for colour in known.colours]
    return np.asarray(known.labels[np.argmin(distances, axis=0)])


def _renamed(picture: Picture, classes: Classes, known: _Colours) -> Classes | None:
    """Each class under the label of the strain that it looks like. None unless they are distinct strains."""
    names = np.arange(THIRD + 1, dtype=np.uint8)
    present = [label for label in (BLUE, YELLOW, THIRD) if (classes == label).any()]
    for label in present:
        if label in known.labels:
            values, terms = _sample(picture, classes, label)
            names[label] = np.bincount(_nearest(values, terms @ known.light, known)).argmax()
    distinct = set(names[present].tolist()) - {BACKGROUND}
    return names[classes] if len(distinct) == len(present) > 1 else None


def _by_known_colours(picture: Picture, found: Classification | None, known: _Colours, smooth: float) -> Classes:
    finite = np.isfinite(picture.channels).all(axis=0)
    values = np.where(finite, picture.channels, 0).astype(np.float32)
    values = scipy.ndimage.gaussian_filter(values, (0, smooth, smooth))
    classes = np.empty(finite.shape, np.uint8)
    columns = np.arange(float(finite.shape[1]))
    for row in range(len(classes)):
        light = known.light @ _terms(np.full_like(columns, row), columns, finite.shape)
        classes[row] = _nearest(values[:, row].T, light, known)
    # Annotations have no one colour, but they stay where they are.
    left_out = (known.classes == BACKGROUND) & (found is not None and found.classes == BACKGROUND)
    classes[left_out | ~finite | (picture.opaque is not None and ~picture.opaque)] = BACKGROUND
    return classes
