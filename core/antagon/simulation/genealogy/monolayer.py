"""Going back through a monolayer, whose earlier generations are grown again from those that were saved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.descent import Indices, parents_in_lattice, strains_in_lattice
from antagon.engines.flat.lattice import FlatLattice
from antagon.engines.flat.rows import Words
from antagon.engines.runtime.threads import KernelPool
from antagon.model import lattice
from antagon.model.rule import mutates
from antagon.progress import Progress
from antagon.simulation.genealogy.ancestors import TRACING, Ancestors, Tracer, ancestors_table, distinct
from antagon.simulation.genealogy.past import Past

_MAX_BYTES = 128e6
"""For the lattices that are held at each level of `_backward`. Two levels cover 40,000 generations of 2048²."""
_FEWEST_HELD = 4
_UPDATES_BETWEEN_REPORTS = 2**30


class MonolayerTracer(Tracer):
    """A cell's id is her site, plus all the sites of the generations before."""

    _lattice: FlatLattice
    """For growing generations again. Whoever uses it first restores the cells that it needs."""

    def __init__(self, past: Past, generation: int, threads: int | None, progress: Progress) -> None:
        super().__init__(past, generation, threads, progress)
        self.sites = math.prod(past.scenario.size)
        self._painted_generations = {stroke.generation for stroke in past.strokes}
        self._events = sorted({*self._painted_generations, *(change.generation for change in past.changes)})
        self._colour_key = past.key("colour")
        self._generations_traced = 0

    def _ids(self, cells: Indices) -> Indices:
        return self.generation * self.sites + cells

    def _paint(self) -> NDArray[np.int32]:
        return self.past.paint(self.generation, self.generation, self.sites)

    def _generations(self, cells: Indices) -> Iterator[Ancestors]:
        key = self.past.key("lineage")
        with KernelPool(self._threads) as pool:
            lattices = self._lattices(pool)
            present = next(lattices)
            for generation, before in zip(range(self.generation, 0, -1), lattices, strict=True):
                layout, self._generations_traced = self._lattice.layout, self.generation - generation
                drawn = strains = strains_in_lattice(cells, present, layout)
                if mutates(rule := self.past.rule_of(generation)):
                    # The same draws without mutation show which strain each daughter drew.
                    self._lattice.restore(before)
                    list(self._lattice.advance(generation - 1, 1, replace(rule, mutations=()), self._colour_key, pool))
                    drawn = strains_in_lattice(cells, self._lattice.bits(), layout)
                parents = parents_in_lattice(cells, drawn, before, layout, generation, key)
                parent_ids = (generation - 1) * self.sites + parents
                if generation - 1 in self._painted_generations:
                    paint = self.past.paint(generation - 1, generation - 1, self.sites)[parents]
                    parent_ids = np.where(paint < 0, paint, parent_ids)
                yield ancestors_table(
                    generation * self.sites + cells, parent_ids, generation, strains, strains != drawn
                )
                cells, present = distinct(parents[parent_ids >= 0]), before
        yield ancestors_table(cells, cells, 0, strains_in_lattice(cells, present, self._lattice.layout))

    def _positions(self, cells: Indices, generations: NDArray[Any]) -> NDArray[np.float64]:
        width, height = self.past.scenario.size
        rows, columns = np.divmod(cells, width)
        row_starts = np.stack([lattice.positions(1, height, parity)[:, 0] for parity in (0, 1)])
        return np.asarray(row_starts[generations % 2, rows] + np.outer(columns, (1, 0)))

    def _lattices(self, pool: KernelPool) -> Iterator[Words]:
        """Every generation with its paint, from the present one back to 0."""
        last = self.generation
        while last >= 0:
            first, cells = self.past.saved_cells(last)
            self._load_painted(cells.copy(), first)
            del cells
            yield from self._backward(self._lattice.bits(), first, last, pool)
            last = first - 1

    def _backward(self, bits: Words, first: int, last: int, pool: KernelPool) -> Iterator[Words]:
        """The generations from `last` back to `first`, whose cells are `bits`.

        If they do not all fit in memory, it keeps evenly spaced checkpoints and recurses on the stretch after each.
        """
        spacing = math.ceil((last - first + 1) / max(_MAX_BYTES // bits.nbytes, _FEWEST_HELD))
        generations, held = range(first, last + 1, spacing), [bits]
        self._lattice.restore(bits)
        for start, stop in pairwise(generations):
            self._grow(start, stop, pool)
            held.append(self._lattice.bits())
        for start in reversed(generations):
            if spacing == 1:
                yield held.pop()
            else:
                yield from self._backward(held.pop(), start, min(start + spacing - 1, last), pool)

    def _grow(self, generation: int, last: int, pool: KernelPool) -> None:
        while generation < last:
            self._progress(TRACING, self._generations_traced, self.generation + 1)
            stretch = max(_UPDATES_BETWEEN_REPORTS // self.sites, 1)
            stop = min(last, generation + stretch, next((one for one in self._events if one > generation), last))
            rule = self.past.rule_of(generation + 1)
            list(self._lattice.advance(generation, stop - generation, rule, self._colour_key, pool))
            generation = stop
            if generation in self._painted_generations:
                self._load_painted(self._lattice.cells(), generation)

    def _load_painted(self, cells: NDArray[np.uint8], generation: int) -> None:
        """Lay the strokes of their generation on these cells, and make them the lattice."""
        for stroke in self.past.strokes:
            if stroke.generation == generation:
                stroke.apply(cells)
        self._lattice = FlatLattice(cells, len(self.past.scenario.strains))
