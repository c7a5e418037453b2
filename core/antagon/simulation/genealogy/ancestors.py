"""A table of cells and their ancestors, in which parents stand before their daughters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.engines.descent import Indices, skip_ancestors
from antagon.engines.runtime.threads import thread_count
from antagon.progress import Progress
from antagon.simulation.genealogy.past import Past

Ancestors = NDArray[np.void]
ANCESTOR = np.dtype(
    [("id", "i8"), ("parent", "i8"), ("divisions", "i8"), ("generation", "i4"), ("strain", "u1"), ("is_mutant", "?")],
    align=True,
)
"""`parent` is the id of the nearest ancestor in the table, who lived `divisions` earlier.

A founder is its own parent, and its id is its number in `Lineage`, which is negative for a stroke of paint.
"""

TRACING = "Tracing the ancestors"
_ROWS_BEFORE_THINNING = 250_000


def ancestors_table(
    ids: Indices, parents: Indices, generation: ArrayLike, strains: ArrayLike, is_mutant: ArrayLike = False
) -> Ancestors:
    table = np.empty(len(ids), ANCESTOR)
    for name, column in zip(
        ANCESTOR.names or (), (ids, parents, ids != parents, generation, strains, is_mutant), strict=True
    ):
        table[name] = column
    return table


class Tracer(ABC):
    """Goes back from one generation of a run. Each cell that ever lived has an id, larger than her parent's."""

    sites: int
    """How many cells that generation has. An id modulo this is the cell's index."""

    def __init__(self, past: Past, generation: int, threads: int | None, progress: Progress) -> None:
        self.past, self.generation = past, generation
        self._threads, self._progress = thread_count(threads), progress

    @abstractmethod
    def _ids(self, cells: Indices) -> Indices:
        """The ids of these cells of the present generation."""

    @abstractmethod
    def _paint(self) -> NDArray[np.int32]:
        """`Past.paint`, for the strokes that lie on the present generation."""

    @abstractmethod
    def _generations(self, cells: Indices) -> Iterator[Ancestors]:
        """These ascending, unpainted cells and their ancestors, as a table for each generation from the last to 0."""

    @abstractmethod
    def _positions(self, cells: Indices, generations: NDArray[Any]) -> NDArray[np.float64]:
        """Where each of these cells lay, in her own generation."""

    def trace(self, cells: Indices, *, every_division: bool = False) -> tuple[Ancestors, Indices]:
        """The ancestors of these distinct cells, and the cells' own rows among them.

        Without `every_division` it keeps only where lineages begin, part or mutate, so its size follows the sample's.
        """
        strokes = self._paint()[cells].astype(np.int64)
        is_painted = strokes < 0
        # A painted cell of a tumor may also be an ancestor as she was born, so she gets a second id, beyond all others.
        ids = self._ids(cells) + self.sites * is_painted
        order = np.flatnonzero(is_painted)[np.argsort(ids[is_painted])]
        painted = self._strokes(strokes[order])
        tables = [ancestors_table(ids[order], strokes[order], painted["generation"], painted["strain"])]
        new_rows = 0
        for done, table in enumerate(self._generations(np.sort(cells[~is_painted]))):
            self._progress(TRACING, done, self.generation + 1)
            tables.append(table)
            new_rows += len(table)
            if new_rows > _ROWS_BEFORE_THINNING + len(tables[0]) and not every_division:
                tables, new_rows = [_thinned(_joined(tables), ids)], 0
        table = _joined(tables)
        table = _joined([table, self._strokes(distinct(table["parent"][table["parent"] < 0]))])
        table = table if every_division else _thinned(table, ids)
        return table, np.searchsorted(table["id"], ids)

    def cells_of(self, table: Ancestors) -> Indices:
        """Each row's index in its own generation. A stroke is represented by the middle one of its cells."""
        cells: Indices = table["id"] % self.sites
        for row in np.flatnonzero(table["id"] < 0):
            painted = self.past.strokes[-1 - table["id"][row]].cells
            cells[row] = painted[len(painted) // 2]
        return cells

    def positions_of(self, table: Ancestors) -> NDArray[np.float64]:
        return self._positions(self.cells_of(table), table["generation"])

    def _strokes(self, ids: Indices) -> Ancestors:
        strokes = [self.past.strokes[-1 - number] for number in ids]
        return ancestors_table(ids, ids, [one.generation for one in strokes], [one.strain for one in strokes])


def distinct(values: Indices) -> Indices:
    """As `numpy.unique`, whose hash table is far slower than sorting for millions of cells."""
    ordered = np.sort(values)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def parent_rows(table: Ancestors) -> Indices:
    """The row of each one's parent, or her own row if the parent is not in the table yet."""
    ids, parents = np.ascontiguousarray(table["id"]), table["parent"]
    rows = np.searchsorted(ids, parents)
    return np.where(ids[rows] == parents, rows, np.arange(len(table)))


def divisions_since_founder(table: Ancestors) -> Indices:
    parents, divisions = parent_rows(table), table["divisions"].copy()
    skip_ancestors(parents, divisions, parents == np.arange(len(table)))
    return divisions


def _joined(youngest_first: list[Ancestors]) -> Ancestors:
    # As plain bytes, since numpy would otherwise copy field by field.
    return np.concatenate([table.view(np.uint8) for table in reversed(youngest_first)]).view(ANCESTOR)


def _thinned(table: Ancestors, samples: Indices) -> Ancestors:
    """Without the ancestors that merely pass one lineage on."""
    parents, divisions = parent_rows(table), table["divisions"].copy()
    is_root = parents == np.arange(len(table))
    is_kept = is_root | table["is_mutant"] | (np.bincount(parents[~is_root], minlength=len(table)) > 1)
    is_kept |= np.isin(table["id"], samples, assume_unique=True)
    skip_ancestors(parents, divisions, is_kept)
    kept: Ancestors = table[is_kept]
    kept["parent"] = np.where(is_root[is_kept], kept["parent"], table["id"][parents[is_kept]])
    kept["divisions"] = divisions[is_kept]
    return kept
