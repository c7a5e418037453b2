"""Follows closed borders between the strains from frame to frame. Lengths are in pixels."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray
from skimage.measure import find_contours

from antagon.analysis.picture import BLUE, YELLOW, Classes

_BLUR = 1.5
"""Removes the pixels' staircase, which would lengthen a border. It takes the same area from every closed one."""
_MARGIN = 2
_SMALLEST_AREA = 50
_LARGEST_CHANGE = 1.5
"""Of length in one step. Beyond it, the mean of the two lengths is not the mean over the step."""


class Step(NamedTuple):
    """One closed border, from a frame to the next."""

    track: int
    frame: int
    """The earlier one."""
    sign: int
    """+1 with yellow inside, and −1 with blue."""
    length_before: float
    length_after: float
    area_change: float


class _Border(NamedTuple):
    """The outer border of a domain. Those of its holes belong to the domains that fill them."""

    sign: int
    length: float
    area: float
    inside: NDArray[np.intp]
    """The flat indices of all that it encloses."""
    holes: NDArray[np.intp]


def border_steps(frames: Iterable[Classes]) -> Iterator[Step]:
    """Leaves out borders that touch the edge or anything but the two strains, and steps that merge or split them."""
    numbers = itertools.count()
    tracks: dict[int, int] = {}
    for frame, ((labels, borders), (next_labels, next_borders)) in enumerate(itertools.pairwise(map(_domains, frames))):
        continued = {}
        for old, new in _matches(labels, next_labels):
            if old in borders and new in next_borders and _is_smooth_step(a := borders[old], b := next_borders[new]):
                continued[new] = tracks[old] if old in tracks else next(numbers)
                yield Step(continued[new], frame, a.sign, a.length, b.length, b.area - a.area)
        tracks = continued


def _domains(classes: Classes) -> tuple[NDArray[np.int32], dict[int, _Border]]:
    """Each pixel's domain, counted up for yellow and down for blue, and the borders of those that are closed."""
    yellow, blue = (scipy.ndimage.gaussian_filter(classes == strain, _BLUR, output="f4") for strain in (YELLOW, BLUE))
    cells, lead = yellow + blue > 0.5, yellow - blue
    clear = scipy.ndimage.binary_erosion(cells, np.ones((3, 3)), _MARGIN)
    labels, borders = np.zeros(classes.shape, np.int32), {}
    for sign, mask in ((1, cells & (lead > 0)), (-1, cells & (lead <= 0))):
        numbered = scipy.ndimage.label(mask)[0]
        labels += sign * numbered
        for number, tight in enumerate(scipy.ndimage.find_objects(numbered), 1):
            if numbered[tight].size < _SMALLEST_AREA or min(side.start for side in tight) < _MARGIN:
                continue
            box = tuple(slice(side.start - 1, side.stop + 1) for side in tight)
            own = numbered[box] == number
            filled = scipy.ndimage.binary_fill_holes(own, np.ones((3, 3)))
            rim = filled & ~scipy.ndimage.binary_erosion(filled)
            if filled.sum() >= _SMALLEST_AREA and clear[box][rim].all():
                height = np.maximum(np.abs(lead[box]), 1e-6) * np.where(filled, 1, -1)
                y, x = max(find_contours(height, 0), key=len).T
                length, area = np.hypot(np.diff(x), np.diff(y)).sum(), abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
                inside, holes = (_places(part, box, classes.shape[1]) for part in (filled, filled & ~own))
                borders[sign * number] = _Border(sign, float(length), float(area), inside, holes)
    return labels, borders


def _places(mask: NDArray[Any], box: tuple[slice, ...], width: int) -> NDArray[np.intp]:
    rows, columns = np.nonzero(mask)
    return np.asarray((rows + box[0].start) * width + columns + box[1].start)


def _matches(before: NDArray[np.int32], after: NDArray[np.int32]) -> list[tuple[int, int]]:
    """The pairs of domains that overlap each other, and no other of their strain."""
    same = np.sign(before) * np.sign(after) > 0
    span = int(np.abs(after).max()) + 1
    old, new = np.divmod(np.unique(before[same].astype(np.int64) * span + np.abs(after[same])), span)
    new *= np.sign(old)
    alone = np.ones(len(old), np.bool_)
    for ends in (old, new):
        _, which, counts = np.unique(ends, return_inverse=True, return_counts=True)
        alone &= counts[which] == 1
    return list(zip(old[alone].tolist(), new[alone].tolist(), strict=True))


def _is_smooth_step(before: _Border, after: _Border) -> bool:
    """A border that meets itself closes a bay into a hole, and its area jumps. So does one whose hole opens."""
    return 1 / _LARGEST_CHANGE < after.length / before.length < _LARGEST_CHANGE and all(
        np.isin(one.holes, other.inside).all() for one, other in ((before, after), (after, before))
    )
