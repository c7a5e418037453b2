"""Finds what is in a picture but not in the specimen: scale bars, labels, time stamps, dust and hot pixels."""

import itertools
from typing import Any

import numpy as np
import scipy.ndimage
from numpy.typing import NDArray

from antagon.analysis import illumination
from antagon.analysis.picture import Mask
from antagon.analysis.sample import Sample
from antagon.analysis.separation import explained_by_cut
from antagon.analysis.structure_factor import Floats

_PURE = 0.1
"""Ink is within this share of the picture's range of a pure colour, in every channel."""
_MAX_INK = 0.05
_MAX_PIECES = 500
_SURROUND = 3
_LABEL_MARGIN = (11, 21)
"""Rows and columns around ink that go with it, since small letters are fainter than their ink in places."""
_FAR = 2
"""A speck is brighter than 99% of the picture by this many times their range."""


def annotations(planes: list[NDArray[Any]], usable: Mask) -> Mask:
    """Bars and letters: thin, sharp-edged marks towards the picture's edges, in a pure colour that is rare."""
    found = np.zeros_like(usable)
    top = max(float(plane[usable].max()) for plane in planes)
    if top <= 0:
        return found
    extremes = [(plane <= _PURE * top, plane >= (1 - _PURE) * top) for plane in planes]
    for colour in itertools.product((0, 1), repeat=len(planes)):
        ink = usable.copy()
        for ends, end in zip(extremes, colour, strict=True):
            ink &= ends[end]
        if 0 < np.count_nonzero(ink) < _MAX_INK * ink.size:
            found |= _drawn(planes, ink, top * np.array(colour), top)
    return usable & scipy.ndimage.maximum_filter(found, _LABEL_MARGIN) if found.any() else found


def _drawn(planes: list[NDArray[Any]], ink: Mask, colour: Floats, top: float) -> Mask:
    """None of it, unless nearly all the sharp pieces look drawn: otherwise they are domains of a rare strain."""
    from skimage.measure import label, regionprops

    drawn, sharp_area, longest = np.zeros_like(ink), 0, 0
    labels, count = label(ink, return_num=True)
    for piece in regionprops(labels) if count <= _MAX_PIECES else ():
        box = tuple(slice(max(side.start - _SURROUND, 0), side.stop + _SURROUND) for side in piece.slice)
        inside = labels[box] == piece.label
        around = scipy.ndimage.maximum_filter(inside, 2 * _SURROUND - 1) & ~ink[box]
        contrast = np.abs(np.stack([plane[box] for plane in planes], axis=-1) - colour).max(axis=-1)
        # Saturated cells fade into their surroundings.
        if not around.any() or np.nanmedian(contrast[around]) < 2 * _PURE * top:
            continue
        sharp_area += piece.area
        length = max(piece.image.shape)
        # Noise can break a solid patch into thin pieces, so depth is measured in all that is nearly this colour.
        depth = scipy.ndimage.distance_transform_edt(np.pad(contrast < 2 * _PURE * top, 1))[1:-1, 1:-1]
        is_thin = depth[inside].max() <= 1 + 0.15 * length
        is_short = (np.divide(piece.image.shape, ink.shape) < 0.6).all()
        if is_thin and is_short and (np.abs(np.divide(piece.centroid, ink.shape) - 0.5) > 0.25).any():
            drawn[box] |= inside
            # The picture's edge cuts slivers off domains, so there only a straight bar is evidence of drawing.
            is_cut = 0 in piece.bbox[:2] or np.equal(piece.bbox[2:], ink.shape).any()
            if not is_cut or piece.image.all():
                longest = max(longest, length)
    return drawn & (longest >= 6 and np.count_nonzero(drawn) >= 0.9 * sharp_area)


def specks(planes: list[NDArray[Any]], usable: Mask, sample: Sample) -> Mask:
    """A few pixels far brighter than the rest.

    Where the rest of a channel is only noise, a bright patch may be a rare strain, so only lone pixels count.
    """
    found = np.zeros_like(usable)
    for plane, values in zip(planes, sample.values, strict=True):
        low, high = np.quantile(values, [0.01, 0.99])
        far = usable & (plane > high + _FAR * (high - low))
        if high == low or not far.any():
            continue
        bulk = values <= high
        if _has_two_levels(values[bulk], sample.terms[bulk]):
            found |= far
        elif plane.dtype.itemsize > 1:
            bright = (plane > high + _FAR / 2 * (high - low)).astype(np.uint8)
            alone = scipy.ndimage.correlate(bright, np.ones((3, 3), np.uint8), mode="constant") == 1
            found |= far & alone
    return found


def _has_two_levels(values: Floats, terms: Floats) -> bool:
    """As they are, or once the light is taken off. A ramp of light alone would pass the second bound."""
    flattened = values - terms @ illumination.fitted_surface(terms, values)
    return any(
        explained_by_cut(each) > least and 0.02 < np.mean(each > illumination.otsu(each)) < 0.98
        for each, least in ((values, 0.85), (flattened, 0.7))
    )
