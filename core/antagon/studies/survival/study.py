"""The three ways to ask: a live curve, a final value, or the tally of some replicates for a sweep."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from antagon.analysis.intervals import wilson_interval
from antagon.model import checks
from antagon.model.scenario import Scenario, seeded
from antagon.progress import Progress, silent
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.ensemble import growing_tallies
from antagon.studies.survival.point import prepare
from antagon.studies.survival.tally import SurvivalCurve, Tally
from antagon.studies.sweep.grid import value_of
from antagon.studies.sweep.study import MAX_RUNS


@dataclass(frozen=True, eq=False)
class Survival:
    """The final value. Undecided runs are left out of `survived` and `probability`, but raise `ci_high` (95%)."""

    scenario: Scenario
    """With the seed that was used."""
    criterion: Criterion
    runs: int
    survived: int
    undecided: int
    probability: float
    ci_low: float
    ci_high: float
    curve: SurvivalCurve
    notes: tuple[str, ...]
    """Warnings to show with the result."""

    @classmethod
    def of(cls, scenario: Scenario, criterion: Criterion, tally: Tally) -> "Survival":
        runs, survived, undecided = tally.runs, tally.survived, tally.undecided
        low, _ = wilson_interval(survived, runs)
        _, high = wilson_interval(survived + undecided, runs)
        notes = criterion.notes(scenario, undecided)
        return cls(
            scenario,
            criterion,
            runs,
            survived,
            undecided,
            survived / runs,
            float(low),
            float(high),
            tally.curve(),
            notes,
        )

    def row(self) -> dict[str, Any]:
        """The columns of survival.csv. What does not apply is None."""
        options = studied_options(self.scenario, self.criterion)
        counts = ("runs", "survived", "undecided", "probability", "ci_low", "ci_high")
        return {
            **{name: options.get(name) for name in ("geometry", "sigma", "delta", "initial_radius")},
            **{name: getattr(self, name) for name in counts},
            **{name: options.get(name) for name in ("start", "disc_radius", "final_radius", "seed")},
            **{name: options.get(name) for name in ("packing_seed", "size", "deme_size", "migration")},
            **{name: value_of(self.scenario, name) for name in ("alpha", "beta")},
            "generations": self.scenario.generations if self.scenario.geometry == "sphere" else None,
            "win_fraction": self.criterion.win_fraction,
            "max_generations": self.criterion.max_generations,
        }


def studied_options(scenario: Scenario, criterion: Criterion) -> dict[str, Any]:
    """The scenario's options that bear on survival, with the start as it is taken."""
    idle = {"fraction", "generations", *(["size"] if criterion.win_fraction is None else [])}
    options = {name: value for name, value in scenario.options().items() if name not in idle}
    return options | {"start": "disc" if scenario.start == "disc" else "single"}


def survival(
    scenario: Scenario,
    *,
    runs: int,
    win_fraction: float | None = None,
    max_generations: int = Criterion.max_generations,
    threads: int | None = None,
    progress: Progress = silent,
) -> Survival:
    """How often a single mutant survives, or a disc if the scenario starts from one. See `Criterion`."""
    replicates = range(checks.whole("runs", runs, 1, MAX_RUNS))
    scenario, criterion = seeded(scenario), Criterion(win_fraction, max_generations)
    tally = survival_tally(scenario, criterion, replicates, threads=threads, progress=progress)
    return Survival.of(scenario, criterion, tally)


def survival_tally(
    scenario: Scenario,
    criterion: Criterion,
    replicates: range,
    *,
    threads: int | None = None,
    progress: Progress = silent,
) -> Tally:
    """A pure function of its first three arguments: tallies of adjoining ranges add up to that of the whole."""
    if replicates.step != 1 or replicates.start < 0 or replicates.stop > MAX_RUNS:
        raise ValueError(f"Replicates must be consecutive numbers from 0 to {MAX_RUNS:,}, not {replicates}.")
    point = prepare(scenario, criterion, threads, progress)
    tally = Tally.empty(point.goal.generation)
    for longer in growing_tallies(point, replicates, threads, progress):
        tally = longer
    return tally


def survival_curves(
    scenario: Scenario, *, runs: int, threads: int | None = None, progress: Progress = silent
) -> Iterator[SurvivalCurve]:
    """P(t) over the scenario's generations, from an ensemble that grows to `runs`, several times a second.

    It follows a single mutant, or a disc if the scenario starts from one. The flat lattice is unbounded.
    """
    replicates = range(checks.whole("runs", runs, 1, MAX_RUNS))
    point = prepare(seeded(scenario), Criterion(max_generations=scenario.generations), threads, progress)
    for tally in growing_tallies(point, replicates, threads, progress):
        yield tally.curve()
