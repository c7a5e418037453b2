"""Chooses the cells of a rough tumor that can be seen, and measures the surface over each."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from antagon.engines.spatial.borders import Density, Floats
from antagon.engines.spatial.cut_faces import cells_under_cut
from antagon.engines.spatial.rough_surface import (
    DEEP,
    PACKING_FRACTION,
    Mask,
    RoughSurface,
    box_centres,
    boxes_hold,
    walls_of,
)
from antagon.model.frame import RoughFrame
from antagon_gui.scene.camera import outer_radius
from antagon_gui.scene.cut import Cut
from antagon_gui.scene.tints import Tints
from antagon_gui.scene.tumor.cutaway import FACE_THICKNESS
from antagon_gui.scene.tumor.patches import Patches, group_cells
from antagon_gui.scene.tumor.shell import THICKNESS

_OPAQUE = 0.975
"""No dark core backs a sector, so its cells are drawn down to this density, about 3.5 diameters deep."""
_RELIEF = 0.9
"""Broad slopes are lit as if steeper by so much, as on a relief map, or the cells' own grain would drown them."""
_SHADE = 7.0
"""The light falls by e to this power, times the enclosure beyond that of the tumor's usual spot."""
_USUAL_EXPOSURE, _EXPOSURE = 0.88, (0.22, 1.2)
_DEPTH_SHADE = 0.5
"""A rough surface is looser than a smooth one, so more light gets down between its cells."""


@dataclass(frozen=True, eq=False)
class Shape:
    patches: Patches
    attributes: dict[str, Floats]
    """For the shaders, with a row for each cell."""
    walls: dict[str, Floats]
    """Likewise for each corner of the triangles of the core, or of the glass."""
    core: Mask | None = None
    """The boxes of the dark inside. Glass has none."""

    def in_core(self, points: NDArray[np.float64]) -> Mask:
        return np.zeros(len(points), np.bool_) if self.core is None else boxes_hold(self.core, points)


def solid_shape(frame: RoughFrame, cut: Cut | None, tints: Tints) -> Shape:
    """The outermost cells, with a slab under each face of a cut, round a core."""
    positions, surface = np.asarray(frame.positions), _surface_of(frame)
    first = max(frame.outer_shell(2 * THICKNESS).start, frame.first_known)
    indices, core = first + surface.exposed(positions[first:]), surface.core
    if cut:
        left = cells_under_cut(positions.take(indices, axis=0), slice(0, len(indices)), cut.equations, math.inf)
        shown = np.zeros(len(positions), np.bool_)
        shown[indices[left]] = True
        shown[cells_under_cut(positions, slice(0, len(positions)), cut.equations, FACE_THICKNESS)] = True
        indices, core = np.flatnonzero(shown), core & _under(cut, len(core))
    cells, grouped, patch_starts = group_cells(tints.rows(frame, indices), indices)
    radius = outer_radius(frame)
    patches = Patches(radius, radius, radius + 1, cells, grouped, patch_starts)
    return Shape(patches, _lighting(frame, surface, cells), {"a_position": walls_of(core)}, core)


def glass_shape(frame: RoughFrame, strains: range, tints: Tints) -> Shape:
    """The sectors of these strains, in a skin of glass."""
    positions, surface, radius = np.asarray(frame.positions), _surface_of(frame), outer_radius(frame)
    solid = (frame.cells >= strains.start) & (frame.cells < strains.stop)
    members = positions.compress(solid, axis=0)
    indices = np.flatnonzero(solid)[RoughSurface.of(members, radius + 1).exposed(members, _OPAQUE)]
    cells, grouped, patch_starts = group_cells(tints.rows(frame, indices), indices)
    form = np.empty_like(cells)
    Density.of(positions, solid, radius + 1, PACKING_FRACTION).measure_form(cells, form)
    corners = walls_of(surface.inside)
    for _ in range(2):  # each step moves the boxes' corners closer to the surface
        places = surface.measure(corners).places
        corners += places[:, :3] * places[:, 3:].clip(-THICKNESS, THICKNESS)
    attributes = {"a_form": form, **_lighting(frame, surface, cells)}
    patches = Patches(radius, radius, radius + 1, cells, grouped, patch_starts)
    return Shape(patches, attributes, {"a_position": corners, "a_normal": np.ascontiguousarray(places[:, :3])})


def _surface_of(frame: RoughFrame) -> RoughSurface:
    known = np.asarray(frame.positions)[frame.first_known :]
    return RoughSurface.of(known, outer_radius(frame) + 1, hollow=frame.first_known > 0)


def _lighting(frame: RoughFrame, surface: RoughSurface, cells: Floats) -> dict[str, Floats]:
    places, broad_normals, enclosure = surface.measure(np.ascontiguousarray(cells[:, :3]))
    # The whole frontier sets the standard, so that a spot is equally bright in every view.
    sample = frame.frontier_cells[:: len(frame.frontier_cells) // 4000 + 1]
    usual = np.median(surface.measure(np.asarray(frame.positions)[sample]).enclosure)
    radial = cells[:, :3] - np.array(frame.centre, np.float32)
    places[:, :3] = _unit(places[:, :3] + _RELIEF * (broad_normals - _unit(radial)))
    depths = places[:, 3]
    places[:, 3] = np.where(depths < DEEP, _DEPTH_SHADE * depths.clip(0), DEEP)
    exposure = (_USUAL_EXPOSURE * np.exp(_SHADE * (usual - enclosure))).clip(*_EXPOSURE)
    return {"a_surface": places, "a_exposure": exposure}


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors) + 1e-9)[:, None], np.float32)


def _under(cut: Cut, side: int) -> Mask:
    """The boxes that lie well under a face."""
    x, y, z = np.ix_(*[box_centres(side)] * 3)
    under = [a * x + b * y + c * z < offset - THICKNESS for a, b, c, offset in cut.equations]
    return np.asarray(np.any(under, axis=0))
