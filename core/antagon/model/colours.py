"""The colours of the strains, as sRGB from 0 to 1, for pictures and exports alike.

They differ in lightness and along the blue–yellow axis, so they stay apart in colour blindness and in grey.
"""

Colour = tuple[float, float, float]

YELLOW: Colour = (1.0, 0.78, 0.2)
BLUE: Colour = (0.16, 0.38, 0.82)
