"""The smooth tumor: cells fill the pockets of a Bennett packing, nearest the centre first."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from antagon.geometry.base import Box, Geometry
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.clones.engine import Clones
    from antagon.io.run_file.codec import Codec
    from antagon.model.scenario import Scenario
    from antagon.simulation.genealogy.ancestors import Tracer
    from antagon.simulation.population import Population


class Sphere(Geometry):
    name = published_fit = "sphere"
    title = "Spherical tumor"
    options = ("initial_radius", "final_radius", "packing_seed")
    implied_by = ("initial_radius", "final_radius")
    dimensions = 3
    grows = keeps_cells = is_packed = True

    def population(self) -> type[Population]:
        from antagon.simulation.tumor import Tumor

        return Tumor

    def tracer(self) -> type[Tracer]:
        from antagon.simulation.genealogy.tumor import TumorTracer

        return TumorTracer

    def codec(self) -> Codec:
        from antagon.io.run_file.tumors import TUMORS

        return TUMORS

    def clone_engine(
        self, scenario: Scenario, box: Box, threads: int | None, progress: Progress
    ) -> Callable[[], Clones]:
        from antagon.engines.sphere.clones import SphereClones
        from antagon.io.packing.children import tumor_tables

        seed, radius = self.shared_work(scenario)
        return partial(SphereClones, scenario, *tumor_tables(radius, seed, threads, progress))

    def describe(self, scenario: Scenario) -> str:
        return f"{self.name}, R {scenario.initial_radius:g} to {scenario.final_radius:g}"

    def shared_work(self, scenario: Scenario) -> tuple[int, float]:
        """The packing's seed, and how much of it the cells can reach."""
        from antagon.model.packing import NEWBORN_DEPTH  # it imports numpy

        return scenario.packing_seed, max(scenario.final_radius, scenario.initial_radius + NEWBORN_DEPTH)

    def prepare(self, scenario: Scenario, threads: int | None, progress: Progress) -> None:
        from antagon.io.packing.cache import load_packing

        seed, radius = self.shared_work(scenario)
        load_packing(radius, seed, threads=threads, progress=progress)

    def first_frontier(self, scenario: Scenario, threads: int | None, progress: Progress) -> int:
        from antagon.io.packing.cache import load_packing

        radius = scenario.initial_radius
        packing = load_packing(radius, scenario.packing_seed, threads=threads, progress=progress)
        return packing.count_inside(radius) - packing.count_inside(radius - 1)
