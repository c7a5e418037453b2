"""Finds the colours of two strains among a picture's pixels. Arrays of pixels have shape (channel, pixel)."""

import colorsys
import math

import numpy as np

from antagon.analysis.illumination import otsu
from antagon.analysis.structure_factor import Floats

_MIN_ANGLE = math.radians(20)
"""Colours closer than this are shades of one."""
_MIN_SHARE = 2e-4
_HUES = {"red": 0, "orange": 28, "yellow": 52, "green": 120, "cyan": 180, "blue": 230, "magenta": 300}
_YELLOW_FIRST = ("yellow", "orange", "red", "green", "grey", "cyan", "magenta", "blue")


def strain_colours(signal: Floats) -> Floats | None:
    """The typical signal of each of two hues, as columns. None if the lit pixels have only one hue."""
    strength = np.linalg.norm(signal, axis=0)
    lit = strength > 0.25 * np.quantile(strength, 0.999)
    if len(signal) < 2 or lit.sum() < 2:
        return None
    signal, hues = signal[:, lit], signal[:, lit] / strength[lit]
    along = np.linalg.eigh(np.cov(hues))[1][:, -1] @ hues
    upper = along > otsu(along)
    if not _MIN_SHARE < upper.mean() < 1 - _MIN_SHARE:
        return None
    # Blur mixes the two along their borders, so each is taken from its purer half.
    purest = along >= np.median(along[upper]), along <= np.median(along[~upper])
    first, second = (signal[:, chosen].mean(axis=1) for chosen in purest)
    cosine = first @ second / (np.linalg.norm(first) * np.linalg.norm(second))
    return np.stack([first, second], axis=1) if cosine < math.cos(_MIN_ANGLE) else None


def colour_name(rgb: Floats) -> str:
    hue, saturation, _ = colorsys.rgb_to_hsv(*np.maximum(rgb, 1e-30))
    if saturation < 0.15:
        return "grey"
    return min(_HUES, key=lambda name: abs((360 * hue - _HUES[name] + 180) % 360 - 180))


def yellowness_rank(rgb: Floats) -> tuple[int, float]:
    """Of two colours, the one that ranks lower is called yellow. Within a name, that is the brighter."""
    return _YELLOW_FIRST.index(colour_name(rgb)), -float(rgb.sum())
