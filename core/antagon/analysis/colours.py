"""Finds the colours of two or three strains among a picture's pixels. Arrays of pixels have shape (channel, pixel)."""

import colorsys
import itertools
import math

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.illumination import otsu
from antagon.analysis.picture import Mask
from antagon.analysis.structure_factor import Floats

_MIN_ANGLE = math.radians(20)
"""Colours closer than this are shades of one."""
_MIN_SHARE = 2e-4
_MIN_THIRD_ANGLE = math.radians(12)
_MIN_THIRD_SHARE = 0.005
_STARTS = 6
_HUES = {"red": 0, "orange": 28, "yellow": 52, "green": 120, "cyan": 180, "blue": 230, "magenta": 300}
_YELLOW_FIRST = ("yellow", "orange", "red", "green", "grey", "cyan", "magenta", "blue")


def strain_colours(signal: Floats) -> Floats | None:
    """The typical signal of each of two hues, as columns. None if the lit pixels have only one hue."""
    lit = _lit(signal)
    if len(signal) < 2 or lit.sum() < 2:
        return None
    signal, hues = signal[:, lit], _hues(signal[:, lit])
    along = np.linalg.eigh(np.cov(hues))[1][:, -1] @ hues
    upper = along > otsu(along)
    if not _MIN_SHARE < upper.mean() < 1 - _MIN_SHARE:
        return None
    # Blur mixes the two along their borders, so each is taken from its purer half.
    purest = along >= np.median(along[upper]), along <= np.median(along[~upper])
    first, second = (signal[:, chosen].mean(axis=1) for chosen in purest)
    cosine = first @ second / (np.linalg.norm(first) * np.linalg.norm(second))
    return np.stack([first, second], axis=1) if cosine < math.cos(_MIN_ANGLE) else None


def three_colours(signal: Floats, nearby: Floats) -> Floats | None:
    """As `strain_colours`, if the hues form three clusters with gaps between them. `nearby` is as in `Sample`."""
    lit = _lit(signal)
    if lit.sum() < 100:
        return None
    signal, hues, random = signal[:, lit], _hues(signal[:, lit]), np.random.default_rng(0)
    for _ in range(_STARTS):
        labels = _clustered(hues, random)
        if np.bincount(labels, minlength=3).min() < max(_MIN_THIRD_SHARE * len(labels), 20):
            continue
        colours = np.stack([np.median(signal[:, labels == label], axis=1) for label in range(3)], axis=1)
        centres = _hues(colours)
        if all(_has_gap(hues, labels, centres, *pair) for pair in itertools.combinations(range(3), 2)):
            # The blurred borders between two strains make a third hue too, but only in thin lines.
            middle = mixed_colour(colours)
            around = (centres.T @ nearby[..., lit][..., labels == middle]).argmax(axis=1)
            return colours if middle is None or (around == middle).all(axis=0).mean() > 0.4 else None
    return None


def are_distinct(signal: Floats, colours: Floats) -> bool:
    """Whether there is a gap between the hues of two colours."""
    hues, centres = _hues(signal[:, _lit(signal)]), _hues(colours)
    return _has_gap(hues, (centres.T @ hues).argmax(axis=0), centres, 0, 1)


def mixed_colour(colours: Floats) -> int | None:
    """The one of three that looks like a mixture of the other two, if any does."""
    hues = _hues(colours)
    for middle in range(3):
        others = np.delete(hues, middle, axis=1)
        amounts = np.linalg.pinv(others) @ hues[:, middle]
        if (amounts > 0).all() and np.linalg.norm(others @ amounts) > math.cos(_MIN_THIRD_ANGLE):
            return middle
    return None


def _lit(signal: Floats) -> Mask:
    strength = np.linalg.norm(signal, axis=0)
    return np.asarray(strength > 0.25 * np.quantile(strength, 0.999))


def _hues(signal: Floats) -> Floats:
    return np.asarray(signal / np.maximum(np.linalg.norm(signal, axis=0), 1e-30))


def _clustered(hues: Floats, random: np.random.Generator) -> NDArray[np.intp]:
    """k-means into three, from centres that are likely to lie far apart."""
    centres = hues[:, random.integers(hues.shape[1], size=1)]
    for _ in range(2):
        weights = (1 - (centres.T @ hues).max(axis=0)) ** 2 + 1e-30
        centres = np.column_stack([centres, hues[:, random.choice(len(weights), p=weights / weights.sum())]])
    for _ in range(8):
        labels: NDArray[np.intp] = (centres.T @ hues).argmax(axis=0)
        centres = _hues(hues @ np.eye(3)[labels])
    return labels


def _has_gap(hues: Floats, labels: NDArray[np.intp], centres: Floats, first: int, second: int) -> bool:
    if centres[:, first] @ centres[:, second] > math.cos(_MIN_THIRD_ANGLE):
        return False
    step = centres[:, second] - centres[:, first]
    along = step @ (hues[:, (labels == first) | (labels == second)] - centres[:, [first]]) / (step @ step)
    counts = np.histogram(along, 6, (-0.1, 1.1))[0]
    return bool(counts[1:-1].min() < 0.4 * min(counts[0], counts[-1]))


def colour_name(rgb: Floats) -> str:
    hue, saturation, _ = colorsys.rgb_to_hsv(*np.maximum(rgb, 1e-30))
    if saturation < 0.15:
        return "grey"
    return min(_HUES, key=lambda name: abs((360 * hue - _HUES[name] + 180) % 360 - 180))


def yellowness_rank(rgb: Floats) -> tuple[int, float]:
    """Of two colours, the one that ranks lower is called yellow. Within a name, that is the brighter."""
    return _YELLOW_FIRST.index(colour_name(rgb)), -float(rgb.sum())
