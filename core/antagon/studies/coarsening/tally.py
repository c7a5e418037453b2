"""What is kept of some runs. Its size does not depend on how many they are."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.errors_of_means import Moments
from antagon.analysis.structure_factor import Floats
from antagon.analysis.zone import zone_axes
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario

GROUPS = 16
"""Replicate r is in jackknife group r mod 16."""
YELLOW_FRACTION, INTERFACE_DENSITY, N_S, FIRST_SHARE = range(4)
"""The rows of `Tally.series`. Only with more than two strains has each a row for its share. A rough surface's width
comes last."""

_STEPS_IN_A_DECADE = (1, 1.6, 2.5, 4, 6.3)
_PLAIN = ("k", "modes", "ends", "group_runs", "group_power", "group_density")
_MOMENTS = ("power", "series", "zone")


def measured_generations(last: int) -> NDArray[np.int64]:
    """0, five round numbers a decade, and `last`."""
    spaced = {round(step * 10**power) for power in range(len(str(last))) for step in _STEPS_IN_A_DECADE}
    return np.array(sorted({0, last} | {generation for generation in spaced if generation < last}), np.int64)


def tally_bytes(scenario: Scenario) -> float:
    """About how much memory one point's tally takes."""
    if not geometry_of(scenario).is_lattice:
        rings, bins = np.pi * scenario.final_radius, 0
    else:
        kx, ky = zone_axes(scenario.size[::-1])
        rings, bins = 0.7 * max(scenario.size), len(kx) * len(ky)
    return 8 * len(measured_generations(scenario.generations)) * (2 * bins + (GROUPS + 4) * rings)


@dataclass(frozen=True, eq=False)
class Tally:
    """The spectra of all generations are joined end to end, since on a sphere they differ in length."""

    k: Floats
    modes: Floats
    ends: NDArray[np.int64]
    """Where each generation's spectrum ends."""
    power: Moments
    series: Moments
    """Indexed [quantity, generation]."""
    zone: Moments
    """Indexed [generation, ky, kx]. Empty on a sphere."""
    group_runs: Floats
    group_power: Floats
    """The sum over each group's runs."""
    group_density: Floats

    def arrays(self) -> dict[str, NDArray[Any]]:
        arrays = {name: getattr(self, name) for name in _PLAIN} | {"runs": np.array(self.power.count)}
        for name in _MOMENTS:
            moments = getattr(self, name)
            arrays |= {f"{name}_mean": moments.mean, f"{name}_scatter": moments.scatter}
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Tally":
        runs = int(arrays["runs"])
        fields: dict[str, Any] = {name: arrays[name] for name in _PLAIN}
        fields |= {name: Moments(runs, arrays[f"{name}_mean"], arrays[f"{name}_scatter"]) for name in _MOMENTS}
        return cls(**fields)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.k,
            self.modes,
            self.ends,
            self.power + other.power,
            self.series + other.series,
            self.zone + other.zone,
            self.group_runs + other.group_runs,
            self.group_power + other.group_power,
            self.group_density + other.group_density,
        )
