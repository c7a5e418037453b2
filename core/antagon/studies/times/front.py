"""The speed of a straight front, from the widening of a stripe on the ordinary engine."""

import math
from typing import NamedTuple

import numpy as np

from antagon.analysis.measured import Measured
from antagon.engines.runtime.threads import KernelPool
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, is_deterministic
from antagon.progress import TIMING_FRONTS, Progress, stage
from antagon.simulation.population import Population, start_population
from antagon.studies.times.search import Unmeasurable


class _Stripe(NamedTuple):
    size: tuple[int, int]
    generations: int
    """At most."""
    cost: int
    """A study of n runs times √n / cost fronts."""


class _Effort(NamedTuple):
    short: _Stripe
    long: _Stripe
    runs_for_long: int


# A deme costs as much as hundreds of cells, and its front is far less noisy.
_FOR_CELLS = _Effort(_Stripe((512, 256), 8192, 25), _Stripe((2048, 512), 16384, 125), 10**6)
_FOR_DEMES = _Effort(_Stripe((256, 32), 2048, 100), _Stripe((512, 64), 4096, 500), 10**7)
_MIN_FRONTS = 8
_TIMES = (1, 4, 16)
"""When a front's place is read, in steps. A step is even, since the stagger makes a faceted front rock to and fro."""
_STRIDE = 8
_PURE = 1e-3
_MIN_LEFT = 0.35
"""The share of its width at which a stripe of one strain counts as used up."""
_MIXING = 0.75
"""Mutualists have no front if both stripes have shrunk below this share."""


def front_speed(scenario: Scenario, runs: int, pool: KernelPool, progress: Progress) -> Measured[float]:
    """`runs` are those of the whole study, and set the effort. Raises `Unmeasurable`.

    A front that starts sharp gathers speed for a long time, about as x = vt − b ln t. Three readings remove b. The law
    is not exact, so half of what it adds to the speed joins the error.
    """
    geometry = geometry_of(scenario)
    if not geometry.is_lattice:
        raise Unmeasurable("A sphere has no straight front.")
    effort = _FOR_DEMES if geometry.has_demes else _FOR_CELLS
    plan = effort.long if runs >= effort.runs_for_long else effort.short
    fronts = 1 if is_deterministic(scenario) else max(math.isqrt(runs) // plan.cost, _MIN_FRONTS)
    stripe = scenario.replace(start="stripe", size=plan.size, generations=plan.generations)
    step = 2 * max(_duration(stripe, stage(progress, 0, 0)) // (2 * _TIMES[-1]), 1)
    places = np.empty((fronts, len(_TIMES)))

    def measure(replicate: int, check: Progress) -> None:
        with KernelPool(1) as alone:
            population = _started(stripe, replicate, alone, check)
            for index, time in enumerate(_TIMES):
                _grow(population, stripe, time * step, alone, check)
                places[replicate, index] = population.frame(stripe.rule).yellow_fraction * plan.size[0] / 2

    pool.run_jobs(TIMING_FRONTS, range(fronts), measure, progress)
    (early, late), (short, long) = np.diff(places).T, step * np.diff(_TIMES)
    speeds = (late - early) / (long - short)
    sampling_error = speeds.std(ddof=1) / math.sqrt(fronts) if fronts > 1 else 0
    return Measured(float(speeds.mean()), math.hypot(sampling_error, (speeds - late / long).mean() / 2))


def _duration(stripe: Scenario, progress: Progress) -> int:
    """How long the two fronts stay well apart, in a run that is not used again."""
    with KernelPool(1) as pool:
        population = _started(stripe, "pilot", pool, progress)
        while population.generation < stripe.generations:
            stride = _STRIDE * (1 + population.generation // (10 * _STRIDE))
            _grow(population, stripe, min(population.generation + stride, stripe.generations), pool, progress)
            columns = population.frame(stripe.rule).cells.mean(axis=0, dtype=np.float64)
            left = 2 * np.mean(columns < _PURE), 2 * np.mean(columns > 1 - _PURE)
            if stripe.sigma < 0 and max(left) < _MIXING:
                raise Unmeasurable("These mutualists spread into each other, so there is no single front.")
            if min(left) < _MIN_LEFT:
                break
    return population.generation


def _started(stripe: Scenario, replicate: int | str, pool: KernelPool, progress: Progress) -> Population:
    # Names, colours and the choice among matrices with this σ and δ must not change the random numbers.
    options = stripe.replace(sigma=stripe.sigma, strains=None, colours=None).options()
    physical = [f"{name}={value}" for name, value in sorted(options.items()) if name != "seed"]
    return start_population(stripe, ("front", *physical, replicate), pool, progress)


def _grow(population: Population, stripe: Scenario, generation: int, pool: KernelPool, progress: Progress) -> None:
    while population.generation < generation:
        progress(TIMING_FRONTS, population.generation, stripe.generations)
        population.grow(generation - population.generation, stripe.rule, pool, progress)
