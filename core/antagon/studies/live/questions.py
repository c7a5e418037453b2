"""The questions that the survival panel asks, and the work that gives P(t)."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.geometry.demes import Demes
from antagon.geometry.flat import Flat
from antagon.geometry.sphere import Sphere
from antagon.model.limits import MAX_MIGRATION, MAX_SIDE
from antagon.model.rule import DELTA_RANGE, largest_advantage, sigma_range
from antagon.model.scenario import Scenario, is_deterministic, seeded
from antagon.progress import Progress
from antagon.studies.live.budget import Budget
from antagon.studies.live.sweeps import Sweep, sweeps
from antagon.studies.live.times import MAX_TIMED_SIDE, Timing, timings
from antagon.studies.sweep.grid import has_own_rates
from antagon.theory.predictions import exact_neutral_survival, expected_critical_radius, expected_survival

if TYPE_CHECKING:
    from antagon.studies.survival import SurvivalCurve

MAX_RUNS = 10_000
MAX_GENERATIONS = 1000

FIRST_STAGE = 10
"""Packing a tumor may take minutes and a gigabyte, so it is left to the visible run. Until that is done, the ensemble
follows this many generations, and twice as many each time that the packing allows it."""
SMALL_TUMOR = {"geometry": Sphere.name, "initial_radius": 10, "final_radius": 30}
"""What a monolayer is compared with."""

_ROUGH_GENERATIONS = 10
"""Every run grows a whole rough tumor, so more would leave time for only a handful."""
_STEPS = 10
_USUAL_REACH = {"delta": 0.1, "sigma": 1.0, "disc_radius": 10.0, "migration": 0.5}
_FURTHEST_CRITICAL_REACH = 80.0
"""Larger discs are too slow to be followed unasked."""
_PAST_CRITICAL = 1.25

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Curve:
    scenario: Scenario
    measured: "SurvivalCurve"
    published_limit: float
    """P∞. NaN where the paper has none."""
    exact_decay: Floats | None
    """At each of the curve's generations, for the flat voter model."""


Answer: TypeAlias = tuple[Curve, ...] | Sweep | Timing


@dataclass(frozen=True)
class Question:
    scenarios: tuple[Scenario, ...]
    view: str
    """The option in which the scenarios differ, or "curve" for their P(t), or "times" for the times of the one."""

    def timeless(self) -> "Question":
        return Question(tuple(scenario.replace(generations=0) for scenario in self.scenarios), self.view)

    def answers(self, budget: Budget) -> Iterator[Answer]:
        """Yields ever more precise answers. It is slow, so call it on a worker thread."""
        if self.view == "curve":
            return _curves(self.scenarios, budget)
        if self.view == "times":
            return timings(self.scenarios[0], budget)
        return sweeps(self.scenarios, self.view, budget)


def question_for(scenario: Scenario, packed_radius: float, view: str, *, own_only: bool = False) -> Question:
    if view == "curve":
        return against_time(scenario, packed_radius, own_only=own_only)
    if view == "times":
        return about_times(scenario, packed_radius)
    return against_option(scenario, packed_radius, view)


def bounded(scenario: Scenario, packed_radius: float) -> Scenario:
    """The disc or else one mutant, followed for a bounded time. Infinite demes have no mutant: the worker says so."""
    if scenario.start != "disc":
        scenario = scenario.replace(start="mixed" if is_deterministic(scenario) else "single", fraction=0.5)
    generations = MAX_GENERATIONS
    if geometry_of(scenario).is_packed and packed_radius < scenario.final_radius:
        generations = FIRST_STAGE
        while scenario.initial_radius + 2 * generations <= packed_radius:
            generations *= 2
    if geometry_of(scenario).is_rough:
        generations = _ROUGH_GENERATIONS
    if generations < scenario.generations:
        scenario = scenario.replace(generations=generations)
    return Scenario(**scenario.options())  # without the options that have no effect, so that equal questions are equal


def against_time(scenario: Scenario, packed_radius: float, *, own_only: bool = False) -> Question:
    """The scenario's own geometry first, and then a monolayer, or for a monolayer a tumor."""
    own = bounded(scenario, packed_radius)
    if own_only:
        return Question((own,), "curve")
    other = own.replace(**SMALL_TUMOR) if own.geometry == Flat.name else own.replace(geometry=Flat.name)
    return Question((own, Scenario(**other.options())), "curve")


def about_times(scenario: Scenario, packed_radius: float) -> Question:
    """The worker chooses a lattice of its own, so the question ignores the visible run's size and length."""
    if geometry_of(scenario).is_lattice:
        scenario = scenario.replace(size=MAX_TIMED_SIDE, generations=MAX_GENERATIONS)
    return Question((bounded(scenario, packed_radius),), "times")


def against_option(scenario: Scenario, packed_radius: float, across: str) -> Question:
    """The range doubles until it holds the present value, so a small change of that value gives an equal question."""
    if across == "migration" and not geometry_of(scenario).has_demes:
        scenario = scenario.replace(geometry=Demes.name, start="disc" if scenario.start == "disc" else "mixed")
    present, reach = getattr(scenario, across), _USUAL_REACH[across]
    if across == "sigma" and geometry_of(scenario).has_demes:
        reach /= 4  # their barrier is far higher than a monolayer's
    if across == "disc_radius":
        present = max(present, _past_critical_radius(scenario))
    while reach < abs(present):
        reach *= 2
    low, high = -reach if present < 0 else 0.0, reach
    if across == "delta":
        most = min(largest_advantage(scenario.sigma), DELTA_RANGE[1])
        low, high = max(low, -most), min(high, most)
    elif across == "sigma":
        least, most = sigma_range(scenario.delta)
        low, high = max(low, least), min(high, most)
    else:
        high = min(high, MAX_MIGRATION - 1e-12 if across == "migration" else MAX_SIDE)
    base = bounded(scenario, packed_radius)
    values = np.unique(np.linspace(low, high, _STEPS + 1).round(13)).tolist()
    scenarios = []
    for value in values:
        with suppress(InputError):  # a rough tumor also needs every pocket's rate to be above 0
            scenarios.append(_varied(base, across, value))
    return Question(tuple(scenarios) or (base,), across)


def _varied(scenario: Scenario, option: str, value: float) -> Scenario:
    """A rough tumor with a matrix of its own keeps its pure strains' rates, so the sweep passes through that matrix."""
    if option not in ("sigma", "delta") or not has_own_rates(scenario):
        return scenario.replace(**{option: value})
    (blue, _), (_, yellow) = scenario.payoffs
    given = {"sigma": scenario.sigma, "delta": scenario.delta, option: value}
    sigma, delta = given["sigma"], given["delta"]
    return scenario.replace(payoffs=[[blue, yellow - sigma - delta / 2], [blue - sigma + delta / 2, yellow]])


def _past_critical_radius(scenario: Scenario) -> float:
    """A radius at which the theory expects a disc to last. 0 if there is no critical one within reach."""
    radius = _PAST_CRITICAL * expected_critical_radius(scenario)
    return radius if radius <= _FURTHEST_CRITICAL_REACH else 0.0


def _curves(scenarios: tuple[Scenario, ...], progress: Progress) -> Iterator[tuple[Curve, ...]]:
    """The ensembles take turns."""
    from antagon.studies.survival import survival_curves

    running = {
        scenario: survival_curves(
            scenario, runs=1 if is_deterministic(scenario) else MAX_RUNS, threads=1, progress=progress
        )
        for scenario in map(seeded, scenarios)
    }
    curves: dict[Scenario, Curve] = {}
    while running:
        for scenario, ensemble in list(running.items()):
            if (measured := next(ensemble, None)) is None:
                del running[scenario]
                continue
            single = scenario.start == "single"
            limit = expected_survival(scenario) if single else math.nan
            neutral = single and scenario.geometry == Flat.name and scenario.sigma == scenario.delta == 0
            decay = exact_neutral_survival(measured.generations) if neutral else None
            curves[scenario] = Curve(scenario, measured, limit, decay)
            yield tuple(curves.values())
