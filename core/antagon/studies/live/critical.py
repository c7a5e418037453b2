"""The radius of the disc that survives half the time, for a disc that is painted now."""

from collections.abc import Iterator
from dataclasses import dataclass

from antagon.analysis.measured import Measured
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, seeded
from antagon.studies.live.budget import Budget

_RUNS = (200, 1000)
"""For each disc: a rough value first."""
_MAX_GENERATIONS = 100_000
_GROWTH_AHEAD = 20
_QUICKLY_PACKED = 90


@dataclass(frozen=True)
class CriticalDisc:
    scenario: Scenario
    view = "times"
    """The command that measures the same."""

    def timeless(self) -> "CriticalDisc":
        return self

    def answers(self, budget: Budget) -> Iterator[Measured[float]]:
        """Of the circle with the disc's area, as `antagon times` has it. It is slow, so call it on a worker thread."""
        from antagon.studies.times.discs import half_way
        from antagon.studies.times.search import Unmeasurable, critical_discs, surface_of

        if geometry_of(self.scenario).is_rough:
            raise InputError("Each run grows a rough tumor of its own, which is too slow for the window.")
        scenario = seeded(self.scenario)
        surface = surface_of(scenario, 1, budget)
        for runs in _RUNS:
            try:
                sites = half_way(critical_discs(scenario, surface, _MAX_GENERATIONS, runs, 1, budget))
            except Unmeasurable as reason:
                raise InputError(str(reason)) from None
            if sites.value > 0:
                radius = surface.radius_of(sites.value)
                yield Measured(radius, surface.radius_of(sites.value + sites.error) - radius)


def critical_disc(scenario: Scenario, radius: float | None, packed_radius: float) -> CriticalDisc | None:
    """On a tumor of this `radius`, a disc survives if it lasts to the final one, and for 20 generations at least.

    None if that would take long to pack.
    """
    if geometry_of(scenario).is_rough:
        return CriticalDisc(scenario)
    # Names, colours and the way that the payoffs are written must not make it another question.
    scenario = scenario.replace(sigma=scenario.sigma, delta=scenario.delta, strains=None, colours=None)
    scenario = scenario.replace(start="disc", disc_radius=1)
    if radius is not None and geometry_of(scenario).grows:
        reach = max(packed_radius, _QUICKLY_PACKED)
        if radius + _GROWTH_AHEAD > reach:
            return None
        final = min(max(scenario.final_radius, radius + _GROWTH_AHEAD), reach)
        scenario = scenario.replace(initial_radius=radius, final_radius=final)
    else:
        scenario = scenario.replace(size=Scenario().size, generations=0)
    return CriticalDisc(Scenario(**scenario.options()))
