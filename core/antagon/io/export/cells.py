"""The chosen cells of a frame as columns, which are worked out a block at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.pages import release_pages
from antagon.errors import InputError
from antagon.model import checks, lattice
from antagon.model.frame import DemeFrame, Frame, LatticeFrame, TumorFrame, unknown_kind
from antagon.model.strains import BLUE, YELLOW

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
        self._strains = frame.cells.reshape(-1)
        self.metadata = {"generation": int(frame.generation), "sigma": frame.rule.sigma, "delta": frame.rule.delta}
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

    def strain(self, block: range) -> NDArray[Any]:
        return self._strains[block.start : block.stop]

    def strain_index(self, block: range) -> NDArray[np.uint8]:
        """A cell's strain, or 1 for a deme at least half yellow. OVITO takes a column named `strain` for a tensor."""
        strain = self.strain(block)
        return (strain >= 0.5).view(np.uint8) if strain.dtype.kind == "f" else strain.astype(np.uint8, copy=False)

    @abstractmethod
    def positions(self, block: range) -> NDArray[Any]: ...

    @abstractmethod
    def birth_generation(self, block: range) -> NDArray[np.int32]: ...


class MonolayerCells(Cells):
    def __init__(self, frame: LatticeFrame) -> None:
        super().__init__(frame, range(frame.cells.size))
        self._origin = frame.origin
        height, self._width = frame.cells.shape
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
        return self._packing.positions[block.start : block.stop]

    def parents(self, block: range) -> NDArray[np.int32]:
        release_pages(self._packing.parents)
        return self._packing.parents[block.start : block.stop]

    def birth_generation(self, block: range) -> NDArray[np.int32]:
        return np.searchsorted(self._born_by, self.index(block), side="right").astype(np.int32)


def colour(strain: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(BLUE + np.outer(strain, np.subtract(YELLOW, BLUE)))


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
    return TumorCells(frame, range(len(frame.cells))[slice(None) if everything else frame.frontier])
