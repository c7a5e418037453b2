"""What a row is, and how it is timed."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Row:
    work: str
    measure: Callable[[], "Samples"]
    unit: str
    """One that ends in /s is a rate, and any other is a cost."""
    baseline: str = ""
    at_least: float | None = None
    """With `at_most`, the target: for the ratio if there is a baseline, and else for the measurement."""
    at_most: float | None = None
    most_bytes: float | None = None
    environment: dict[str, str] = field(default_factory=dict)
    cpu_feature: str | None = None
    """Without it, the row is skipped."""


@dataclass(frozen=True)
class Samples:
    measured: list[float]
    baseline: list[float] = field(default_factory=list)


ROWS: dict[str, Row] = {}
with_baselines = True


def row(work, unit, **options):
    """Make a row of a function that returns Samples. On the command line it goes by the function's name."""

    def register(measure):
        ROWS[measure.__name__.replace("_", "-")] = Row(work, measure, unit, **options)
        return measure

    return register


def seconds(work, *arguments, **options):
    began = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - began


def repeat(measure, repeats):
    return Samples([measure() for _ in range(repeats)])


def alternate(measure, baseline, repeats):
    """They take turns, so that a change in the machine's speed falls on both."""
    if not with_baselines:
        return repeat(measure, repeats)
    pairs = [(measure(), baseline()) for _ in range(repeats)]
    return Samples(*map(list, zip(*pairs, strict=True)))


def median_of(measure, repeats):
    return statistics.median(measure() for _ in range(repeats))
