"""The strains, by number, with the names and colours that all pictures, plots and exports use."""

from typing import NamedTuple

Colour = tuple[float, float, float]
"""sRGB, from 0 to 1."""


class Strain(NamedTuple):
    name: str
    colour: Colour
    role: str = ""

    @property
    def title(self) -> str:
        """Such as "mutant (yellow)", for a legend."""
        return f"{self.role} ({self.name})" if self.role else self.name


BLUE: Colour = (0.16, 0.38, 0.82)
YELLOW: Colour = (1.0, 0.78, 0.2)

STRAINS = (Strain("blue", BLUE, "resident"), Strain("yellow", YELLOW, "mutant"))
"""They differ in lightness and along the blue–yellow axis, so they stay apart in colour blindness and in grey."""

RESIDENT, MUTANT = 0, 1
"""The numbers of blue and of yellow."""


def hex_code(colour: Colour) -> str:
    """Such as "#ffc733"."""
    return "#" + bytes(round(255 * channel) for channel in colour).hex()
