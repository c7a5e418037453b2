"""The words, inks and columns by which the survival panel's views name a scenario."""

from antagon.model.scenario import Scenario, is_deterministic
from antagon_gui.widgets.chart.ticks import signed

INKS = {"flat": "curve", "sphere": "accent", "demes": "accent"}
COLUMNS = (
    *("geometry", "sigma", "delta", "start", "disc_radius", "initial_radius", "final_radius", "seed"),
    *("deme_size", "migration"),
)


def place(scenario: Scenario) -> str:
    if scenario.geometry == "sphere":
        return f"sphere, R {scenario.initial_radius:g} to {scenario.final_radius:g}"
    if scenario.geometry == "demes":
        return f"demes, N = {'∞' if is_deterministic(scenario) else format(scenario.deme_size, ',')}"
    return scenario.geometry


def source(scenario: Scenario) -> str:
    """Demes' constants follow from N and m."""
    return "theory" if scenario.geometry == "demes" else "published fit"


def clone(scenario: Scenario) -> str:
    return f"a disc of radius {scenario.disc_radius:g}" if scenario.start == "disc" else "one mutant"


def held_values(scenario: Scenario, varied: str = "") -> str:
    symbols = {"sigma": "σ", "delta": "δ"} | ({"migration": "m"} if scenario.geometry == "demes" else {})
    return ", ".join(f"{sign} = {signed(getattr(scenario, name))}" for name, sign in symbols.items() if name != varied)
