"""The two questions that the survival panel asks, and the work that answers them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from antagon.model.limits import MAX_MIGRATION, MAX_SIDE
from antagon.model.rule import DELTA_RANGE, largest_advantage
from antagon.model.scenario import Scenario, is_deterministic, seeded
from antagon.progress import Progress

if TYPE_CHECKING:
    from antagon.studies.survival import Survival, SurvivalCurve

MOST_RUNS = 10_000
MOST_SWEEP_RUNS = 100_000
MOST_GENERATIONS = 1000
MOST_SWEEP_GENERATIONS = 10_000

FIRST_STAGE = 10
"""Packing a tumor may take minutes and a gigabyte, so it is left to the visible run. Until that is done, the ensemble
follows this many generations, and twice as many each time that the packing allows it."""
SMALL_TUMOR = {"geometry": "sphere", "initial_radius": 10, "final_radius": 30}
"""What a monolayer is compared with."""

_STEPS = 10
_FIRST_RUNS = 16
_USUAL_REACH = {"delta": 0.1, "sigma": 1.0, "disc_radius": 10.0, "migration": 0.5}
_THEORY_POINTS = 120

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Curve:
    scenario: Scenario
    measured: "SurvivalCurve"
    published_limit: float
    """P∞. NaN where the paper has none."""
    published_decay: Floats | None
    """At each of the curve's generations, for the flat voter model."""


@dataclass(frozen=True, eq=False)
class Sweep:
    across: str
    points: "tuple[Survival, ...]"
    published: tuple[Floats, Floats]
    """P∞ along the swept parameter. NaN where the paper has none."""
    published_points: Floats
    critical_radius: float


@dataclass(frozen=True)
class Question:
    """P(t) of each scenario, or the final P of scenarios that differ in the option `across`."""

    scenarios: tuple[Scenario, ...]
    across: str | None = None

    def timeless(self) -> "Question":
        return Question(tuple(scenario.replace(generations=0) for scenario in self.scenarios), self.across)

    def answers(self, progress: Progress) -> Iterator[tuple[Curve, ...] | Sweep]:
        """Ever better ones. For a worker."""
        return _curves(self.scenarios, progress) if self.across is None else _sweeps(self, self.across, progress)


def bounded(scenario: Scenario, packed_radius: float) -> Scenario:
    """The disc or else one mutant, followed for a bounded time. Infinite demes have no mutant: the worker says so."""
    if scenario.start != "disc":
        scenario = scenario.replace(start="stripe" if is_deterministic(scenario) else "single")
    generations = MOST_GENERATIONS
    if scenario.geometry == "sphere" and packed_radius < scenario.final_radius:
        generations = FIRST_STAGE
        while scenario.initial_radius + 2 * generations <= packed_radius:
            generations *= 2
    if generations < scenario.generations:
        scenario = scenario.replace(generations=generations)
    return Scenario(**scenario.options())  # without the options that have no effect, so that equal questions are equal


def against_time(scenario: Scenario, packed_radius: float) -> Question:
    """The scenario's own geometry first, and then a monolayer, or for a monolayer a tumor."""
    own = bounded(scenario, packed_radius)
    other = own.replace(**SMALL_TUMOR) if own.geometry == "flat" else own.replace(geometry="flat")
    return Question((own, Scenario(**other.options())))


def against_option(scenario: Scenario, packed_radius: float, across: str) -> Question:
    """The range doubles until it holds the present value, so that a small change of that value asks nothing new."""
    if across == "migration" and scenario.geometry != "demes":
        scenario = scenario.replace(geometry="demes", start="disc" if scenario.start == "disc" else "stripe")
    present, reach = getattr(scenario, across), _USUAL_REACH[across]
    if across == "sigma" and scenario.geometry == "demes":
        reach /= 4  # their barrier is far higher than a monolayer's
    while reach < abs(present):
        reach *= 2
    low, high = -reach if present < 0 else 0.0, reach
    if across == "delta":
        most = min(largest_advantage(scenario.sigma), DELTA_RANGE[1])
        low, high = max(low, -most), min(high, most)
    elif across == "sigma":
        low, high = max(low, 1.5 * abs(scenario.delta) - 9), min(high, 4.5 - 1.5 * abs(scenario.delta))
    else:
        high = min(high, MAX_MIGRATION - 1e-12 if across == "migration" else MAX_SIDE)
    base = bounded(scenario, packed_radius)
    values = np.unique(np.linspace(low, high, _STEPS + 1).round(13)).tolist()
    return Question(tuple(base.replace(**{across: value}) for value in values), across)


def _initial_radius(scenario: Scenario) -> float | None:
    return scenario.initial_radius if scenario.geometry == "sphere" else None


def _curves(scenarios: tuple[Scenario, ...], progress: Progress) -> Iterator[tuple[Curve, ...]]:
    """The ensembles take turns."""
    from antagon import theory
    from antagon.studies.survival import survival_curves

    running = {
        scenario: survival_curves(scenario, runs=MOST_RUNS, threads=1, progress=progress)
        for scenario in map(seeded, scenarios)
    }
    curves: dict[Scenario, Curve] = {}
    while running:
        for scenario, ensemble in list(running.items()):
            if (measured := next(ensemble, None)) is None:
                del running[scenario]
                continue
            sigma, delta, radius = scenario.sigma, scenario.delta, _initial_radius(scenario)
            single = scenario.start == "single"
            limit = theory.survival(sigma, delta, radius, theory.constants_of(scenario)) if single else math.nan
            neutral = single and scenario.geometry == "flat" and sigma == delta == 0
            decay = theory.neutral_survival(measured.generations) if neutral else None
            curves[scenario] = Curve(scenario, measured, limit, decay)
            yield tuple(curves.values())


def _sweeps(question: Question, across: str, progress: Progress) -> Iterator[Sweep]:
    """Round after round over the points, each round adding half as many runs again."""
    from antagon import theory
    from antagon.studies.survival import Criterion, Survival, Tally, survival_tally

    first, criterion = seeded(question.scenarios[0]), Criterion(max_generations=MOST_SWEEP_GENERATIONS)
    scenarios = [scenario.replace(seed=first.seed) for scenario in question.scenarios]
    constants, most_runs = theory.constants_of(first), 1 if is_deterministic(first) else MOST_SWEEP_RUNS

    def published(values: Floats) -> Floats:
        if first.start == "disc":
            return np.full_like(values, np.nan)
        if across == "migration":
            varied = (theory.constants_of(first.replace(migration=value)) for value in values)
            return np.array([theory.survival(first.sigma, first.delta, None, each) for each in varied])
        rule: dict[str, float | Floats] = {"sigma": first.sigma, "delta": first.delta, across: values}
        return np.asarray(theory.survival(rule["sigma"], rule["delta"], _initial_radius(first), constants))

    values = np.array([getattr(scenario, across) for scenario in scenarios])
    along = np.linspace(values[0], values[-1], _THEORY_POINTS)
    curve, at_points = (along, published(along)), published(values)
    critical = theory.critical_radius(first.sigma, first.delta, _initial_radius(first), constants)
    tallies: dict[Scenario, Tally] = {}
    points: dict[Scenario, Survival] = {}
    done = 0
    while done < most_runs:
        replicates = range(done, min(done + max(done // 2, _FIRST_RUNS), most_runs))
        for scenario in scenarios:
            tally = survival_tally(scenario, criterion, replicates, threads=1, progress=progress)
            tallies[scenario] = tallies[scenario] + tally if done else tally
            points[scenario] = Survival.of(scenario, criterion, tallies[scenario])
            yield Sweep(across, tuple(points.values()), curve, at_points[: len(points)], critical)
        done = replicates.stop
