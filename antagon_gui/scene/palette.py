"""The colours of the strains and of the space behind them, as sRGB from 0 to 1.

The strains differ in lightness and along the blue–yellow axis, so they stay apart in colour blindness and in grey.
"""

Colour = tuple[float, float, float]
Premultiplied = tuple[float, float, float, float]
"""Red, green and blue, each times the opacity, and the opacity."""

YELLOW: Colour = (1.0, 0.78, 0.2)
BLUE: Colour = (0.16, 0.38, 0.82)
GLASS: Colour = (0.33, 0.58, 1.0)
"""Blue where light passes through it."""
BACKGROUND: Colour = (0.055, 0.065, 0.09)
