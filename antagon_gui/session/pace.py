"""How fast a run is shown, and how it is made longer."""

from antagon.errors import InputError
from antagon.geometry import Geometry, geometry_of
from antagon.model.scenario import Scenario, length_of
from antagon_gui.session.runner import UNLIMITED

SPEEDS = (1, 2, 3, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 3000, UNLIMITED)
"""The notches of the speed control, in generations a second."""

_USUAL_SECONDS = 35


def usual_speed(geometry: Geometry) -> float:
    """A tumor lives tens of generations, and a lattice thousands."""
    return 5 if geometry.grows else 60


def suited_speed(scenario: Scenario) -> float:
    """The usual speed, or up to five times that if the run would otherwise take too long to watch."""
    usual = usual_speed(geometry_of(scenario))
    needed = min(max(usual, scenario.generations / _USUAL_SECONDS), 5 * usual)
    return next(notch for notch in SPEEDS if notch >= needed)


def extends(longer: Scenario, scenario: Scenario) -> bool:
    """Whether a run of `longer` begins with all of a run of `scenario`. A generation that was cut short does not."""
    if longer.geometry != scenario.geometry or longer.generations <= scenario.generations:
        return False
    cut_short = geometry_of(scenario).grows and round(scenario.final_radius - scenario.initial_radius, 2) % 1
    return not cut_short and longer.options() == scenario.replace(**length_of(longer)).options()


def prolonged(scenario: Scenario) -> Scenario | None:
    """With enough more generations to see what becomes of an edit, or None if it cannot go on."""
    try:
        longer = scenario.replace(generations=scenario.generations + (20 if geometry_of(scenario).grows else 1000))
    except InputError:
        return None
    return longer if extends(longer, scenario) else None
