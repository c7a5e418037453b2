"""The arithmetic that defines the packing.

Rounding differences grow exponentially with radius, so every operation here, and their order, is part of the result.
Changing any of it makes other tumors, and needs a new cache version.
"""

import math
from typing import Any

from antagon.engines.runtime.compiler import step

Point = tuple[float, float, float]

TOUCHING = 1 - 1e-9
"""Two cells overlap when the square of their distance is below this."""


@step
def centre(coordinates: Any, cell: int) -> Point:
    return coordinates[3 * cell], coordinates[3 * cell + 1], coordinates[3 * cell + 2]


@step
def minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@step
def dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@step
def cross(a: Any, b: Any) -> Any:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@step
def pocket(oldest: Point, middle: Point, youngest: Point, side: float) -> Point:
    """The point at distance 1 from three cells, on `side` (±1) of their plane; NaN if there is none."""
    a, b = minus(middle, oldest), minus(youngest, oldest)
    aa, bb, ab = dot(a, a), dot(b, b), dot(a, b)
    normal = cross(a, b)
    area = aa * bb - ab * ab  # of the parallelogram, squared
    scale = 0.5 / area
    along_a, along_b = bb * (aa - ab) * scale, aa * (bb - ab) * scale
    lift = side * math.sqrt(4.0 * area - aa * bb * (aa + bb - 2.0 * ab)) * scale
    return (
        oldest[0] + (along_a * a[0] + along_b * b[0] + lift * normal[0]),
        oldest[1] + (along_a * a[1] + along_b * b[1] + lift * normal[1]),
        oldest[2] + (along_a * a[2] + along_b * b[2] + lift * normal[2]),
    )
