"""When a run counts as a survivor, and what may truthfully be said of the result."""

import math
from dataclasses import dataclass

from antagon.engines.clones.state import Goal
from antagon.engines.demes.clone_model import counted_individuals
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.geometry.base import Outlook
from antagon.model import checks
from antagon.model.limits import MAX_GENERATIONS
from antagon.model.scenario import Scenario

EVIDENCE = 14.0
"""A clone is counted once its chance of loss is estimated at e^(−14), less than one in a million."""

_NO_SIZE = 2**62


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
        if geometry_of(scenario).grows:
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
        notes += geometry_of(scenario).survival_notes(scenario)
        if outlook := self._outlook(scenario):
            notes.append(outlook.value)
        return tuple(notes)

    def rules_out_survival(self, scenario: Scenario) -> bool:
        """Whether the probability is known to be 0."""
        return self._outlook(scenario) is Outlook.EXTINCTION

    def _outlook(self, scenario: Scenario) -> Outlook | None:
        return geometry_of(scenario).outlook(scenario) if self.win_fraction is None else None
