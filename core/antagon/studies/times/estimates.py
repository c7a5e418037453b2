"""What the paper's formulas give for the quantities that are measured."""

import math

from antagon import theory
from antagon.geometry import geometry_of
from antagon.model.lattice import ROW_SPACING
from antagon.model.scenario import Scenario, is_deterministic
from antagon.studies.times.discs import Surface, cells_per_site
from antagon.theory.predictions import expected_critical_radius, expected_survival

NO_CELLS = "Infinite demes have no number of cells."

_WANTED_SURVIVORS = 100
_FEWEST_RUNS, _MAX_RUNS = 10**4, 10**6


def paper_estimates(scenario: Scenario, surface: Surface) -> dict[str, float]:
    """NaN where it has none. Its times are those of one mutant on a plane."""
    sigma, delta, constants = scenario.sigma, scenario.delta, theory.constants_of(scenario)
    radius = expected_critical_radius(scenario)
    found = dict.fromkeys(("front_speed", "nucleation_time", "fixation_time", "fixation_time_to_corner"), math.nan)
    if geometry_of(scenario).is_lattice:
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


def why_no_estimates(scenario: Scenario, estimates: dict[str, float]) -> dict[str, str]:
    """For each that is NaN, by its column's name."""

    def reason(name: str) -> str:
        if geometry_of(scenario).is_rough:
            return "The paper's formulas were fitted to smooth spheres."
        if geometry_of(scenario).grows and not name.startswith("critical"):
            return "The paper estimates times and speeds on a plane only."
        if scenario.start == "disc" and "time" in name:
            return "The paper estimates the times of one mutant, not of a disc."
        if name == "critical_cells" and is_deterministic(scenario):
            return NO_CELLS
        if name.startswith("fixation") and not math.isnan(estimates["nucleation_time"]):
            return "The paper's critical radius is larger than the lattice allows."
        return "The paper's formulas give no finite value at these parameters."

    return {f"paper_{name}": reason(name) for name, value in estimates.items() if math.isnan(value)}


def usual_runs(scenario: Scenario) -> int:
    """The power of ten, within limits, at which the theory expects a hundred survivors or a few times fewer."""
    chance = expected_survival(scenario)
    if scenario.start == "disc" or not (scenario.delta > 0 and chance >= 0):
        return _FEWEST_RUNS
    wanted = _WANTED_SURVIVORS / max(chance, _WANTED_SURVIVORS / _MAX_RUNS)
    return int(10 ** round(math.log10(max(wanted, _FEWEST_RUNS))))
