"""What a run records as it goes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.model.rule import Rule


@dataclass(frozen=True)
class RuleChange:
    """σ and δ were changed at `generation`, and made the generations after it."""

    generation: int
    sigma: float
    delta: float


@dataclass(frozen=True, eq=False)
class Stroke:
    """Cells were painted at `generation`, after it was born."""

    generation: int
    strain: int
    cells: NDArray[np.int64]
    """Those that changed, as indices into the flattened `Frame.cells`."""
    covered: NDArray[Any]
    """What they held before."""

    def apply(self, cells: NDArray[Any]) -> None:
        cells.reshape(-1)[self.cells] = self.strain

    def undo(self, cells: NDArray[Any]) -> None:
        """`cells` may be those of an earlier generation of a tumor, which end sooner."""
        born = self.cells < cells.size
        cells.reshape(-1)[self.cells[born]] = self.covered[born]

    def joined(self, later: "Stroke") -> "Stroke":
        """With another of the same generation and strain."""
        return replace(
            self, cells=np.concatenate([self.cells, later.cells]), covered=np.concatenate([self.covered, later.covered])
        )


@dataclass(frozen=True, eq=False)
class Series:
    """Statistics of the frontier, one entry a generation."""

    generation: NDArray[np.int64]
    yellow_fraction: NDArray[np.float64]
    interface_density: NDArray[np.float64]


def rule_of(generation: int, first: Rule, changes: Sequence[RuleChange]) -> Rule:
    """The rule that makes this generation, in a run that began with `first`."""
    earlier = [change for change in changes if change.generation < generation]
    return Rule(earlier[-1].sigma, earlier[-1].delta) if earlier else first
