"""Standard errors over independent runs, in memory that does not grow with their number."""

from dataclasses import dataclass

import numpy as np

from antagon.analysis.structure_factor import Floats


@dataclass(frozen=True, eq=False)
class Moments:
    """The mean of `count` arrays and their summed squared deviations from it. Adding two pools their samples."""

    count: int
    mean: Floats
    scatter: Floats

    @classmethod
    def of(cls, sample: Floats) -> "Moments":
        return cls(1, sample, np.zeros_like(sample))

    def __add__(self, other: "Moments") -> "Moments":
        count, shift = self.count + other.count, other.mean - self.mean
        scatter = self.scatter + other.scatter + shift**2 * (self.count * other.count / count)
        return Moments(count, self.mean + shift * (other.count / count), scatter)

    @property
    def error(self) -> Floats:
        """The standard error of the mean; NaN for one sample."""
        if self.count < 2:
            return np.full_like(self.mean, np.nan)
        return np.sqrt(self.scatter / (self.count * (self.count - 1)))


def jackknife_error(whole: Floats, without: Floats, sizes: Floats) -> Floats:
    """The standard error of an estimate, from its values `without[g]` each group of `sizes[g]` runs.

    The groups may differ in size. NaN if there are fewer than two.
    """
    if len(sizes) < 2:
        return np.full_like(whole, np.nan)
    share = (sizes / sizes.sum()).reshape(-1, *[1] * np.ndim(whole))
    pseudo_values = (whole - (1 - share) * without) / share
    deviations = pseudo_values - (share * pseudo_values).sum(axis=0)
    return np.asarray(np.sqrt((deviations**2 * share / (1 - share)).mean(axis=0)))
