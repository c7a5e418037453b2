"""The monolayer: each generation of cells rests in the hollows of the one before."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from antagon.geometry.base import Box, Geometry, Outlook
from antagon.model.rule import CERTAIN, thresholds
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.clones.engine import Clones
    from antagon.io.run_file.codec import Codec
    from antagon.model.scenario import Scenario
    from antagon.simulation.genealogy.ancestors import Tracer
    from antagon.simulation.population import Population


class Flat(Geometry):
    name = published_fit = "flat"
    title = "Flat monolayer"
    largest_disc = 4096

    def population(self) -> type[Population]:
        from antagon.simulation.monolayer import Monolayer

        return Monolayer

    def tracer(self) -> type[Tracer]:
        from antagon.simulation.genealogy.monolayer import MonolayerTracer

        return MonolayerTracer

    def codec(self) -> Codec:
        from antagon.io.run_file.lattices import LATTICES

        return LATTICES

    def clone_engine(
        self, scenario: Scenario, box: Box, threads: int | None, progress: Progress
    ) -> Callable[[], Clones]:
        from antagon.engines.flat.clones import FlatClones, disc_start

        radius = scenario.disc_radius if scenario.start == "disc" else 0.0
        return partial(FlatClones, scenario.rule, disc_start(radius, box), box)

    def outlook(self, scenario: Scenario) -> Outlook | None:
        if scenario.sigma < 0:
            return Outlook.COEXISTENCE
        if thresholds(scenario.rule) == (0, CERTAIN):
            return Outlook.FREEZING
        return Outlook.EXTINCTION if scenario.delta <= 0 else None
