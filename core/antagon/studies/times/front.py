"""The speed of a straight front, from the widening of a stripe on the ordinary engine."""

import math
from typing import NamedTuple

import numpy as np

from antagon.engines.threads import Team
from antagon.model.scenario import Scenario, is_deterministic
from antagon.progress import TIMING_FRONTS, Progress
from antagon.simulation.population import Population, start_population
from antagon.studies.coarsening.result import Measured
from antagon.studies.times.crew import Crew
from antagon.studies.times.search import Unmeasurable


class _Course(NamedTuple):
    size: tuple[int, int]
    generations: int
    """At most."""
    cost: int
    """The fronts that are timed number the root of the study's runs over this."""


# A deme costs as much as hundreds of cells, and its front is far less noisy.
_SHORT = {"flat": _Course((512, 256), 8192, 25), "demes": _Course((256, 32), 2048, 100)}
_LONG = {"flat": _Course((2048, 512), 16384, 125), "demes": _Course((512, 64), 4096, 500)}
_RUNS_FOR_LONG = {"flat": 10**6, "demes": 10**7}
_FEWEST_FRONTS = 8
_TIMES = (1, 4, 16)
"""When a front's place is read, in steps. A step is even, since the stagger makes a faceted front rock to and fro."""
_STRIDE = 8
_PURE = 1e-3
_LEAST_LEFT = 0.35
"""The share of its width at which a stripe of one strain counts as used up."""
_MIXING = 0.75
"""Mutualists have no front if both stripes have shrunk below this share."""


def front_speed(scenario: Scenario, runs: int, crew: Crew) -> Measured[float]:
    """`runs` are those of the whole study, and set the effort. Raises `Unmeasurable`.

    A front that starts sharp gathers speed for a long time, about as x = vt − b ln t. Three readings remove b. The law
    is not exact, so half of what it adds to the speed joins the error.
    """
    if scenario.geometry == "sphere":
        raise Unmeasurable("A sphere has no straight front.")
    course = (_LONG if runs >= _RUNS_FOR_LONG[scenario.geometry] else _SHORT)[scenario.geometry]
    fronts = 1 if is_deterministic(scenario) else max(math.isqrt(runs) // course.cost, _FEWEST_FRONTS)
    stripe = scenario.replace(start="stripe", size=course.size, generations=course.generations)
    step = 2 * max(_duration(stripe, crew.stage(0, 0).progress) // (2 * _TIMES[-1]), 1)
    places = np.empty((fronts, len(_TIMES)))

    def measure(replicate: int, check: Progress) -> None:
        with Team(1) as team:
            population = _started(stripe, replicate, team, check)
            for index, time in enumerate(_TIMES):
                _grow(population, stripe, time * step, team, check)
                places[replicate, index] = population.frame(stripe.rule).yellow_fraction * course.size[0] / 2

    crew.do(TIMING_FRONTS, range(fronts), measure)
    (early, late), (short, long) = np.diff(places).T, step * np.diff(_TIMES)
    speeds = (late - early) / (long - short)
    sampling_error = speeds.std(ddof=1) / math.sqrt(fronts) if fronts > 1 else 0
    return Measured(float(speeds.mean()), math.hypot(sampling_error, (speeds - late / long).mean() / 2))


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
        progress(TIMING_FRONTS, population.generation, stripe.generations)
        population.grow(generation - population.generation, stripe.rule, team, progress)
