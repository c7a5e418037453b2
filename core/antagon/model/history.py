"""What a run records as it goes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.display import Result, Row
from antagon.model.rule import Rule
from antagon.model.schedule import RuleChange, rule_after
from antagon.model.strains import PALETTE, Strain


def by_site(cells: NDArray[Any]) -> NDArray[Any]:
    """A view with one entry for each site. For demes of more than two strains, that is a row of shares."""
    return cells.reshape(-1, *cells.shape[2:])


def filled_with(strain: int, cells: NDArray[Any]) -> Any:
    """What a site of `cells` holds when it is all of this strain."""
    return [float(other == strain) for other in range(cells.shape[2])] if cells.ndim == 3 else strain


@dataclass(frozen=True, eq=False)
class Stroke:
    """Cells were painted at `generation`, after it was born."""

    generation: int
    strain: int
    cells: NDArray[np.int64]
    """Those that changed, as indices into `by_site` of `Frame.cells`."""
    covered: NDArray[Any]
    """What they held before."""

    def apply(self, cells: NDArray[Any]) -> None:
        by_site(cells)[self.cells] = filled_with(self.strain, cells)

    def undo(self, cells: NDArray[Any]) -> None:
        """`cells` may be those of an earlier generation of a tumor, which end sooner."""
        born = self.cells < len(by_site(cells))
        by_site(cells)[self.cells[born]] = self.covered[born]

    def joined(self, later: "Stroke") -> "Stroke":
        """With another of the same generation and strain."""
        return replace(
            self, cells=np.concatenate([self.cells, later.cells]), covered=np.concatenate([self.covered, later.covered])
        )


@dataclass(frozen=True, eq=False)
class Series(Result):
    """Statistics of the frontier, one entry a generation."""

    _plots = "series"

    generation: NDArray[np.int64]
    yellow_fraction: NDArray[np.float64]
    interface_density: NDArray[np.float64]
    fractions: NDArray[np.float64]
    """A row for each generation, with each strain's share."""
    surface_width: NDArray[np.float64] | None = None
    """Of a rough tumor: the standard deviation of its frontier's distances from its centroid."""
    _strains: tuple[Strain, ...] = field(default=PALETTE, kw_only=True, repr=False)

    def _rows(self) -> list[Row]:
        columns = {name: getattr(self, name) for name in ("generation", "yellow_fraction", "interface_density")}
        columns |= {f"fraction_{strain}": shares for strain, shares in enumerate(self.fractions.T)}
        columns |= {} if self.surface_width is None else {"surface_width": self.surface_width}
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]


def measured_columns(strain_count: int, *, is_rough: bool = False) -> int:
    """Yellow's share and the interface density; every share, if there are more than two; a rough surface's width."""
    return (2 if strain_count == 2 else 2 + strain_count) + is_rough


def series_of(generations: NDArray[Any], measured: NDArray[np.float64], strains: tuple[Strain, ...]) -> Series:
    yellow, usual = measured[:, 0], measured_columns(len(strains))
    fractions = measured[:, 2:usual] if len(strains) > 2 else np.column_stack([1 - yellow, yellow])
    width = measured[:, usual] if measured.shape[1] > usual else None
    return Series(generations.astype(np.int64), yellow, measured[:, 1], fractions, width, _strains=strains)


def measurements_of(series: Series) -> NDArray[np.float64]:
    shares = [series.fractions] * (series.fractions.shape[1] > 2)
    width = [] if series.surface_width is None else [series.surface_width]
    return np.column_stack([series.yellow_fraction, series.interface_density, *shares, *width])


def rule_of(generation: int, first: Rule, changes: Sequence[RuleChange]) -> Rule:
    """The rule that makes this generation, in a run that began with `first`."""
    return next((rule_after(change) for change in reversed(changes) if change.generation < generation), first)
