"""The chosen cells of a frame as columns, which are worked out a block at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial, singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.pages import release_pages
from antagon.errors import InputError
from antagon.model import checks, lattice
from antagon.model.frame import (
    DemeFrame,
    Frame,
    LatticeFrame,
    Selection,
    TumorFrame,
    site_count,
    strains_in,
    unknown_kind,
)
from antagon.model.history import by_site
from antagon.model.rule import Rule
from antagon.model.strains import MUTANT

RADIUS = 0.5
BLOCK_CELLS = 1 << 14  # few enough that a block's text stays in the processor's cache

Column = Callable[[range], NDArray[Any]]
"""Gives a row for each of a range of cells."""
Report = Callable[[float], None]
"""Is told what share of the file is written."""


class Cells(ABC):
    box: tuple[float, float] | None = None
    """The periods of a monolayer along x and y."""

    def __init__(self, frame: Frame, chosen: range) -> None:
        self.frame, self.chosen = frame, chosen
        self._sites = by_site(frame.cells)
        self.strains = strains_in(frame)
        self.metadata = {"generation": int(frame.generation), **_rule_metadata(frame.rule)}
        self.deme_metadata: dict[str, float] = {}
        if isinstance(frame, DemeFrame):
            self.deme_metadata = {"deme_size": float(frame.deme_size), "migration": float(frame.migration)}
        self.metadata |= self.deme_metadata

    def __len__(self) -> int:
        return len(self.chosen)

    def blocks(self) -> Iterator[range]:
        return (self.chosen[start : start + BLOCK_CELLS] for start in range(0, len(self), BLOCK_CELLS))

    def index(self, block: range) -> NDArray[np.int32]:
        return np.arange(block.start, block.stop, dtype=np.int32)

    def _rows(self, block: range) -> Selection:
        return slice(block.start, block.stop)

    def strain(self, block: range) -> NDArray[Any]:
        """A cell's number, or a deme's share of yellow."""
        sites = self._sites[self._rows(block)]
        return sites[:, MUTANT] if sites.ndim == 2 else sites

    def shares(self) -> dict[str, Column]:
        """Of each strain, for demes of more than two."""
        count = len(self.strains) * (self._sites.ndim == 2)
        return {f"fraction_{strain}": partial(self._share, strain) for strain in range(count)}

    def _share(self, strain: int, block: range) -> NDArray[np.float64]:
        return self._sites[self._rows(block), strain]

    def colour(self, block: range) -> NDArray[np.float64]:
        sites, colours = self._sites[self._rows(block)], np.array([strain.colour for strain in self.strains])
        if sites.ndim == 2:
            return np.asarray(sites @ colours)
        return np.asarray(
            colours[0] + np.outer(sites, colours[1] - colours[0]) if sites.dtype.kind == "f" else colours[sites]
        )

    def strain_index(self, block: range) -> NDArray[np.uint8]:
        """A cell's strain, or a deme's commonest. OVITO takes a column named `strain` for a tensor."""
        strain = self._sites[self._rows(block)]
        if strain.ndim == 2:
            return np.asarray(strain.argmax(axis=1), np.uint8)
        return (strain >= 0.5).view(np.uint8) if strain.dtype.kind == "f" else strain.astype(np.uint8, copy=False)

    @abstractmethod
    def positions(self, block: range) -> NDArray[Any]: ...

    @abstractmethod
    def birth_generation(self, block: range) -> NDArray[np.int32]: ...


class MonolayerCells(Cells):
    def __init__(self, frame: LatticeFrame) -> None:
        super().__init__(frame, range(site_count(frame)))
        self._origin = frame.origin
        height, self._width = frame.cells.shape[:2]
        self.box = (float(self._width), height * lattice.ROW_SPACING)

    def positions(self, block: range) -> NDArray[np.float64]:
        # `frame.positions` would build the whole lattice. Its rows repeat in pairs, so two give all the others.
        rows, columns = np.divmod(self.index(block), self._width)
        x, y = (lattice.positions(1, 2)[:, 0] + self._origin).T
        return np.stack([x[rows & 1] + columns, y[0] + rows * lattice.ROW_SPACING, np.zeros(len(block))], axis=1)

    def birth_generation(self, block: range) -> NDArray[np.int32]:
        return np.full(len(block), self.frame.generation, np.int32)


class TumorCells(Cells):
    def __init__(self, frame: TumorFrame, chosen: range) -> None:
        super().__init__(frame, chosen)
        self._packing = frame.packing
        self._born_by = [frame.packing.count_inside(frame.initial_radius + past) for past in range(frame.generation)]
        self.metadata["tumor_radius"] = float(frame.radius)

    def positions(self, block: range) -> NDArray[np.float32]:
        release_pages(self._packing.positions)
        return self._packing.positions[self._rows(block)]

    def parents(self, block: range) -> NDArray[np.int32]:
        release_pages(self._packing.parents)
        return self._packing.parents[self._rows(block)]

    def birth_generation(self, block: range) -> NDArray[np.int32]:
        return np.searchsorted(self._born_by, self.index(block), side="right").astype(np.int32)


class ScatteredCells(TumorCells):
    """Cells of a tumor that are no range. Its blocks count places in `indices`."""

    def __init__(self, frame: TumorFrame, indices: NDArray[np.int32]) -> None:
        super().__init__(frame, range(len(indices)))
        self._indices = indices

    def index(self, block: range) -> NDArray[np.int32]:
        return self._indices[block.start : block.stop]

    def _rows(self, block: range) -> Selection:
        return self.index(block)


def _rule_metadata(rule: Rule) -> dict[str, float]:
    """σ and δ, or else each payoff; and each mutation that can happen."""
    entries = list(np.ndindex(len(rule.payoffs), len(rule.payoffs)))
    found = {"sigma": rule.sigma, "delta": rule.delta}
    if rule.sigma is None:
        found = {f"payoff_{i}_{j}": rule.payoffs[i][j] for i, j in entries}
    return found | {f"mutation_{i}_{j}": rule.mutations[i][j] for i, j in entries if rule.mutations[i][j]}


def which_cells(cells: object) -> str:
    return checks.choice("cells", cells, ("frontier", "all"))


def choose_cells(frame: Frame, cells: str) -> Cells:
    if not isinstance(frame, Frame):
        raise InputError(f"Give a frame, such as run.frame() or simulation.frame, not a {type(frame).__name__}.")
    return _cells_of(frame, which_cells(cells) == "all")


@singledispatch
def _cells_of(frame: Frame, everything: bool) -> Cells:
    unknown_kind(frame)


@_cells_of.register
def _of_lattice(frame: LatticeFrame, everything: bool) -> Cells:
    return MonolayerCells(frame)


@_cells_of.register
def _of_tumor(frame: TumorFrame, everything: bool) -> Cells:
    if everything and frame.first_known:
        raise InputError(
            "--cells all needs the inside of the tumor, and only its surface was stored or read. Export --cells "
            "frontier, or repeat the run from its scenario.toml with --store all."
        )
    chosen = slice(None) if everything else frame.frontier
    if isinstance(chosen, slice):
        return TumorCells(frame, range(len(frame.cells))[chosen])
    return ScatteredCells(frame, chosen)
