"""The colours of the scene, as sRGB from 0 to 1. In every colouring but height, a strain keeps near its own hue."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import DemeFrame, Frame, RoughFrame, TumorFrame, strains_in
from antagon.model.strains import BLUE, GREY, MUTANT, YELLOW
from antagon.model.strains import Colour as Colour
from antagon_gui.scene.look import Colouring, Look

Premultiplied = tuple[float, float, float, float]
"""Red, green and blue, each times the opacity, and the opacity."""

Colours = tuple[Colour, ...]
"""One for each strain."""

BACKGROUND: Colour = (0.055, 0.065, 0.09)

SHADES = 256
"""Of each strain, by birth or by founder."""

_GLOW = (0.17, 0.2, 0.18)
_LATE = np.linspace(0, 1, SHADES)
_TURN, _LIGHT = np.outer((0.7548776662, 0.5698402910), np.arange(SHADES)) % 1
"""Steps of the plastic number spread any few founders evenly over hue and lightness."""
_LEGEND_STEPS = 9
_OKLAB_TO_CONES = ((1, 0.3963377774, 0.2158037573), (1, -0.1055613458, -0.0638541728), (1, -0.0894841775, -1.291485548))
_CONES_TO_RGB = (
    (4.0767416621, -3.3077115913, 0.2309699292),
    (-1.2684380046, 2.6097574011, -0.3413193965),
    (-0.0041960863, -0.7034186147, 1.707614701),
)


def _from_oklch(lightness: NDArray[Any], chroma: NDArray[Any], degrees: NDArray[Any]) -> NDArray[np.float64]:
    """In Ottosson's Oklab, equal steps look equal."""
    hue = np.radians(degrees)
    lab = np.stack(np.broadcast_arrays(lightness, chroma * np.cos(hue), chroma * np.sin(hue)), axis=-1)
    linear = np.clip((lab @ np.transpose(_OKLAB_TO_CONES)) ** 3 @ np.transpose(_CONES_TO_RGB), 0, 1)
    srgb: NDArray[np.float64] = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return srgb


def _to_oklch(colours: Colours) -> NDArray[np.float64]:
    """(3, strains, 1): lightness, chroma and degrees of hue."""
    srgb = np.array(colours)
    linear = np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    lightness, a, b = np.linalg.solve(_OKLAB_TO_CONES, np.cbrt(np.linalg.solve(_CONES_TO_RGB, linear.T)))
    return np.array([lightness, np.hypot(a, b), np.degrees(np.arctan2(b, a))])[..., None]


def colours_of(frame: Frame) -> Colours:
    return tuple(strain.colour for strain in strains_in(frame))


@lru_cache(maxsize=16)
def shades(colours: Colours, colouring: Colouring) -> NDArray[np.float64]:
    """(strains, SHADES, 3), by birth from generation 0 to the frame's. By strain there is one shade of each."""
    if colouring == "strain":
        return np.array(colours)[:, None]
    if colouring == "height":
        return np.array([_low_to_high()] * len(colours))
    if colours == (BLUE, YELLOW):
        return _cool_and_warm(colouring)
    # Some strains differ mostly in lightness, so each keeps near its own.
    lightness, chroma, hue = _to_oklch(colours)
    lightness = lightness.clip(0.44, 0.8)
    if colouring == "birth":
        return _from_oklch(lightness + 0.34 * (_LATE - 0.5), chroma, hue)
    return _from_oklch(lightness + 0.26 * (_LIGHT - 0.5), chroma, hue + 36 * (_TURN - 0.5))


def _cool_and_warm(colouring: Colouring) -> NDArray[np.float64]:
    """Blue and yellow alone have half the hues each, and lightness tells the age alike in both."""
    if colouring == "birth":
        hues = np.array([285 - 80 * _LATE, 22 + 72 * _LATE])
        return _from_oklch(0.42 + 0.48 * _LATE, np.array([0.17 - 0.08 * _LATE, np.full(SHADES, 0.155)]), hues)
    lightness = np.array([0.42 + 0.34 * _LIGHT, 0.6 + 0.16 * _TURN + 0.19 * _LIGHT])
    return _from_oklch(lightness, np.array([[0.135], [0.16]]), np.array([292 - 97 * _TURN, 15 + 85 * _TURN]))


def _low_to_high() -> NDArray[np.float64]:
    """Teal through white to red. Hue tells the height, since lightness already tells the slope."""
    height = 2 * _LATE - 1
    away = np.abs(height)
    hue = np.where(height < 0, 185 + 45 * away, 60 - 38 * away)
    return _from_oklch(0.93 - 0.33 * away, np.where(height < 0, 0.12, 0.2) * away**0.8, hue)


def height_limit(frame: RoughFrame) -> int:
    """The scale runs so many diameters each way from the frontier's mean. It has few steps, so a movie seldom jumps."""
    return next((limit for limit in (3, 5, 7, 10, 15, 20, 30, 50) if limit >= 2 * frame.heights.std()), 100)


def glass_colour(look: Look, frame: Frame) -> Colour:
    """That of the strain which the view leaves out, or grey for several."""
    clear = _clear_strains(look, frame)
    return strains_in(frame)[clear[0]].colour if len(clear) == 1 else GREY


def glowing(colour: Colour) -> Colour:
    """Where light passes through it."""
    red, green, blue = np.minimum(np.add(colour, _GLOW), 1).tolist()
    return red, green, blue


def _clear_strains(look: Look, frame: Frame) -> list[int]:
    count = len(strains_in(frame))
    return [strain for strain in range(count) if strain not in look.solid_strains(count)]


Entry = tuple[str, tuple[Colour, ...]]
"""A name with its one colour, a sample of its clones' colours, or the steps of its scale."""


@dataclass(frozen=True)
class Legend:
    title: str
    entries: tuple[Entry, ...]
    strains: tuple[int, ...] = ()
    """The number of the strain that each of the first entries stands for."""
    ends: tuple[int, int] | None = None
    """For a scale, the generations of its first and its last colour."""


def legend(look: Look, frame: Frame) -> Legend:
    look, strains = look.suited_to(frame), strains_in(frame)
    is_pair = len(strains) == 2
    if is_pair and isinstance(frame, DemeFrame) and look.view == "surface" and look.colouring == "strain":
        blends = np.linspace(strains[0].colour, strains[MUTANT].colour, _LEGEND_STEPS).tolist()
        return Legend("Each deme", ((f"0 to 100% {strains[MUTANT].title}", tuple(map(tuple, blends))),))
    evenly = np.linspace(0, SHADES - 1, _LEGEND_STEPS).astype(int).tolist()
    title, steps = {
        "strain": ("Strain", [0]),
        "birth": ("Generation of birth", evenly),
        "founder": ("Founding clone", list(range(_LEGEND_STEPS))),
        "height": ("Against the frontier's mean", evenly),
    }[look.colouring]
    table = shades(colours_of(frame), look.colouring)[:, steps].tolist()
    numbers = sorted(look.solid_strains(len(strains)), reverse=is_pair)
    entries: list[Entry] = [(strains[number].title, tuple(map(tuple, table[number]))) for number in numbers]
    if look.colouring == "height" and isinstance(frame, RoughFrame):
        limit = height_limit(frame)
        numbers, entries = [], [(f"height −{limit} to +{limit} diameters", entries[0][1])]
    if (clear := _clear_strains(look, frame)) and (look.view == "see-through" or look.colouring == "strain"):
        name = strains[clear[0]].title if len(clear) == 1 else "the rest"
        entries.append((name + " as glass" * (look.view == "see-through"), (glass_colour(look, frame),)))
        numbers += clear if numbers and len(clear) == 1 else []
    if _shows_core(look, frame):
        entries.append(("initial tumor", (_core_colour(look, frame),)))
    ends = (0, frame.generation) if look.colouring == "birth" else None
    return Legend(title, tuple(entries), tuple(numbers), ends)


def _core_colour(look: Look, frame: Frame) -> Colour:
    """About what the shaders make of the initial tumor."""
    colour = glass_colour(look, frame) if look.view == "see-through" else strains_in(frame)[0].colour
    red, green, blue = (0.4 + 0.6 * channel for channel in colour)
    return red, green, blue


def _shows_core(look: Look, frame: Frame) -> bool:
    """The initial tumor is marked once the surface has left it, and on a cut face only in the strains' own colours."""
    if not isinstance(frame, TumorFrame) or not look.needs_interior or frame.radius <= frame.initial_radius:
        return False
    is_cut = look.view == "wedge" or abs(look.slice_offset) < frame.initial_radius
    return look.view == "see-through" or (is_cut and look.colouring == "strain")
