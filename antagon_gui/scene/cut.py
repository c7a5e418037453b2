"""The part of a tumor that is taken away to show its inside: all that lies beyond each of a few planes."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.errors import InputError

Vector = tuple[float, float, float]

MAX_PLANES = 3
"""The shaders hold a number for each plane in one vec3."""

CLEARANCE = 0.01
"""A cut stops this short of the centre, so that rounding cannot take away a mutant that lies on its face."""


@dataclass(frozen=True)
class Plane:
    normal: Vector
    """Points to the side that is taken away. It is scaled to unit length."""
    offset: float = 0.0
    """From the tumor's centre along the normal, in diameters."""

    def __post_init__(self) -> None:
        length = math.hypot(*self.normal)
        if len(self.normal) != 3 or not (0 < length < math.inf and math.isfinite(self.offset)):
            raise InputError(
                "A plane needs a normal of three finite numbers, not all 0, and a finite offset, "
                f"not {self.normal} and {self.offset}."
            )
        object.__setattr__(self, "normal", tuple(float(part / length) for part in self.normal))


@dataclass(frozen=True)
class Cut:
    """One plane slices the tumor. More leave a hollow with a face on each."""

    planes: tuple[Plane, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.planes) <= MAX_PLANES:
            raise InputError(f"A cut has from 1 to {MAX_PLANES} planes, not {len(self.planes)}.")

    @property
    def equations(self) -> NDArray[np.float32]:
        """(MAX_PLANES, 4): normals and offsets. The first plane fills spare rows, which leaves the cut the same."""
        planes = self.planes + self.planes[:1] * (MAX_PLANES - len(self.planes))
        return np.array([(*plane.normal, plane.offset) for plane in planes], np.float32)


def wedge(axes: tuple[Vector, Vector, Vector]) -> Cut:
    """An eighth of the tumor. The axes point right, up and forward, and the last runs along the middle of its floor."""
    right, up, forward = np.array(axes)
    return Cut(tuple(Plane(tuple(normal), CLEARANCE) for normal in (up, forward + right, forward - right)))
