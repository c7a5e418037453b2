"""The probability of survival at one point, from counts or from weights."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from antagon.analysis.intervals import wilson_interval
from antagon.display import Result
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario, is_deterministic, value_of
from antagon.studies.survival.criterion import Criterion
from antagon.studies.survival.splitting import Weights, can_split
from antagon.studies.survival.tally import SurvivalCurve, Tally
from antagon.studies.sweep.grid import rate_entries

Method = Literal["direct", "splitting"]

_TRY_SPLITTING = (
    "No run survived, so there is only an upper limit. --method splitting measures far smaller probabilities."
)


@dataclass(frozen=True, eq=False)
class Survival(Result):
    """The `probability` of survival at one point, with its 95% interval from `ci_low` to `ci_high`.

    - `survived`: how many of the `runs` did. None under splitting, which weighs survivors and does not count them.
    - `undecided`: the runs still open at `max_generations`. They are not survivors, but they raise `ci_high`.
    - `curve`: P(t), as the arrays `generations`, `probability`, `ci_low` and `ci_high`.
    - `notes`: warnings to read before quoting the result.
    - `scenario`, `method`, `win_fraction`: what was asked, with the seed that was used.
    """

    _plots = "survival"

    scenario: Scenario
    """With the seed that was used."""
    win_fraction: float | None
    max_generations: int
    runs: int
    survived: int | None
    """None under splitting, which weighs survivors and does not count them."""
    undecided: int
    probability: float
    ci_low: float
    ci_high: float
    curve: SurvivalCurve
    """From `runs` plain runs under either method, so it shows nothing below 1 / `runs`."""
    notes: tuple[str, ...]
    """Warnings to show with the result."""
    method: Method = "direct"

    def row(self) -> dict[str, Any]:
        """The columns of survival.csv. What does not apply is None."""
        options = studied_options(self.scenario, Criterion(self.win_fraction, self.max_generations))
        counts = ("runs", "survived", "undecided", "probability", "ci_low", "ci_high")
        return {
            **{name: value_of(self.scenario, name) for name in ("geometry", "sigma", "delta", "initial_radius")},
            **{name: getattr(self, name) for name in counts},
            **{name: options.get(name) for name in ("start", "disc_radius", "final_radius", "seed")},
            **{name: options.get(name) for name in ("packing_seed", "size", "deme_size", "migration")},
            **{name: value_of(self.scenario, name) for name in ("alpha", "beta")},
            "generations": self.scenario.generations if geometry_of(self.scenario).grows else None,
            "win_fraction": self.win_fraction,
            "max_generations": self.max_generations,
            "method": self.method,
            **rate_entries(self.scenario),
        }


def direct_result(scenario: Scenario, criterion: Criterion, tally: Tally) -> Survival:
    """The result of direct runs."""
    runs, survived, undecided = tally.runs, tally.survived, tally.undecided
    low, _ = wilson_interval(survived, runs)
    _, high = wilson_interval(survived + undecided, runs)
    if is_deterministic(scenario):
        low, high = np.array([survived, survived + undecided]) / runs
    notes = criterion.notes(scenario, undecided)
    if not survived and not undecided and can_split(scenario, criterion):
        notes += (_TRY_SPLITTING,)
    return Survival(
        with_clone_start(scenario),
        criterion.win_fraction,
        criterion.max_generations,
        runs,
        survived,
        undecided,
        survived / runs,
        float(low),
        float(high),
        tally.curve(is_deterministic(scenario)),
        notes,
    )


def splitting_result(scenario: Scenario, criterion: Criterion, weights: Weights) -> Survival:
    """The result of splitting."""
    plain = replace(direct_result(scenario, criterion, weights.plain), survived=None, method="splitting")
    if not can_split(scenario, criterion):
        return plain
    probability, low, high, notes = weights.estimate()
    notes = criterion.notes(scenario, weights.undecided) + notes
    return replace(plain, undecided=weights.undecided, probability=probability, ci_low=low, ci_high=high, notes=notes)


def studied_options(scenario: Scenario, criterion: Criterion) -> dict[str, Any]:
    """The scenario's options that bear on survival, with the start as it is taken."""
    idle = {"fraction", "generations", *(["size"] if criterion.win_fraction is None else [])}
    options = {name: value for name, value in scenario.options().items() if name not in idle}
    return options | {"start": with_clone_start(scenario).start}


def with_clone_start(scenario: Scenario) -> Scenario:
    """A mixed start, which is a scenario's default, is taken as a single mutant."""
    return scenario if scenario.start in ("disc", "single") else scenario.replace(start="single")
