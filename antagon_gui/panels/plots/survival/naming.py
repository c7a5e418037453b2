"""The words and columns by which the survival panel's views name a scenario."""

from collections.abc import Iterable

from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, caption
from antagon.theory.predictions import source_of

COLUMNS = (
    *("geometry", "sigma", "delta", "start", "disc_radius", "initial_radius", "final_radius", "seed"),
    *("deme_size", "migration"),
)


def place(scenario: Scenario) -> str:
    return geometry_of(scenario).describe(scenario)


def clone(scenario: Scenario) -> str:
    return f"a disc of radius {scenario.disc_radius:g}" if scenario.start == "disc" else "one mutant"


def held_values(scenario: Scenario, varied: str = "") -> str:
    held = scenario.options().keys() - {varied}
    return caption(scenario, [name for name in ("sigma", "delta", "migration") if name in held])


def doubted(scenario: Scenario, doubts: Iterable[str]) -> list[str]:
    """A line on where the formula is known not to hold, if there is such a place."""
    said = "; ".join(dict.fromkeys(filter(None, doubts)))
    return [f"{source_of(scenario).capitalize()} ({scenario.geometry}): {said}."] if said else []


def birth(scenario: Scenario, *, of_discs: bool = False) -> list[str]:
    """On a tumor, a line on why one mutant and the smallest disc differ, though each is one cell."""
    if not geometry_of(scenario).grows:
        return []
    if of_discs or (scenario.start == "disc" and scenario.disc_radius == 0):
        return ["Radius 0 is a half-buried cell. A newborn does better."]
    return [] if scenario.start == "disc" else ["Newborn mutant. A disc of radius 0 is half buried."]
