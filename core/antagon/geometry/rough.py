"""The rough tumor: pockets fill at random, at their parents' growth rate, so its shape depends on the strains."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.geometry.base import Box, Geometry
from antagon.model.limits import MAX_ROUGH_RADIUS
from antagon.model.matrices import ROUNDING, filling_rate
from antagon.model.rule import Rule, strain_count
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.clones.engine import Clones
    from antagon.io.run_file.codec import Codec
    from antagon.model.scenario import Scenario
    from antagon.simulation.genealogy.ancestors import Tracer
    from antagon.simulation.population import Population

_BYTES_PER_CELL = 100
"""While it grows: 49 in its arrays, 31 in the grid, 8 to find a cell's pockets, and the rest for the frontiers."""


class Rough(Geometry):
    name = "rough"
    title = "Rough tumor"
    options = ("initial_radius", "final_radius")
    dimensions = 3
    grows = keeps_cells = is_rough = True
    packing_bytes = _BYTES_PER_CELL

    def population(self) -> type[Population]:
        from antagon.simulation.rough import RoughTumor

        return RoughTumor

    def tracer(self) -> type[Tracer]:
        from antagon.simulation.genealogy.tumor import TumorTracer

        return TumorTracer

    def codec(self) -> Codec:
        from antagon.io.run_file.rough_tumors import ROUGH_TUMORS

        return ROUGH_TUMORS

    def clone_engine(
        self, scenario: Scenario, box: Box, threads: int | None, progress: Progress
    ) -> Callable[[], Clones]:
        from antagon.engines.rough.clones import RoughClones

        return partial(RoughClones, scenario)

    def first_frontier(self, scenario: Scenario, threads: int | None, progress: Progress) -> int:
        from antagon.engines.rough.clones import first_frontier

        return first_frontier(scenario, progress)

    def check(self, scenario: Scenario) -> None:
        if scenario.final_radius > MAX_ROUGH_RADIUS:
            raise InputError(
                f"--final-radius must be at most {MAX_ROUGH_RADIUS} for a rough tumor, not {scenario.final_radius:g}: "
                "every run packs its own cells, in memory.",
                "final_radius",
            )

    def check_rule(self, rule: Rule) -> None:
        for parents in combinations_with_replacement(range(strain_count(rule)), 3):
            if (rate := filling_rate(rule.payoffs, parents)) <= ROUNDING:
                fix = (
                    "Raise the payoffs among those strains."
                    if rule.sigma is None
                    else "Lower --sigma, or raise --delta."
                )
                raise InputError(
                    f"On a rough tumor, a pocket on parents of the strains {parents} would fill at the rate "
                    f"{rate:.4g}, and every rate must be above 0. {fix}",
                    *("sigma", "delta", "payoffs"),
                )

    def describe(self, scenario: Scenario) -> str:
        return f"{self.name}, R {scenario.initial_radius:g} to {scenario.final_radius:g}"


def most_cells(scenario: Scenario) -> int:
    """A single mutant may be born beyond the final radius."""
    from antagon.model.packing import NEWBORN_DEPTH, nominal_count  # it imports numpy

    return nominal_count(max(scenario.final_radius, scenario.initial_radius + NEWBORN_DEPTH)) + 1


def tumor_bytes(scenario: Scenario) -> int:
    return _BYTES_PER_CELL * most_cells(scenario)


def require_tumor_memory(scenario: Scenario, *, first_known: int = 0, cells_of_other_threads: int = 0) -> None:
    """The cells before `first_known` are never written, and so cost nothing."""
    from antagon.io.capacity import require_memory

    subject, fix = f"A rough tumor of --final-radius {scenario.final_radius:g}", "Choose a smaller one."
    if cells_of_other_threads:
        subject, fix = f"{subject}, with those of the other threads,", "Choose a smaller one, or fewer --threads."
    require_memory(tumor_bytes(scenario) + _BYTES_PER_CELL * (cells_of_other_threads - first_known), subject, fix)
