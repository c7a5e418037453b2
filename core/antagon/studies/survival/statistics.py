"""What follows from several survival results, or from one's curve, with its standard error."""

import math
from collections.abc import Sequence

from antagon.analysis.intervals import Z_95
from antagon.analysis.measured import Measured, logarithm, proportion, ratio
from antagon.studies.survival.result import Survival


def probability_of(result: Survival) -> Measured[float]:
    if result.survived is None:
        return Measured(result.probability, (result.ci_high - result.ci_low) / (2 * Z_95))
    return proportion(result.survived, result.runs)


def pooled(results: Sequence[Survival]) -> Measured[float]:
    """The probability of direct runs at several points, taken as one."""
    return proportion(sum(one.survived or 0 for one in results), sum(one.runs for one in results))


def log_ratio(above: Survival, below: Survival) -> Measured[float]:
    return logarithm(ratio(probability_of(above), probability_of(below)))


def alive_at(result: Survival, generation: int) -> int:
    """How many runs were, at one of the curve's generations."""
    [probability] = result.curve.probability[result.curve.generations == generation]
    return round(result.runs * float(probability))


def lost_between(result: Survival, first: int, last: int) -> Measured[float]:
    """The share of the clones alive at generation `first` that are dead by `last`."""
    return proportion(alive_at(result, first) - alive_at(result, last), alive_at(result, first))


def neutral_amplitude(result: Survival, first: int, last: int) -> Measured[float]:
    """The slope of t P(t) against ln t, between two generations."""
    early, late = (alive_at(result, generation) / result.runs for generation in (first, last))
    # A run adds last − first to the rise of t P(t) if it is alive at both times, and −first if only at the first.
    rise = last * late - first * early
    variance = (last - first) ** 2 * late + first**2 * (early - late) - rise**2
    return ratio(Measured(rise, math.sqrt(variance / result.runs)), math.log(last / first))


def crossing_of_half(places: Sequence[float], results: Sequence[Survival]) -> Measured[float]:
    """Where a rising probability is one half, interpolated between the two results on either side."""
    above = next(index for index, result in enumerate(results) if result.probability >= 0.5)
    low, high = map(probability_of, results[above - 1 : above + 1])
    step, weight = places[above] - places[above - 1], (0.5 - low.value) / (high.value - low.value)
    error = step / (high.value - low.value) * math.hypot((1 - weight) * low.error, weight * high.error)
    return Measured(places[above - 1] + weight * step, error)


def direct_over_splitting(pairs: Sequence[tuple[Survival, Survival]]) -> Measured[float]:
    """The survivors that were counted, over those that splitting expects, from (splitting, direct) at several points.

    A point weighs less if that expectation is uncertain.
    """
    expected = [ratio(probability_of(split), 1 / direct.runs) for split, direct in pairs]
    weights = [count.value / (count.value + count.error**2) for count in expected]
    seen = sum(weight * (direct.survived or 0) for weight, (_, direct) in zip(weights, pairs, strict=True))
    total = sum(weight * count.value for weight, count in zip(weights, expected, strict=True))
    return Measured(seen / total, total**-0.5)
