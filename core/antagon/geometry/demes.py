"""The stepping-stone model: a lattice of well-mixed demes, which exchange migrants."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from antagon.errors import InputError
from antagon.geometry.base import Box, Geometry, Outlook
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.engines.clones.engine import Clones
    from antagon.io.run_file.codec import Codec
    from antagon.model.scenario import Scenario
    from antagon.simulation.population import Population


class Demes(Geometry):
    name = "demes"
    title = "Lattice of demes"
    options = ("size", "deme_size", "migration")
    implied_by = ("deme_size", "migration")
    length_unit = "deme spacing"
    has_demes = True
    largest_disc = 1024

    def population(self) -> type[Population]:
        from antagon.simulation.demes import SteppingStones

        return SteppingStones

    def codec(self) -> Codec:
        from antagon.io.run_file.lattices import LATTICES

        return LATTICES

    def clone_engine(
        self, scenario: Scenario, box: Box, threads: int | None, progress: Progress
    ) -> Callable[[], Clones]:
        from antagon.engines.demes.clones import BYTES_PER_DEME, DemeClones
        from antagon.engines.runtime.threads import thread_count
        from antagon.io.capacity import require_memory

        needed = BYTES_PER_DEME * math.prod(box or (0,)) * thread_count(threads)
        require_memory(needed, "A lattice of demes for each thread", "Choose a smaller --size or fewer --threads.")
        return partial(DemeClones, scenario, box)

    def check(self, scenario: Scenario) -> None:
        if scenario.start == "single" and scenario.deme_size == math.inf:
            raise InputError(
                "A single mutant is one individual, which is no share at all of an infinite deme. Give a finite "
                "--deme-size, or --start disc.",
                "deme_size",
                "start",
            )

    def describe(self, scenario: Scenario) -> str:
        return f"{self.name}, N = {'∞' if scenario.deme_size == math.inf else format(scenario.deme_size, ',')}"

    def outlook(self, scenario: Scenario) -> Outlook | None:
        if scenario.migration == 0:
            return None
        if scenario.sigma < 0:
            return Outlook.COEXISTENCE
        # Selection may be strong enough to undo all migration. Without drift, a wall thinner than a deme may be pinned.
        is_pinned = scenario.deme_size == math.inf and scenario.migration < scenario.sigma
        if is_pinned or scenario.sigma > 1 + abs(scenario.delta) / 2:
            return Outlook.PINNING
        return Outlook.EXTINCTION if scenario.delta <= 0 else None

    def survival_notes(self, scenario: Scenario) -> list[str]:
        notes = []
        if scenario.deme_size == math.inf:
            notes.append(
                "Infinite demes have no drift, so every run is the same and the probability is 0 or 1. Yellow is lost "
                "once it is a minority in every deme, and favoured in none."
            )
        if scenario.migration == 0:
            notes.append("Without migration a clone cannot spread. At best it fills its own demes, and stays for ever.")
        return notes
