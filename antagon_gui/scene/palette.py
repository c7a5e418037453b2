"""The colours of the scene, as sRGB from 0 to 1."""

from antagon.model.colours import BLUE as BLUE
from antagon.model.colours import YELLOW as YELLOW
from antagon.model.colours import Colour as Colour

Premultiplied = tuple[float, float, float, float]
"""Red, green and blue, each times the opacity, and the opacity."""

GLASS: Colour = (0.33, 0.58, 1.0)
"""Blue where light passes through it."""
BACKGROUND: Colour = (0.055, 0.065, 0.09)
