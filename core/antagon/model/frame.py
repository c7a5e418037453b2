"""The cells of one generation, as an immutable value that any thread may read."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.model import lattice
from antagon.model.packing import Packing
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Frame(ABC):
    """One `generation` of a run, immutable. `rule` has the `sigma` and `delta` that made it.

    `cells` is 1 for yellow and 0 for blue, or a deme's yellow fraction. On a lattice its shape is (height, width), with
    row 0 at the bottom. On a sphere it has an entry for every cell born so far, in order of birth.
    """

    generation: int
    rule: Rule
    """The σ and δ that made this generation."""
    cells: NDArray[Any]
    """How yellow each site is, read-only: uint8 0 (blue) or 1 (yellow), or a deme's float64 fraction."""

    def __post_init__(self) -> None:
        read_only = self.cells.view()
        read_only.flags.writeable = False
        object.__setattr__(self, "cells", read_only)

    @property
    @abstractmethod
    def positions(self) -> NDArray[np.floating[Any]]:
        """The centres of the cells, in diameters: the shape of `cells` with one more axis for the coordinates."""

    @property
    @abstractmethod
    def frontier(self) -> slice:
        """The part of `cells` and `positions` that still divides. Statistics are taken over it."""

    @property
    def yellow_fraction(self) -> float:
        """Yellow's share of the frontier."""
        return float(self.cells[self.frontier].mean(dtype=np.float64))


@dataclass(frozen=True, eq=False)
class LatticeFrame(Frame):
    """A monolayer. `cells` has shape (height, width), with row 0 at the bottom."""

    @property
    def positions(self) -> NDArray[np.float64]:
        height, width = self.cells.shape
        return lattice.positions(width, height) + self.origin

    @property
    def origin(self) -> tuple[float, float]:
        """Where site (0, 0) lies."""
        return lattice.stagger(self.generation)

    def parents_of(self, row: int, column: int) -> list[tuple[int, int]]:
        """In the generation before."""
        height, width = self.cells.shape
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
        return DemeFrame(generation, rule, cells, scenario.deme_size, scenario.migration)
    return LatticeFrame(generation, rule, cells)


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
    def frontier(self) -> slice:
        return self.outer_shell(1.0)

    def outer_shell(self, thickness: float) -> slice:
        """The cells within `thickness` of the surface. In frame 0 of a single mutant, it runs on to the mutant."""
        return slice(self.packing.count_inside(self.radius - thickness), len(self.cells))
