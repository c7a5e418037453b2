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
GREY: Colour = (0.4, 0.42, 0.46)

STRAINS = (Strain("blue", BLUE, "resident"), Strain("yellow", YELLOW, "mutant"))
"""They differ in lightness and along the blue–yellow axis, so they stay apart in colour blindness and in grey."""

PALETTE = (
    *STRAINS,
    Strain("red", (0.7, 0.29, 0.04)),
    Strain("white", (0.82, 1.0, 0.99)),
    Strain("green", (0.22, 0.82, 0.57)),
    Strain("plum", (0.4, 0.15, 0.44)),
    Strain("sky", (0.55, 0.67, 0.96)),
    Strain("olive", (0.24, 0.22, 0.13)),
)
"""The default for each strain of a community. They stay apart under all three kinds of colour blindness."""

RESIDENT, MUTANT = 0, 1
"""The numbers of blue and of yellow."""


def hex_code(colour: Colour) -> str:
    """Such as "#ffc733"."""
    return "#" + bytes(round(255 * channel) for channel in colour).hex()
