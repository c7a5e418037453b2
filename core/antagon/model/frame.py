"""The cells of one generation, as an immutable value that any thread may read."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from antagon.display import picture_of
from antagon.geometry import geometry_of
from antagon.model import lattice
from antagon.model.packing import STEPS_PER_DIAMETER, Packing
from antagon.model.rule import Rule, strain_count
from antagon.model.scenario import Scenario, strains_of
from antagon.model.strains import GREY, MUTANT, RESIDENT, STRAINS, Strain

Selection: TypeAlias = slice | NDArray[np.int32]
"""A range of cells, or their indices in ascending order."""
AnyFrame = TypeVar("AnyFrame", bound="Frame")

_CELLS_PER_BLOCK = 1 << 15


@dataclass(frozen=True, eq=False)
class Frame(ABC):
    """One `generation` of a run, immutable. `rule` is the one that made it.

    `cells` holds each cell's strain: 0 for blue, 1 for yellow, and so on. A deme holds its yellow fraction, or with
    more than two strains a last axis of shares. On a lattice the shape is (height, width), with row 0 at the bottom. On
    a sphere there is an entry for every cell born so far, in order of birth.
    """

    generation: int
    rule: Rule
    cells: NDArray[Any]
    """Read-only: uint8 for cells, and float64 for demes."""
    _strains: tuple[Strain, ...] = field(default=STRAINS, kw_only=True)

    def __post_init__(self) -> None:
        read_only = self.cells.view()
        read_only.flags.writeable = False
        object.__setattr__(self, "cells", read_only)

    @property
    @abstractmethod
    def positions(self) -> NDArray[np.floating[Any]]:
        """The centres of the cells, in diameters: one for each site, along a last axis."""

    @property
    @abstractmethod
    def frontier(self) -> Selection:
        """The part of `cells` and `positions` that still divides. Statistics are taken over it."""

    @property
    def yellow_fraction(self) -> float:
        """Yellow's share of the frontier."""
        return self.fractions[MUTANT]

    @cached_property
    def fractions(self) -> tuple[float, ...]:
        """Each strain's share of the frontier."""
        cells, count = self.cells[self.frontier], strain_count(self.rule)
        if cells.ndim == 3:
            return tuple(cells.mean(axis=(0, 1)).tolist())
        if count == 2:
            yellow = float(cells.mean(dtype=np.float64))
            return 1 - yellow, yellow
        return tuple(np.count_nonzero(cells == strain) / cells.size for strain in range(count))

    def _repr_png_(self) -> bytes:
        return picture_of(self)


def strains_in(frame: Frame) -> tuple[Strain, ...]:
    """The names and colours of its strains, by number."""
    return frame._strains


def site_count(frame: Frame) -> int:
    """Its cells or demes."""
    return math.prod(frame.cells.shape[:2])


def share_of(frame: Frame, strain: int) -> NDArray[Any]:
    """For each site: uint8 1 or 0 for a cell, and a fraction for a deme."""
    cells = frame.cells
    if cells.ndim == 3:
        return np.ascontiguousarray(cells[..., strain])
    if strain_count(frame.rule) == 2:
        return cells if strain == MUTANT else 1 - cells
    return np.asarray(cells == strain).view(np.uint8)


def one_against_rest(frame: AnyFrame, strain: int) -> AnyFrame:
    """As two strains, with this one for yellow. What is defined for two, such as S(k), is then that of this strain."""
    if (strain_count(frame.rule), strain) == (2, MUTANT):
        return frame
    rest = strains_in(frame)[RESIDENT] if strain != RESIDENT else strains_in(frame)[MUTANT]
    strains = rest if strain_count(frame.rule) == 2 else Strain("the rest", GREY), strains_in(frame)[strain]
    return replace(frame, rule=Rule(0, 0), cells=share_of(frame, strain), _strains=strains)


@dataclass(frozen=True, eq=False)
class LatticeFrame(Frame):
    """A monolayer. `cells` has shape (height, width), with row 0 at the bottom."""

    @property
    def positions(self) -> NDArray[np.float64]:
        height, width = self.cells.shape[:2]
        return lattice.positions(width, height) + self.origin

    @property
    def origin(self) -> tuple[float, float]:
        """Where site (0, 0) lies."""
        return lattice.stagger(self.generation)

    def parents_of(self, row: int, column: int) -> list[tuple[int, int]]:
        """In the generation before."""
        height, width = self.cells.shape[:2]
        return lattice.parents(row, column, self.generation, width, height) if self.generation else []

    @property
    def frontier(self) -> slice:
        return slice(None)


@dataclass(frozen=True, eq=False)
class DemeFrame(LatticeFrame):
    """A lattice of demes, which stay where they are. Lengths are in their spacing."""

    deme_size: float
    migration: float

    @property
    def origin(self) -> tuple[float, float]:
        return 0.0, 0.0

    def parents_of(self, row: int, column: int) -> list[tuple[int, int]]:
        return []


def lattice_frame(scenario: Scenario, generation: int, rule: Rule, cells: NDArray[Any]) -> LatticeFrame:
    if geometry_of(scenario).has_demes:
        return DemeFrame(generation, rule, cells, scenario.deme_size, scenario.migration, _strains=strains_of(scenario))
    return LatticeFrame(generation, rule, cells, _strains=strains_of(scenario))


def unknown_kind(frame: object) -> NoReturn:
    """For a function that has a version for each kind of frame, and none for this one."""
    raise TypeError(f"There is no support here for a {type(frame).__name__}.")


@dataclass(frozen=True, eq=False)
class TumorFrame(Frame):
    """A tumor. `cells` has one entry for every cell born so far, in order of birth."""

    radius: float
    initial_radius: float
    packing: Packing
    """Reaches at least as far as `cells` does."""
    focus: tuple[float, float, float] | None = None
    """The unit vector toward the mutant or the middle of the disc, for a camera to face."""
    first_known: int = 0
    """Above 0 if only the surface was read from a file. The cells before it read as blue, at the origin."""

    @property
    def positions(self) -> NDArray[np.float32]:
        return self.packing.positions[: len(self.cells)]

    @property
    def frontier(self) -> Selection:
        return self.outer_shell(1.0)

    def outer_shell(self, thickness: float) -> slice:
        """The cells within `thickness` of the surface. In frame 0 of a single mutant, it runs on to the mutant."""
        return slice(self.packing.count_inside(self.radius - thickness), len(self.cells))


@dataclass(frozen=True, eq=False)
class RoughFrame(TumorFrame):
    """A rough tumor. Its `radius` is nominal, as are its packing's `counts`: they tell a cell's age, not its place."""

    frontier_cells: NDArray[np.int32] = field(kw_only=True)
    """The parents of the open pockets, in ascending order."""
    centre: tuple[float, float, float] = field(kw_only=True)
    """The centroid of all cells."""

    @property
    def frontier(self) -> Selection:
        return self.frontier_cells

    def outer_shell(self, thickness: float) -> slice:
        """A range that holds the cells within `thickness` of the surface, and many deeper ones of their age."""
        step = int(np.searchsorted(self.packing.counts, self.frontier_cells[0], side="right")) - 1
        return slice(self.packing.count_inside(step / STEPS_PER_DIAMETER - thickness + 1), len(self.cells))

    def oldest_within(self, depth: float) -> int:
        """The first cell within `depth` of the frontier. Under a slow strain it can lie before `outer_shell`."""
        from scipy.ndimage import maximum_filter
        from scipy.spatial import KDTree

        # Boxes of that size rule out most cells cheaply.
        frontier = self.positions[self.frontier_cells]
        corner = frontier.min(axis=0) - 2 * depth
        boxes = np.zeros(((frontier.max(axis=0) - corner) / depth).astype(int) + 3, bool)
        boxes[tuple(((frontier - corner) / depth).astype(int).T)] = True
        boxes, tree, oldest = maximum_filter(boxes, 3), KDTree(frontier), int(self.frontier_cells[0])
        for start in range(self.first_known, oldest, _CELLS_PER_BLOCK):
            points = self.positions[start : min(start + _CELLS_PER_BLOCK, oldest)]
            box = np.ravel_multi_index(tuple(((points - corner) / depth).astype(int).T), boxes.shape, mode="clip")
            near = np.flatnonzero(boxes.reshape(-1)[box])
            near = near[np.isfinite(tree.query(points[near], distance_upper_bound=depth)[0])]
            if len(near):
                return start + int(near[0])
        return oldest

    @cached_property
    def heights(self) -> NDArray[np.float64]:
        """The distances of the frontier's cells from the centre."""
        return np.asarray(np.linalg.norm(self.positions[self.frontier_cells] - np.array(self.centre), axis=1))


def frontier_indices(frame: Frame) -> NDArray[np.integer[Any]]:
    """Into `by_site` of its cells."""
    frontier = frame.frontier
    return np.arange(*frontier.indices(site_count(frame))) if isinstance(frontier, slice) else frontier
