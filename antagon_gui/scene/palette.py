"""The colours of the scene, as sRGB from 0 to 1. In every colouring, yellow cells are warm and blue ones cool."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import DemeFrame, Frame
from antagon.model.strains import BLUE as BLUE
from antagon.model.strains import MUTANT, STRAINS
from antagon.model.strains import YELLOW as YELLOW
from antagon.model.strains import Colour as Colour
from antagon_gui.scene.look import Look

Premultiplied = tuple[float, float, float, float]
"""Red, green and blue, each times the opacity, and the opacity."""

GLASS: Colour = (0.33, 0.58, 1.0)
"""Blue where light passes through it."""
BACKGROUND: Colour = (0.055, 0.065, 0.09)

DEME_SCALE = "0 to 100% yellow"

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


@dataclass(frozen=True)
class Legend:
    title: str
    entries: tuple[tuple[str, tuple[Colour, ...]], ...]
    """Each strain that is drawn, with its one colour, a sample of its clones' colours, or the steps of its scale."""
    ends: tuple[int, int] | None = None
    """For a scale, the generations of its first and its last colour."""


def legend(look: Look, frame: Frame) -> Legend:
    look = look.suited_to(frame)
    drawn = [MUTANT] if look.view in ("see-through", "space-time") else range(len(STRAINS))[::-1]

    def entries(table: NDArray[np.float64]) -> tuple[tuple[str, tuple[Colour, ...]], ...]:
        return tuple((STRAINS[strain].name, tuple(map(tuple, table[strain].tolist()))) for strain in drawn)

    if look.colouring == "birth":
        steps = np.linspace(0, SHADES - 1, _LEGEND_STEPS).astype(int)
        return Legend("Generation of birth", entries(BIRTH[:, steps]), (0, frame.generation))
    if look.colouring == "founder":
        return Legend("Founding clone", entries(FOUNDER[:, :_LEGEND_STEPS]))
    if isinstance(frame, DemeFrame) and look.view == "surface":
        shades = np.linspace(BLUE, YELLOW, _LEGEND_STEPS).tolist()
        return Legend("Each deme", ((DEME_SCALE, tuple(map(tuple, shades))),))
    return Legend("Strain", tuple((strain.name, (strain.colour,)) for strain in STRAINS[::-1]))
