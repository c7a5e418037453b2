"""The colours of the scene, as sRGB from 0 to 1. In every colouring, yellow cells are warm and blue ones cool."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import DemeFrame, Frame, TumorFrame
from antagon.model.strains import BLUE as BLUE
from antagon.model.strains import MUTANT, RESIDENT, STRAINS
from antagon.model.strains import YELLOW as YELLOW
from antagon.model.strains import Colour as Colour
from antagon_gui.scene.look import Look

Premultiplied = tuple[float, float, float, float]
"""Red, green and blue, each times the opacity, and the opacity."""

GLASS: Colour = (0.33, 0.58, 1.0)
"""Blue where light passes through it."""
BACKGROUND: Colour = (0.055, 0.065, 0.09)

PALE_CORE: Colour = (0.5, 0.62, 0.9)
"""About what the shaders make of the initial tumor."""

DEME_SCALE = f"0 to 100% {STRAINS[MUTANT].title}"

SHADES = 256
"""Of each strain, in BIRTH and FOUNDER."""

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


def _birth_scales() -> NDArray[np.float64]:
    """Lightness tells the age, alike in both strains."""
    late = np.linspace(0, 1, SHADES)
    hues = np.array([285 - 80 * late, 22 + 72 * late])
    return _from_oklch(0.42 + 0.48 * late, np.array([0.17 - 0.08 * late, np.full(SHADES, 0.155)]), hues)


def _founder_shades() -> NDArray[np.float64]:
    """Steps of the plastic number spread any few of them evenly over hue and lightness."""
    turn, light = np.outer((0.7548776662, 0.5698402910), np.arange(SHADES)) % 1
    lightness = np.array([0.42 + 0.34 * light, 0.6 + 0.16 * turn + 0.19 * light])
    return _from_oklch(lightness, np.array([[0.135], [0.16]]), np.array([292 - 97 * turn, 15 + 85 * turn]))


BIRTH = _birth_scales()
"""(2, SHADES, 3): for blue and for yellow, from generation 0 to the frame's."""
FOUNDER = _founder_shades()
"""(2, SHADES, 3): for blue and for yellow."""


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
    look = look.suited_to(frame)
    if isinstance(frame, DemeFrame) and look.view == "surface" and look.colouring == "strain":
        shades = np.linspace(BLUE, YELLOW, _LEGEND_STEPS).tolist()
        return Legend("Each deme", ((DEME_SCALE, tuple(map(tuple, shades))),))
    title, table = {
        "strain": ("Strain", np.array([[strain.colour] for strain in STRAINS])),
        "birth": ("Generation of birth", BIRTH[:, np.linspace(0, SHADES - 1, _LEGEND_STEPS).astype(int)]),
        "founder": ("Founding clone", FOUNDER[:, :_LEGEND_STEPS]),
    }[look.colouring]
    strains: dict[int, Entry] = {
        number: (STRAINS[number].title, tuple(map(tuple, table[number].tolist())))
        for number in reversed(range(len(STRAINS)))
    }
    if look.view == "see-through":
        strains[RESIDENT] = f"{STRAINS[RESIDENT].title} as glass", (BLUE,)
    elif look.view == "space-time" and look.colouring != "strain":
        strains = {MUTANT: strains[MUTANT]}
    core = [("initial tumor", (PALE_CORE,))] if _shows_core(look, frame) else []
    ends = (0, frame.generation) if look.colouring == "birth" else None
    return Legend(title, (*strains.values(), *core), tuple(strains), ends)


def _shows_core(look: Look, frame: Frame) -> bool:
    """The initial tumor is marked once the surface has left it, and on a cut face only in the strains' own colours."""
    if not isinstance(frame, TumorFrame) or not look.needs_interior or frame.radius <= frame.initial_radius:
        return False
    is_cut = look.view == "wedge" or abs(look.slice_offset) < frame.initial_radius
    return look.view == "see-through" or (is_cut and look.colouring == "strain")
