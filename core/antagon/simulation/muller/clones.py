"""The shares of founders and of mutant clones, each inside the clone that it arose in."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from antagon.analysis.muller import LARGEST, Band, Muller, sampled, strain_bands
from antagon.engines.clone_tree import inherit_in_tumor, with_descendants
from antagon.engines.descent import Founders, Indices, parents_in_tumor, skip_ancestors
from antagon.model.frame import TumorFrame
from antagon.progress import Progress, silent
from antagon.simulation.lineage import births, lineage_key, passed_on, room_for_tumor
from antagon.simulation.run_history import RunHistory

LARGE_SHARE = 0.02
MAX_CLONES = 300
_PRUNED_EVERY = 8
_FEW_CLONES_PER_SITE = 1 / 32
"""Pruning visits every site, which does not pay for a smaller tree."""
_CLONE = np.dtype([("serial", np.int64), ("origin", np.int64), ("strain", np.uint8)])


class _Tree:
    """The clones in order of birth, and each cell's row among them. It moves the history."""

    def __init__(self, history: RunHistory, progress: Progress) -> None:
        history.seek(0, progress)
        self._history, self._frame = history, history.frame()
        self._key = lineage_key(history.scenario)
        self.parents: Indices = np.empty(0, np.int64)
        self.clones = np.empty(0, _CLONE)
        self._serials, cells = 0, self._frame.cells
        self._rows: Founders = self._add(cells.ravel()).astype(np.int32).reshape(cells.shape)
        if isinstance(self._frame, TumorFrame):
            self._rows = room_for_tumor(self._rows, history.scenario)

    def censuses(self, generations: Sequence[int], task: str, progress: Progress) -> Iterator[Indices]:
        """In each of these generations, each row's own cells in the frontier."""
        for generation in generations:
            while self._frame.generation < generation:
                progress(task, self._frame.generation, generations[-1])
                self._advance()
            rows = self._rows[: len(self._frame.cells)][self._frame.frontier]
            yield np.bincount(rows.ravel(), minlength=len(self.parents))

    def _advance(self) -> None:
        history, before = self._history, self._frame
        history.seek(before.generation + 1)
        self._frame = frame = history.frame()
        cells, drawn = births(history, before, frame)
        if isinstance(frame, TumorFrame):
            first = len(before.cells)
            parents = parents_in_tumor(np.arange(first, len(cells)), drawn, cells, frame.packing.parents, self._key)
            mutated = cells[first:] != drawn
            sources = inherit_in_tumor(self._rows[: len(cells)], parents, mutated, len(self.parents))
            self._add(cells[first:][mutated], sources)
        else:
            self._rows, mutated = passed_on(self._rows, before, drawn, self._key), cells != drawn
            self._rows[mutated] = self._add(cells[mutated], self._rows[mutated])
        for stroke in history.strokes:
            if stroke.generation == frame.generation:
                self._rows.reshape(-1)[stroke.cells] = self._add([stroke.strain])
        # A tumor cannot have more mutants than cells, but a lattice's would pile up without end.
        is_crowded = not isinstance(frame, TumorFrame) and len(self.parents) > _FEW_CLONES_PER_SITE * cells.size
        if is_crowded and frame.generation % _PRUNED_EVERY == 0:
            self._prune()

    def _add(self, strains: ArrayLike, parents: ArrayLike | None = None) -> Indices:
        """Returns their rows. Without parents they are founders."""
        new = np.empty(np.size(strains), _CLONE)
        rows = len(self.parents) + np.arange(len(new))
        if len(new):
            new["serial"], new["origin"] = self._serials + np.arange(len(new)), self._frame.generation
            new["strain"] = strains
            self._serials += len(new)
            self.clones = np.concatenate([self.clones, new])
            self.parents = np.concatenate([self.parents, rows if parents is None else parents])
        return rows

    def _prune(self) -> None:
        alive = with_descendants(np.bincount(self._rows.ravel(), minlength=len(self.parents)), self.parents) > 0
        moved = np.cumsum(alive) - 1
        self.clones, self.parents = self.clones[alive], moved[self.parents[alive]]
        self._rows = moved.astype(np.int32)[self._rows]


def nested_clones(history: RunHistory, last: int, progress: Progress = silent) -> Muller:
    """The run is replayed twice: to find the large clones, and to count them from their first cell on."""
    generations, count = sampled(last), len(history.scenario.strains)
    serials, bands = _large_clones(history, generations, progress)
    own = np.zeros((len(bands), len(generations)))
    small = np.zeros((len(bands), count, len(generations)))
    tree = _Tree(history, progress)
    for column, cells in enumerate(tree.censuses(generations, "Counting the clones", progress)):
        strains, is_large = tree.clones["strain"], np.isin(tree.clones["serial"], serials)
        band = np.where(is_large, count + np.searchsorted(serials, tree.clones["serial"]), strains)
        is_own = is_large | (tree.parents == np.arange(len(cells)))
        above = tree.parents.copy()
        skip_ancestors(above, np.zeros_like(above), is_own)
        own[:, column] = np.bincount(band[is_own], cells[is_own], len(bands))
        pools = count * band[above[~is_own]] + strains[~is_own]
        small[..., column] = np.bincount(pools, cells[~is_own], len(bands) * count).reshape(-1, count)
    is_used = small.any(axis=2)
    bands += [Band("small mutants", strain, inside) for inside, strain in np.argwhere(is_used).tolist()]
    counts = np.vstack([own, small[is_used]])
    return Muller(np.array(generations), bands, counts / counts.sum(axis=0))


def _large_clones(history: RunHistory, generations: Sequence[int], progress: Progress) -> tuple[Indices, list[Band]]:
    """Their serial numbers, ascending, and the bands of the strains and of them.

    A clone's size includes its descendants, and the older wins a tie, so a large clone's parent is large too.
    """
    tree = _Tree(history, progress)
    peaks: dict[int, float] = {}
    facts: dict[int, tuple[int, int, int]] = {}
    for cells in tree.censuses(generations, "Finding the large clones", progress):
        sizes, total = with_descendants(cells, tree.parents), int(cells.sum())
        rows = np.flatnonzero(sizes > 1)  # among single cells none is the largest
        rows = rows[np.argsort(-sizes[rows], kind="stable")[:MAX_CLONES]]
        parents = tree.clones["serial"][tree.parents[rows]].tolist()
        for (serial, origin, strain), parent, size in zip(
            tree.clones[rows].tolist(), parents, sizes[rows].tolist(), strict=True
        ):
            peaks[serial], facts[serial] = max(peaks.get(serial, 0), size / total), (origin, strain, parent)
    ranked = sorted(peaks, key=lambda serial: (-peaks[serial], serial))[:MAX_CLONES]
    serials = sorted(serial for rank, serial in enumerate(ranked) if rank < LARGEST or peaks[serial] >= LARGE_SHARE)
    bands, places = strain_bands(len(history.scenario.strains)), dict[int, int]()
    for serial in serials:
        (origin, strain, parent), places[serial] = facts[serial], len(bands)
        if parent == serial:
            bands.append(Band("paint" if origin else "founder", strain, strain, origin, serial))
        else:
            bands.append(Band("mutant", strain, places[parent], origin, serial))
    return np.array(serials, np.int64), bands
