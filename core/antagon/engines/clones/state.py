"""What every geometry records about a clone, and when it counts as safe. The manual's survival.md justifies that."""

from typing import Any, NamedTuple

import numpy as np

from antagon.engines.runtime.compiler import step
from antagon.model.rule import Rule, thresholds

# Why a kernel stopped following the clone. Except after DIED, another call can resume it.
DIED = 0
REACHED_SIZE = 1
SAFE = 2
OUT_OF_TIME = 3
PAUSED = 4

CloneState = Any
"""One clone's counters: a numpy record with `STATE_FIELDS`, and any that a geometry adds."""

STATE_FIELDS = [
    ("begun", np.bool_),
    ("generation", np.int64),
    ("size", np.int64),  # yellow cells born in this generation
    ("baseline_generation", np.int64),  # the generation from which the next three count
    ("baseline_size", np.int64),
    ("drift", np.float64),  # the cells that selection was expected to add, summed over the generations so far
    ("variance", np.float64),  # of the number of yellow births, summed likewise
    ("work_left", np.int64),  # the kernel pauses when this runs out
]

# A disc can gain about a tenth by filling out its facets, and still be doomed.
_MIN_GROWTH = 0.25
# The cap on how far one more cell lowers ln(chance of loss), however steadily the clone has grown.
_MAX_EXPONENT = 0.05


class Goal(NamedTuple):
    """Follow a clone until it dies or meets one of these."""

    generation: int
    size: int
    evidence: float
    """A clone is safe once its chance of loss is estimated at e^(−evidence). Infinity: never."""


class KernelRule(NamedTuple):
    """The rule, as the kernels use it."""

    threshold1: int
    threshold2: int
    p1: float
    p2: float
    max_exponent: float

    @classmethod
    def of(cls, rule: Rule) -> "KernelRule":
        # Without mutualism a clone does no better than a straight front, whose exponent is δ.
        max_exponent = _MAX_EXPONENT if rule.sigma < 0 else min(max(rule.delta, 0.0), _MAX_EXPONENT)
        return cls(*thresholds(rule), rule.p1, rule.p2, max_exponent)


@step
def reset_state(clone: CloneState, size: int) -> None:
    clone.begun = True
    clone.generation = 0
    clone.size = size
    restart_evidence(clone, 0)


@step
def restart_evidence(clone: CloneState, generation: int) -> None:
    """Judge the clone's safety only by its growth from its present size, starting at `generation`."""
    clone.baseline_generation, clone.baseline_size = generation, clone.size
    clone.drift = clone.variance = 0.0


@step
def record_generation(clone: CloneState, rule: KernelRule, size: int, ones: int, twos: int) -> None:
    """`ones` and `twos` count the new cells that had one and two yellow parents."""
    clone.generation += 1
    clone.size = size
    clone.drift += ones * (rule.p1 - 1 / 3) + twos * (rule.p2 - 2 / 3)
    clone.variance += ones * rule.p1 * (1 - rule.p1) + twos * rule.p2 * (1 - rule.p2)


@step
def is_safe(clone: CloneState, rule: KernelRule, unchanged_size: float, evidence: float) -> bool:
    """Whether it is safe: a random walk with its drift and variance loses a gain G with P = exp(−2 G drift / var)."""
    gain = clone.size - unchanged_size
    return bool(
        gain * rule.max_exponent >= evidence
        and gain >= _MIN_GROWTH * unchanged_size
        and 2 * gain * clone.drift > evidence * clone.variance
    )
