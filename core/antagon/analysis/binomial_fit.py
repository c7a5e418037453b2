"""Maximum likelihood for counts of successes, whose probabilities depend on a few named parameters of order 1."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares
from scipy.special import xlog1py

Floats = NDArray[np.float64]
Parameters = Mapping[str, float]

_STEP = 1e-5
_OFFSETS_TRIED = (0.0, 2.0, -2.0)
"""Several starts, because the likelihood is flat wherever a probability is clipped."""


@dataclass(frozen=True)
class BinomialModel:
    successes: Floats
    trials: Floats
    formula: Callable[[Parameters], Floats]

    def probabilities(self, parameters: Parameters) -> Floats:
        return np.clip(self.formula(parameters), 1e-280, 1 - 1e-12)

    def residuals(self, parameters: Parameters) -> Floats:
        """Signed roots of the rows' deviances: about standard normal if the model is right."""
        chance = self.probabilities(parameters)
        excess = self.successes - self.trials * chance
        deviance = 2 * (
            xlog1py(self.successes, excess / (self.trials * chance))
            + xlog1py(self.trials - self.successes, np.maximum(-excess / (self.trials * (1 - chance)), -1))
        )
        return np.asarray(np.sign(excess) * np.sqrt(np.maximum(deviance, 0)))

    def maximise(self, start: Parameters, free: Sequence[str], reach: float = 200.0) -> dict[str, float]:
        """The most likely parameters, moving only those in `free`, and none further than `reach`."""

        def moved(offsets: Floats) -> dict[str, float]:
            return {**start, **{name: start[name] + float(step) for name, step in zip(free, offsets, strict=True)}}

        if not free:
            return dict(start)
        tries = [
            least_squares(
                lambda offsets: self.residuals(moved(offsets)), np.full(len(free), first), bounds=(-reach, reach)
            )
            for first in _OFFSETS_TRIED
        ]
        return moved(min(tries, key=lambda found: found.cost).x)

    def sensitivities(self, parameters: Parameters, free: Sequence[str]) -> Floats:
        """J[row, parameter]: the row's change in standard errors per unit of the parameter. JᵀJ is the information."""

        def log_chance(name: str, step: float) -> Floats:
            return np.log(self.probabilities({**parameters, name: parameters[name] + step}))

        chance = self.probabilities(parameters)
        slopes = [(log_chance(name, _STEP) - log_chance(name, -_STEP)) / (2 * _STEP) for name in free]
        return np.asarray((np.array(slopes) * np.sqrt(self.trials * chance / (1 - chance))).T)

    def errors(self, parameters: Parameters, free: Sequence[str]) -> dict[str, float]:
        """Standard errors. They are huge, but finite, for parameters that the counts cannot tell apart."""
        # The added rows are a faint prior, which keeps the matrix invertible.
        padded = np.vstack([self.sensitivities(parameters, free), 1e-4 * np.eye(len(free))])
        return dict(zip(free, map(float, np.linalg.norm(np.linalg.pinv(padded), axis=1)), strict=True))
