"""What every geometry records about a clone, and when it stops following one. docs/survival.md gives the evidence."""

from typing import Any, NamedTuple

import numpy as np

from antagon.engines.runtime.compiler import step
from antagon.model.rule import Rule, thresholds

# How a call to a kernel left the clone. From any but DIED, another call takes it further.
DIED = 0
REACHED_SIZE = 1
SAFE = 2
OUT_OF_TIME = 3
PAUSED = 4

Ledger = Any
"""One clone's counters: a numpy record with `LEDGER_FIELDS`, and any that a geometry adds."""

LEDGER_FIELDS = [
    ("begun", np.bool_),
    ("generation", np.int64),
    ("size", np.int64),  # yellow cells born in this generation
    ("opened", np.int64),  # the generation from which the next three count
    ("initial_size", np.int64),
    ("drift", np.float64),  # the cells that selection was expected to add, summed over the generations so far
    ("variance", np.float64),  # of the number of yellow births, summed likewise
    ("work_left", np.int64),  # the kernel pauses when this runs out
]

# A disc can gain about a tenth by filling out its facets, and still be doomed.
_LEAST_GROWTH = 0.25
# However steadily a clone has grown, one more cell is worth no more evidence than this.
_STEEPEST = 0.05


class Goal(NamedTuple):
    """Follow a clone until it dies or meets one of these."""

    generation: int
    size: int
    evidence: float
    """A clone is safe once its chance of loss is estimated at e^(−evidence). Infinity: never."""


class Odds(NamedTuple):
    """The rule, as the kernels use it."""

    threshold1: int
    threshold2: int
    p1: float
    p2: float
    steepest: float

    @classmethod
    def of(cls, rule: Rule) -> "Odds":
        # Without mutualism a clone does no better than a straight front, whose exponent is δ.
        steepest = _STEEPEST if rule.sigma < 0 else min(max(rule.delta, 0.0), _STEEPEST)
        return cls(*thresholds(rule), rule.p1, rule.p2, steepest)


@step
def open_ledger(clone: Ledger, size: int) -> None:
    clone.begun = True
    clone.generation = 0
    clone.size = size
    restart_evidence(clone, 0)


@step
def restart_evidence(clone: Ledger, generation: int) -> None:
    """From here on the clone is judged as if it had begun at this size, in this generation."""
    clone.opened, clone.initial_size = generation, clone.size
    clone.drift = clone.variance = 0.0


@step
def record_generation(clone: Ledger, odds: Odds, size: int, ones: int, twos: int) -> None:
    """`ones` and `twos` count the new cells that had one and two yellow parents."""
    clone.generation += 1
    clone.size = size
    clone.drift += ones * (odds.p1 - 1 / 3) + twos * (odds.p2 - 2 / 3)
    clone.variance += ones * odds.p1 * (1 - odds.p1) + twos * odds.p2 * (1 - odds.p2)


@step
def has_outgrown_loss(clone: Ledger, odds: Odds, unchanged_size: float, evidence: float) -> bool:
    """A walk with this clone's drift and variance gives back a gain G with probability exp(−2 G drift / variance)."""
    gain = clone.size - unchanged_size
    return bool(
        gain * odds.steepest >= evidence
        and gain >= _LEAST_GROWTH * unchanged_size
        and 2 * gain * clone.drift > evidence * clone.variance
    )
