"""Going back through a tumor, which still holds all its ancestors."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.descent import Indices, parents_in_tumor
from antagon.engines.runtime.pages import release_pages
from antagon.engines.sphere.replay import redraw
from antagon.model.frame import TumorFrame
from antagon.model.rule import mutates
from antagon.model.scenario import radius_at
from antagon.progress import Progress
from antagon.simulation.genealogy.ancestors import Ancestors, Tracer, ancestors_table, distinct
from antagon.simulation.genealogy.past import Past


class TumorTracer(Tracer):
    """A cell's id is her index."""

    def __init__(self, past: Past, generation: int, threads: int | None, progress: Progress) -> None:
        super().__init__(past, generation, threads, progress)
        frame = past.last_frame()
        assert isinstance(frame, TumorFrame)
        self._frame, self._start_count = frame, len(past.saved_cells(0)[1])
        self.sites = self._count(generation)

    def _ids(self, cells: Indices) -> Indices:
        return cells

    def _paint(self) -> NDArray[np.int32]:
        return self.past.paint(0, self.generation, self.sites)

    def _generations(self, cells: Indices) -> Iterator[Ancestors]:
        past, parents, key = self.past, self._frame.packing.parents, self.past.key("lineage")
        strains, paint = self._frame.cells.copy(), self._paint()
        # The last frame has all the paint on it. Undoing the strokes in turn gives the strains that each daughter saw.
        strokes = [stroke for stroke in past.strokes if 0 < stroke.generation <= past.generation]
        for generation in range(self.generation, 0, -1):
            first, end, rule = self._count(generation - 1), self._count(generation), past.rule_of(generation)
            if strokes and strokes[-1].generation >= generation:
                while strokes and strokes[-1].generation >= generation:
                    strokes.pop().undo(strains)
                paint = past.paint(0, generation - 1, self.sites)
            drawn = strains[first:end]
            if mutates(rule):
                drawn = redraw(strains[:end], parents, first, rule, past.key("colour"))
            found = parents_in_tumor(cells[cells >= first], drawn, strains[:end], parents, key)
            release_pages(parents)
            born = np.flatnonzero(found >= 0)
            ids, parent_ids = born + first, found[born].astype(np.int64)
            parent_ids = np.where(paint[parent_ids] < 0, paint[parent_ids], parent_ids)
            yield ancestors_table(ids, parent_ids, generation, strains[ids], strains[ids] != drawn[born])
            cells = distinct(
                np.concatenate([cells[cells < first], parent_ids[(parent_ids >= 0) & (parent_ids < first)]])
            )
        for stroke in reversed(strokes):
            stroke.undo(strains)
        yield ancestors_table(cells, cells, 0, strains[cells])

    def _positions(self, cells: Indices, generations: NDArray[Any]) -> NDArray[np.float64]:
        return self._frame.positions[cells].astype(np.float64)

    def _count(self, generation: int) -> int:
        return max(self._frame.packing.count_inside(radius_at(self.past.scenario, generation)), self._start_count)
