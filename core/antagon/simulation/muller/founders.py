"""The shares of the largest founders, kept up with a run that is still being steered."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.muller import LARGEST, Band, Muller, sampled, strain_bands
from antagon.model.history import Stroke
from antagon.model.schedule import RuleChange
from antagon.progress import Progress, silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory

_MAX_COUNTED = 4096
"""A census keeps so many founders. Any other has under 1/4096 of the frontier, and counts with the pool."""


@dataclass(frozen=True, eq=False)
class _Census:
    keys: NDArray[np.int64]
    """founder × the number of strains + strain, from the largest down."""
    counts: NDArray[np.int64]
    totals: NDArray[np.int64]
    """Of each strain."""


def _report(progress: Progress, generation: int, last: int, *_: object) -> None:
    """In place of the steps' own reports, each of which would start the bar afresh."""
    progress("Tracing the founders", generation, last)


class FounderShares:
    """A founder has a band in each strain that her descendants belong to. It moves the history, and edits it."""

    def __init__(self, history: RunHistory) -> None:
        self._history, self._lineage = history, Lineage(history)
        self._strains = len(history.scenario.strains)
        self._censuses: dict[int, _Census] = {}

    def follow(self, changes: Sequence[RuleChange], strokes: Sequence[Stroke]) -> None:
        if (edited := self._history.replace_edits(changes, strokes)) is not None:
            self._censuses = {t: census for t, census in self._censuses.items() if t < edited}

    def up_to(self, last: int, progress: Progress = silent, seconds: float = math.inf) -> Muller:
        """It ends earlier if the time runs out, and the next call goes on from there."""
        deadline, wanted = time.monotonic() + seconds, sampled(last)
        kept = {*wanted, *sampled(max([last, *self._censuses]))}
        self._censuses = {t: census for t, census in self._censuses.items() if t in kept}
        for done, generation in enumerate(wanted, 1):
            if generation not in self._censuses:
                report = partial(_report, progress, generation, last)
                report()
                self._censuses[generation] = self._census(generation, report)
                if time.monotonic() > deadline:
                    return self._muller(wanted[:done])
        return self._muller(wanted)

    def _census(self, generation: int, progress: Progress) -> _Census:
        founders, frame = self._lineage.founders_at(generation, progress), self._history.frame()
        cells = frame.cells[frame.frontier].ravel()
        keys, counts = np.unique(founders[frame.frontier].ravel() * np.int64(self._strains) + cells, return_counts=True)
        largest = np.argsort(-counts, kind="stable")[:_MAX_COUNTED]
        return _Census(keys[largest], counts[largest], np.bincount(cells, minlength=self._strains))

    def _muller(self, generations: list[int]) -> Muller:
        censuses, count = [self._censuses[t] for t in generations], self._strains
        peaks: dict[int, float] = {}
        for census in censuses:
            total = int(census.totals.sum())
            for key, cells in zip(census.keys[:LARGEST].tolist(), census.counts[:LARGEST].tolist(), strict=True):
                if cells > 1:  # among single cells none is the largest
                    peaks[key] = max(peaks.get(key, 0), cells / total)
        keys = np.array(sorted(sorted(peaks, key=lambda key: -peaks[key])[:LARGEST]), np.int64)
        counts = np.zeros((count + len(keys), len(censuses)))
        for column, census in zip(counts.T, censuses, strict=True):
            drawn = np.isin(census.keys, keys, kind="sort")
            column[count + np.searchsorted(keys, census.keys[drawn])] = census.counts[drawn]
            column[:count] = census.totals - np.bincount(keys % count, column[count:], count)
        bands = [*strain_bands(count), *(self._band(*divmod(key, count)) for key in keys.tolist())]
        return Muller(np.array(generations), bands, counts / counts.sum(axis=0))

    def _band(self, founder: int, strain: int) -> Band:
        if founder < 0:
            return Band("paint", strain, strain, self._history.strokes[-1 - founder].generation, founder)
        return Band("founder", strain, strain, 0, founder)
