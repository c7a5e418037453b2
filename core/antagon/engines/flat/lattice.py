"""A monolayer held as bits, and the division of its work into bands of rows."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.community import WORK_WORDS as COMMUNITY_WORK
from antagon.engines.flat.community import community_masks
from antagon.engines.flat.kernel import advance_band
from antagon.engines.flat.mutation import mutation_tables
from antagon.engines.flat.pair import WORK_WORDS as PAIR_WORK
from antagon.engines.flat.pair import digit_changes
from antagon.engines.flat.rows import Words
from antagon.engines.runtime.random import Key
from antagon.engines.runtime.simd import WORD_LANES as LANES
from antagon.engines.runtime.threads import KernelPool
from antagon.model.matrices import zeros
from antagon.model.rule import Rule, mutates, rule_of_matrices, strain_count

# A band and its copy should stay in the processor's cache, yet be tall next to the halo that is worked twice.
_BAND_BYTES = 1_000_000
_MIN_BAND_ROWS = 512
_GENERATIONS_PER_PASS = 32
# Below this many cell updates in a pass, waking a thread costs more than it saves.
_UPDATES_PER_THREAD = 4_000_000
_BANDS_PER_THREAD = 2
_ONE_THREAD = KernelPool(1)
_WORK_WORDS = max(PAIR_WORK, COMMUNITY_WORK)


class FlatLattice:
    """The cells of a periodic triangular lattice."""

    def __init__(self, cells: NDArray[np.uint8], strains: int = 2) -> None:
        self._height, self._width = cells.shape
        self._strains = strains
        self._in_row = _aligned_words(-(-self._width // (64 * LANES)) * LANES)
        _pack_into(self._in_row, np.ones(self._width, np.uint8))
        self._stride = (strains - 1) * (len(self._in_row) + LANES)
        self._band_rows = max(_BAND_BYTES // (8 * self._stride), _MIN_BAND_ROWS)
        self._words, *self._spares = (_aligned_words(self._height * self._stride) for _ in range(3))
        for strain in range(1, strains):
            _pack_into(self._lines(strain), cells if strains == 2 else cells == strain)
        self._scratches: list[Words] = []

    def cells(self) -> NDArray[np.uint8]:
        """A fresh (height, width) array of strains."""
        cells = self._unpacked(1)
        for strain in range(2, self._strains):
            cells += self._unpacked(strain) * np.uint8(strain)
        return cells

    @property
    def layout(self) -> tuple[Words, int, int, int]:
        """What it takes to read `bits`: the mask of a line's real cells, the strains, the width and the height."""
        return self._in_row, self._strains, self._width, self._height

    def bits(self) -> Words:
        """A copy of the cells as they are held, which is far quicker than `cells`."""
        return self._words.copy()

    def restore(self, bits: Words) -> None:
        self._words[:] = bits

    def advance(
        self, generation: int, count: int, rule: Rule, key: Key, pool: KernelPool
    ) -> Iterator[NDArray[np.float64]]:
        """Go `count` generations on from `generation`, whole or not at all.

        Yields, once, a row of `measured_columns` for each generation that it updated from.
        """
        if strain_count(rule) != self._strains:  # the kernel would read past its tables
            raise ValueError(f"A rule for {strain_count(rule)} strains cannot grow a lattice of {self._strains}.")
        if count:
            measured, spare = self._grow(generation, count, rule, key, pool)
            self._words, self._spares[spare] = self._spares[spare], self._words
            yield measured

    def measure(self, pool: KernelPool) -> NDArray[np.float64]:
        """The row of `measured_columns` now, counted by a generation that is then thrown away."""
        return self._grow(0, 1, rule_of_matrices(zeros(self._strains)), (np.uint64(0), np.uint64(0)), pool)[0]

    def _grow(
        self, generation: int, count: int, rule: Rule, key: Key, pool: KernelPool
    ) -> tuple[NDArray[np.float64], int]:
        """Returns the measurements, and which spare holds the result. The present cells stay as they are.

        Each band goes through a pass of generations alone, and waits only for its two neighbours' pass before. Every
        pass begins one band further on, so that those have usually ended.
        """
        threads = min(pool.size, self._width * self._height * min(count, _GENERATIONS_PER_PASS) // _UPDATES_PER_THREAD)
        bands = max(math.ceil(self._height / self._band_rows), _BANDS_PER_THREAD * threads if threads > 1 else 1)
        bands = min(bands, max(self._height // _GENERATIONS_PER_PASS, 1))
        per_pass = _GENERATIONS_PER_PASS if bands > 1 else count
        passes = math.ceil(count / per_pass)
        digits, community = (
            (digit_changes(rule), None) if self._strains == 2 else (community_masks(rule.payoffs), self._strains)
        )
        tables = digits, community, mutation_tables(rule.mutations, self._width) if mutates(rule) else None
        band_counts = np.zeros((bands, count, self._strains), np.int64)

        def work(task: int) -> None:
            number, band = task // bands, (task // bands + task) % bands
            counts = band_counts[band, number * per_pass :][:per_pass]
            first, end = (self._height * edge // bands for edge in (band, band + 1))
            halo = (len(counts) + 1) // 2 if bands > 1 else 0
            scratch = self._take_scratch(_WORK_WORDS + 2 * ((end - first + 2 * halo) * self._stride + LANES))
            source, target = self._spares[1 - number % 2] if number else self._words, self._spares[number % 2]
            arrays = source, target, scratch[_WORK_WORDS:], scratch[:_WORK_WORDS], self._in_row
            shape, rows = (self._width, self._height), (first, end - first, halo)
            advance_band(*arrays, shape, rows, generation + number * per_pass, *tables, key, counts)
            self._scratches.append(scratch)

        def neighbours_before(task: int) -> list[int]:
            return [(task // bands - 1) * bands + (task + ahead) % bands for ahead in range(3) if task >= bands]

        (pool if threads > 1 else _ONE_THREAD).map(work, range(passes * bands), after=neighbours_before)
        counts = band_counts.sum(axis=0)
        sites, cells = self._width * self._height, counts[:, :-1]
        every_share = [(sites - cells.sum(axis=1)) / sites, cells / sites] if community else []
        return np.column_stack([cells[:, 0] / sites, counts[:, -1] / (3 * sites), *every_share]), (passes - 1) % 2

    def _take_scratch(self, needed: int) -> Words:
        try:
            scratch = self._scratches.pop()
        except IndexError:
            return _aligned_words(needed)
        return scratch if len(scratch) >= needed else _aligned_words(needed)

    def _lines(self, strain: int) -> Words:
        return self._words.reshape(self._height, self._strains - 1, -1)[:, strain - 1, LANES:]

    def _unpacked(self, strain: int) -> NDArray[np.uint8]:
        return np.unpackbits(self._lines(strain).view(np.uint8), axis=1, count=self._width, bitorder="little")


def _aligned_words(count: int) -> Words:
    """Zeroed words that start on a cache line, so that no vector straddles two."""
    room = np.zeros(count + LANES, np.uint64)
    skip = -(room.ctypes.data // 8) % LANES
    return room[skip : skip + count]


def _pack_into(words: Words, cells: NDArray[np.uint8 | np.bool_]) -> None:
    packed = np.packbits(cells, axis=-1, bitorder="little")
    words.view(np.uint8)[..., : packed.shape[-1]] = packed
