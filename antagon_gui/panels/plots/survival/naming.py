"""The words, inks and columns by which the survival panel's views name a scenario."""

from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, caption

COLUMNS = (
    *("geometry", "sigma", "delta", "start", "disc_radius", "initial_radius", "final_radius", "seed"),
    *("deme_size", "migration"),
)


def ink_of(scenario: Scenario) -> str:
    geometry = geometry_of(scenario)
    return "accent" if geometry.grows or geometry.has_demes else "curve"


def place(scenario: Scenario) -> str:
    return geometry_of(scenario).describe(scenario)


def clone(scenario: Scenario) -> str:
    return f"a disc of radius {scenario.disc_radius:g}" if scenario.start == "disc" else "one mutant"


def held_values(scenario: Scenario, varied: str = "") -> str:
    held = scenario.options().keys() - {varied}
    return caption(scenario, [name for name in ("sigma", "delta", "migration") if name in held])
