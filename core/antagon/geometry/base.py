"""What every geometry says of itself. Other code asks these questions, and compares no names."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.clones.engine import Clones
    from antagon.io.run_file.codec import Codec
    from antagon.model.rule import Rule
    from antagon.model.scenario import Scenario
    from antagon.simulation.genealogy.ancestors import Tracer
    from antagon.simulation.population import Population

Box = tuple[int, int] | None
"""The width and height of the periodic lattice that a clone lives on. None for an unbounded one."""


class Outlook(Enum):
    """What can be said, before any run, of a clone on an unbounded lattice."""

    COEXISTENCE = "With σ < 0 the strains can coexist: a clone that survives persists, but need not take over."
    FREEZING = "At this σ every cell copies the majority of its parents: a clone dies or freezes."
    PINNING = "The lattice can hold a front still. A clone that stands still for ever counts as a survivor."
    EXTINCTION = (
        "With δ ≤ 0 and σ ≥ 0 every clone on an unbounded lattice dies in the end, so the limit of P(t) is 0. "
        "--win-fraction gives the chance of taking over a finite lattice."
    )


class Geometry(ABC):
    """The defaults are those of single cells on a lattice. Engines are imported only when they are asked for."""

    name: str
    title = "Lattice"
    """For a menu."""
    options: tuple[str, ...] = ("size",)
    """The scenario's options that only some geometries have. Their order is part of a survival study's seed."""
    implied_by: tuple[str, ...] = ()
    """Any of these options chooses this geometry, if none is named."""
    length_unit = "cell diameter"

    dimensions = 2
    """2 is a periodic lattice of the scenario's `size`."""
    grows = False
    """By one diameter a generation, from `initial_radius` to `final_radius`."""
    keeps_cells = False
    """Whether a frame holds every cell ever born, and not just one generation."""
    is_packed = False
    """Whether the shape is known beforehand, from the packing that all runs share."""
    is_rough = False
    """Whether the strains shape the surface, whose width is then measured."""
    packing_bytes = 0
    """The memory that each cell takes in a run that packs its own."""
    has_demes = False
    """Whether a site is a well-mixed deme, and not one cell."""

    published_fit: str | None = None
    """Which of the paper's two sets of constants was fitted to it."""
    largest_disc = math.inf
    """The radius, in a study of clones."""

    @property
    def is_lattice(self) -> bool:
        return self.dimensions == 2

    @property
    def length_option(self) -> str:
        """The one option that says when a run ends."""
        return "final_radius" if self.grows else "generations"

    @abstractmethod
    def population(self) -> type[Population]: ...

    @abstractmethod
    def codec(self) -> Codec:
        """How its cells lie in a run file."""

    @abstractmethod
    def clone_engine(
        self, scenario: Scenario, box: Box, threads: int | None, progress: Progress
    ) -> Callable[[], Clones]:
        """Builds what all clones share, and returns the function that makes one thread's engine."""

    def tracer(self) -> type[Tracer]:
        """What follows its cells back to their founders."""
        raise InputError(
            f"Ancestry follows single cells, and a run of the geometry {self.name!r} keeps only their shares. "
            "Use a monolayer or a tumor."
        )

    def check(self, scenario: Scenario) -> None:
        """Raises `InputError` for options that are each in range, but that this geometry cannot take together."""
        return

    def check_rule(self, rule: Rule) -> None:
        """Raises `InputError` for a valid rule that this geometry cannot run."""
        return

    def describe(self, scenario: Scenario) -> str:
        """A few words for a legend."""
        return self.name

    def shared_work(self, scenario: Scenario) -> tuple[float, ...]:
        """A key that is equal for all scenarios which can share one call of `prepare`."""
        return ()

    def prepare(self, scenario: Scenario, threads: int | None, progress: Progress) -> None:
        """Builds, on all threads, what this scenario's runs share. It is quick when that is there already."""
        return

    def first_frontier(self, scenario: Scenario, threads: int | None, progress: Progress) -> int:
        """How many cells a tumor's frontier has at generation 0. A lattice gives 0."""
        return 0

    def outlook(self, scenario: Scenario) -> Outlook | None:
        return None

    def survival_notes(self, scenario: Scenario) -> list[str]:
        """What a reader must know before quoting a survival probability, on a lattice of any size."""
        return []
