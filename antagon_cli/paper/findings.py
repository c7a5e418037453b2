"""What a figure finds: its table, and the paper's claims with our measurements."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Value(NamedTuple):
    value: float
    error: float
    """One standard error."""

    def over(self, other: "Value | float") -> "Value":
        """The ratio to an exact number, or to an independent measurement."""
        value, error = other if isinstance(other, Value) else (other, 0.0)
        if not value:
            return Value(math.nan, math.nan)
        return Value(self.value / value, math.hypot(self.error, self.value * error / value) / abs(value))

    def __str__(self) -> str:
        """Rounded to two digits of the error."""
        if not math.isfinite(self.value):
            return "not resolved at this size"
        if not 0 < self.error < math.inf:
            return f"{self.value:.3g}".replace("-", "−")
        digits = 1 - math.floor(math.log10(self.error))
        value, error = (f"{round(number, digits):,.{max(digits, 0)}f}" for number in self)
        return f"{value} ± {error}".replace("-", "−")


def share(count: int, runs: int) -> Value:
    """A binomial proportion. The error is half of Wilson's interval at one sigma, so it is never 0."""
    if not runs:
        return Value(math.nan, math.nan)
    return Value(count / runs, math.sqrt(count * (runs - count) / runs + 0.25) / (runs + 1))


def mean_of(samples: Sequence[float]) -> Value:
    mean = sum(samples) / len(samples)
    variance = sum((sample - mean) ** 2 for sample in samples) / (len(samples) - 1)
    return Value(mean, math.sqrt(variance / len(samples)))


@dataclass(frozen=True)
class Claim:
    statement: str
    quantity: str
    """What we measure to test it."""
    published: str
    """What the paper gives or implies for that quantity."""
    measured: Value


@dataclass(frozen=True)
class Findings:
    caption: str
    rows: list[dict[str, Any]]
    """The figure's numbers. A row leaves out the columns that it does not have."""
    claims: list[Claim]
