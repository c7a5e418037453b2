"""The counts that an ensemble of runs comes down to, and the curve P(t) that they give."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.intervals import wilson_interval

_EVERY_GENERATION_UP_TO = 500
_PER_DECADE = 50


@dataclass(frozen=True, eq=False)
class SurvivalCurve:
    """P(t): the share of `runs` whose clone is alive at each of `generations`, with its 95% Wilson interval."""

    runs: int
    generations: NDArray[np.int64]
    probability: NDArray[np.float64]
    ci_low: NDArray[np.float64]
    ci_high: NDArray[np.float64]


@dataclass(frozen=True)
class Tally:
    """What became of some runs. Tallies of one point add up, and `Tally(**asdict(tally))` survives JSON."""

    horizon: int
    """The last generation that a run could reach."""
    survived: int
    undecided: int
    deaths: tuple[int, ...]
    """How many clones were first found dead at each of `recorded_generations(horizon)`."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "deaths", tuple(self.deaths))

    @classmethod
    def empty(cls, horizon: int) -> "Tally":
        return cls(horizon, 0, 0, (0,) * len(recorded_generations(horizon)))

    def __add__(self, other: "Tally") -> "Tally":
        if other.horizon != self.horizon:
            raise ValueError(f"Tallies to generations {self.horizon} and {other.horizon} cannot be added.")
        deaths = tuple(ours + theirs for ours, theirs in zip(self.deaths, other.deaths, strict=True))
        return Tally(self.horizon, self.survived + other.survived, self.undecided + other.undecided, deaths)

    @property
    def runs(self) -> int:
        return self.survived + self.undecided + sum(self.deaths)

    def curve(self, exact: bool = False) -> SurvivalCurve:
        """Survivors and undecided runs are alive throughout. `exact` is for runs that leave nothing to chance."""
        runs = self.runs
        alive = runs - np.cumsum(self.deaths)
        low, high = (alive / runs, alive / runs) if exact else wilson_interval(alive, runs)
        return SurvivalCurve(runs, recorded_generations(self.horizon), alive / runs, low, high)


@lru_cache(maxsize=16)
def recorded_generations(horizon: int) -> NDArray[np.int64]:
    """All from 0 to `horizon`, or if those are many, 50 to a decade with every power of ten among them."""
    if horizon <= _EVERY_GENERATION_UP_TO:
        generations = np.arange(horizon + 1)
    else:
        spaced = np.rint(10 ** (np.arange(_PER_DECADE * np.log10(horizon)) / _PER_DECADE)).astype(np.int64)
        generations = np.union1d(spaced, [0, horizon])
    generations.flags.writeable = False
    return generations
