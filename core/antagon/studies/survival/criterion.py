"""When a run counts as a survivor, and what may truthfully be said of the result."""

import math
from dataclasses import dataclass

from antagon.engines.clones.demes_model import counted_individuals
from antagon.engines.clones.ledger import Goal
from antagon.errors import InputError
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.rule import CERTAIN, thresholds
from antagon.model.scenario import Scenario, is_deterministic

EVIDENCE = 14.0
"""A clone is counted once its chance of loss is estimated at e^(−14), less than one in a million."""

_NO_SIZE = 2**62
_COEXISTENCE = "With σ < 0 the strains can coexist: a clone that survives persists, but need not take over."
_DOOM = (
    "With δ ≤ 0 and σ ≥ 0 every clone on an unbounded lattice dies in the end, so the limit of P(t) is 0. "
    "--win-fraction gives the chance of taking over a finite lattice."
)


@dataclass(frozen=True)
class Criterion:
    """By default a clone survives once its loss is negligible, on an unbounded lattice or up to the final radius.

    With `win_fraction` it must instead fill that share of the scenario's periodic lattice; 1 is fixation. A run that
    is still open after `max_generations` is undecided.
    """

    win_fraction: float | None = None
    max_generations: int = 100_000

    def __post_init__(self) -> None:
        limit = checks.whole("max_generations", self.max_generations, 0, MAX_GENERATIONS)
        object.__setattr__(self, "max_generations", limit)
        if self.win_fraction is not None:
            try:
                fraction = checks.number("win_fraction", self.win_fraction, math.ulp(0), 1)
            except InputError:
                raise checks.refusal("win_fraction", "a number above 0 and at most 1", self.win_fraction) from None
            object.__setattr__(self, "win_fraction", fraction)

    def goal(self, scenario: Scenario) -> Goal:
        if scenario.geometry == "sphere":
            if self.win_fraction is not None:
                raise InputError(
                    "--win-fraction is a share of the flat lattice. On a sphere a clone survives if it reaches "
                    "--final-radius: leave --win-fraction out.",
                    "win_fraction",
                )
            return Goal(min(self.max_generations, scenario.generations), _NO_SIZE, EVIDENCE)
        if self.win_fraction is None:
            return Goal(self.max_generations, _NO_SIZE, EVIDENCE)
        # Rounding keeps 0.07 of 100 cells at 7.
        whole = math.prod(scenario.size) * counted_individuals(scenario)
        cells = min(math.ceil(round(self.win_fraction * whole, 6)), whole)
        return Goal(self.max_generations, max(cells, 1), math.inf)

    def notes(self, scenario: Scenario, undecided: int) -> tuple[str, ...]:
        """What a reader must know before quoting the probability."""
        notes = []
        if undecided:
            notes.append(
                f"{undecided:,} of the runs had neither died nor won after {self.max_generations:,} generations. They "
                "count toward the upper end of the interval only. A larger --max-generations decides more of them."
            )
        if scenario.geometry == "flat" and self.win_fraction is None:
            if scenario.sigma < 0:
                notes.append(_COEXISTENCE)
            elif thresholds(scenario.rule) == (0, CERTAIN):
                notes.append("At this σ every cell copies the majority of its parents: a clone dies or freezes.")
            elif scenario.delta <= 0:
                notes.append(_DOOM)
        if scenario.geometry == "demes":
            notes += _deme_notes(scenario, self.win_fraction is None)
        return tuple(notes)

    def dooms(self, scenario: Scenario) -> bool:
        """Whether the probability is known to be 0."""
        return _DOOM in self.notes(scenario, 0)


def _deme_notes(scenario: Scenario, unbounded: bool) -> list[str]:
    notes = []
    if is_deterministic(scenario):
        notes.append(
            "Infinite demes have no drift, so every run is the same and the probability is 0 or 1. Yellow is lost "
            "once it is a minority in every deme, and favoured in none."
        )
    if scenario.migration == 0:
        notes.append("Without migration a clone cannot spread. At best it fills its own demes, and stays for ever.")
    elif unbounded and scenario.sigma < 0:
        notes.append(_COEXISTENCE)
    elif unbounded and _can_stand_still(scenario):
        notes.append("The lattice can hold a front still. A clone that stands still for ever counts as a survivor.")
    elif unbounded and scenario.delta <= 0:
        notes.append(_DOOM)
    return notes


def _can_stand_still(scenario: Scenario) -> bool:
    """Selection may be strong enough to undo all migration. Without drift, a wall thinner than a deme may be pinned."""
    is_pinned = is_deterministic(scenario) and scenario.migration < scenario.sigma
    return is_pinned or scenario.sigma > 1 + abs(scenario.delta) / 2
