"""Follows clones on rough tumors. A clone shapes the surface that it lives on, so each run grows a tumor of its own."""

import threading
from collections.abc import Callable
from contextlib import suppress
from weakref import WeakSet

import numpy as np
from numpy.typing import NDArray

from antagon.engines.clones.engine import Clones
from antagon.engines.clones.state import DIED, OUT_OF_TIME, REACHED_SIZE, SAFE, STATE_FIELDS, Goal
from antagon.engines.rough.growth import RoughGrowth
from antagon.engines.rough.start import rough_start
from antagon.engines.runtime.random import Key, stream_key
from antagon.geometry.rough import most_cells, require_tumor_memory
from antagon.model.packing import nominal_count
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario, radius_at
from antagon.progress import FOLLOWING, Progress

_CELLS_PER_CALL = 8192
"""They take a few hundredths of a second."""
_CELLS_PER_STEP = 64
"""A step of growth costs as much as so many cells, however few it adds."""
_FRONTIER_PER_CELL = 32
"""Each pause scans the frontier, so a call places at least one cell for so many of the frontier's."""


class RoughClones(Clones):
    """It cannot split a clone, and judges none safe before it holds the whole frontier."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario if scenario.start == "disc" else scenario.replace(start="single")
        self._rule = scenario.rule
        self._growth = _reserved_growth(scenario)
        super().__init__(np.dtype(STATE_FIELDS), self._growth)

    def follow(self, key: Key, first: int, goal: Goal, fates: NDArray[np.int8], ends: NDArray[np.int64]) -> int:
        self._growth.cells_left = max(_CELLS_PER_CALL, len(self._growth.frontier()) // _FRONTIER_PER_CELL)
        clone, done = self._clone[0], 0
        with suppress(_Paused):
            while done < len(fates):
                fates[done] = self._fate(key, first + done, goal)
                ends[done], clone["begun"] = clone["generation"], False
                done += 1
        return done

    def _fate(self, key: Key, replicate: int, goal: Goal) -> int:
        growth, clone = self._growth, self._clone[0]
        start_key, colour_key = (stream_key(int(key[0]), use, int(key[1]), replicate) for use in ("start", "colour"))
        if not clone["begun"]:
            rough_start(growth, self._scenario, start_key)
            clone["begun"], clone["generation"] = True, 0
        while True:
            generation = int(clone["generation"])
            if not growth.is_paused and (fate := self._verdict(generation, goal)) is not None:
                return fate
            growth.grow(nominal_count(radius_at(self._scenario, generation + 1)), self._rule, colour_key)
            clone["generation"] += 1

    def _verdict(self, generation: int, goal: Goal) -> int | None:
        frontier = self._growth.frontier()
        size = np.count_nonzero(self._growth.cells[frontier])
        # A newborn that has no pocket yet may get one with the next cells.
        if generation and not size:
            return DIED
        if size >= goal.size:
            return REACHED_SIZE
        if size == len(frontier):
            return SAFE
        return OUT_OF_TIME if generation >= goal.generation else None


def first_frontier(scenario: Scenario, progress: Progress) -> int:
    """How many cells a typical frontier has at generation 0."""
    require_tumor_memory(scenario)
    count = nominal_count(scenario.initial_radius)
    growth = RoughGrowth(count)
    growth.grow(count, Rule(0, 0), stream_key(0, "frontier"), lambda: progress(FOLLOWING, 0, 0))
    return len(growth.frontier())


class _Paused(Exception):
    pass


class _PausingGrowth(RoughGrowth):
    """Raises `_Paused` once it has placed `cells_left` cells. Repeating whatever was interrupted then continues it."""

    cells_left = cells_written = 0
    is_paused = False

    def reset(self) -> None:
        if not self.is_paused:
            super().reset()

    def grow(self, count: int, rule: Rule, key: Key, check: Callable[[], None] = lambda: None) -> None:
        allowed = min(count - self.count, max(self.cells_left, 0))
        super().grow(self.count + allowed, rule, key, check)
        self.cells_left -= allowed + _CELLS_PER_STEP
        self.cells_written = max(self.cells_written, self.count)
        self.is_paused = self.count < count
        if self.is_paused:
            raise _Paused


_growths: WeakSet[_PausingGrowth] = WeakSet()
_growths_lock = threading.Lock()


def _reserved_growth(scenario: Scenario) -> _PausingGrowth:
    """Memory counts as free until it is written, so what the other threads' tumors will still take is added."""
    with _growths_lock:
        unwritten = sum(len(other.cells) - other.cells_written for other in _growths)
        require_tumor_memory(scenario, cells_of_other_threads=unwritten)
        growth = _PausingGrowth(most_cells(scenario))
        _growths.add(growth)
    return growth
