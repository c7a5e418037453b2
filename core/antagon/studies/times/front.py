"""The speed of a straight front, from the widening of a stripe on the ordinary engine."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.threads import Team
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.population import Population, start_population
from antagon.studies.times.crew import Crew
from antagon.studies.times.search import Unmeasurable

# The box, and the most generations. A deme costs as much as hundreds of cells, and its front is far less noisy.
_COURSES = {"flat": ((512, 256), 8192), "demes": ((256, 32), 2048)}
_QUARTERS = 4
_STRIDE = 2 * _QUARTERS
"""Quarters of a run are even, since the stagger makes a faceted front step to and fro."""
_PURE = 1e-3
_LEAST_LEFT = 0.35
"""The share of its width at which a stripe of one strain counts as used up."""
_MIXING = 0.75
"""Mutualists have no front if both stripes have shrunk below this share."""


def front_positions(scenario: Scenario, runs: int, crew: Crew) -> tuple[NDArray[np.float64], int]:
    """Where each run's fronts stand after each quarter of it, and a quarter's generations. Raises `Unmeasurable`."""
    if scenario.geometry == "sphere":
        raise Unmeasurable("A sphere has no straight front.")
    size, generations = _COURSES[scenario.geometry]
    stripe = scenario.replace(start="stripe", size=size, generations=generations)
    quarter = _duration(stripe, crew.stage(0, 0).progress) // _QUARTERS
    positions = np.empty((runs, _QUARTERS))

    def measure(replicate: int, check: Progress) -> None:
        with Team(1) as team:
            population = _started(stripe, replicate, team, check)
            for index in range(_QUARTERS):
                _grow(population, stripe, (index + 1) * quarter, team, check)
                positions[replicate, index] = population.frame(stripe.rule).yellow_fraction * size[0] / 2

    crew.do("Timing fronts", range(runs), measure)
    return positions, quarter


def _duration(stripe: Scenario, progress: Progress) -> int:
    """How long the two fronts stay well apart, in a run that is not used again."""
    with Team(1) as team:
        population = _started(stripe, "pilot", team, progress)
        while population.generation < stripe.generations:
            stride = _STRIDE * (1 + population.generation // (10 * _STRIDE))
            _grow(population, stripe, min(population.generation + stride, stripe.generations), team, progress)
            columns = population.frame(stripe.rule).cells.mean(axis=0, dtype=np.float64)
            left = 2 * np.mean(columns < _PURE), 2 * np.mean(columns > 1 - _PURE)
            if stripe.sigma < 0 and max(left) < _MIXING:
                raise Unmeasurable("These mutualists spread into each other, so there is no single front.")
            if min(left) < _LEAST_LEFT:
                break
    return population.generation


def _started(stripe: Scenario, replicate: int | str, team: Team, progress: Progress) -> Population:
    physical = [f"{name}={value}" for name, value in sorted(stripe.options().items()) if name != "seed"]
    return start_population(stripe, ("front", *physical, replicate), team, progress)


def _grow(population: Population, stripe: Scenario, generation: int, team: Team, progress: Progress) -> None:
    while population.generation < generation:
        progress("Timing fronts", population.generation, stripe.generations)
        population.grow(generation - population.generation, stripe.rule, team, progress)
