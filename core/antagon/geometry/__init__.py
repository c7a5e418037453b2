"""Where the cells live: one module for each geometry, and the table of them. Light to import."""

from typing import TYPE_CHECKING

from antagon.geometry.base import Geometry
from antagon.geometry.demes import Demes
from antagon.geometry.flat import Flat
from antagon.geometry.rough import Rough
from antagon.geometry.sphere import Sphere

if TYPE_CHECKING:
    from antagon.model.scenario import Scenario

__all__ = ["GEOMETRIES", "Geometry", "geometry_of"]

GEOMETRIES: dict[str, Geometry] = {geometry.name: geometry for geometry in (Flat(), Sphere(), Rough(), Demes())}
"""The first is the default."""


def geometry_of(scenario: "Scenario") -> Geometry:
    return GEOMETRIES[scenario.geometry]
