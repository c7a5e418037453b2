"""What the paper's formulas give for the quantities that are measured."""

import math

from antagon import theory
from antagon.model.lattice import ROW_SPACING
from antagon.model.scenario import Scenario
from antagon.studies.times.discs import Surface, cells_per_site

_WANTED_SURVIVORS = 100
_FEWEST_RUNS, _MOST_RUNS = 10**4, 10**6


def paper_estimates(scenario: Scenario, surface: Surface) -> dict[str, float]:
    """NaN where it has none. Its times are those of one mutant on a plane."""
    sigma, delta, constants = scenario.sigma, scenario.delta, theory.constants_of(scenario)
    radius = theory.critical_radius(sigma, delta, surface.sphere_radius, constants)
    found = dict.fromkeys(("front_speed", "nucleation_time", "fixation_time", "fixation_time_to_corner"), math.nan)
    if scenario.geometry != "sphere":
        found["front_speed"] = theory.front_speed(sigma, delta, constants)
        if scenario.start != "disc":
            width, height = scenario.size[0], scenario.size[1] * ROW_SPACING
            corner = math.hypot(width, height) / 2
            found["nucleation_time"] = theory.nucleation_time(sigma, delta, constants)
            found["fixation_time"] = theory.fixation_time(sigma, delta, max(width, height), constants)
            found["fixation_time_to_corner"] = theory.fixation_time(sigma, delta, corner, constants)
    found = {
        "critical_cells": surface.sites_in_area(radius) * cells_per_site(scenario),
        "critical_radius": radius,
    } | found
    return {name: value if math.isfinite(value) else math.nan for name, value in found.items()}


def usual_runs(scenario: Scenario) -> int:
    """The power of ten, within limits, at which the theory expects a hundred survivors or a few times fewer."""
    radius = scenario.initial_radius if scenario.geometry == "sphere" else None
    chance = theory.survival(scenario.sigma, scenario.delta, radius, theory.constants_of(scenario))
    if scenario.start == "disc" or not (scenario.delta > 0 and chance >= 0):
        return _FEWEST_RUNS
    wanted = _WANTED_SURVIVORS / max(chance, _WANTED_SURVIVORS / _MOST_RUNS)
    return int(10 ** round(math.log10(max(wanted, _FEWEST_RUNS))))
