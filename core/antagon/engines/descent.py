"""Tracks each cell's founder: a daughter descends from a random parent of the strain that she drew."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.random import Key, random_word, subkey

Founders = NDArray[np.int32]
Strains = NDArray[np.uint8]


@step
def _inherited(chance: np.uint64, alike: tuple[Any, Any, Any], founders: tuple[Any, Any, Any]) -> Any:
    first, second = np.uint64(alike[0]), np.uint64(alike[1])
    pick = (chance >> np.uint64(32)) * (first + second + np.uint64(alike[2])) >> np.uint64(32)
    return founders[0] if pick < first else founders[1] if pick < first + second else founders[2]


@kernel
def descend_in_tumor(founders: Founders, drawn: Strains, cells: Strains, parents: NDArray[np.int32], key: Key) -> None:
    """`drawn` is for the daughters, who are the last of `cells`."""
    first = len(cells) - len(drawn)
    for cell in range(first, len(cells)):
        a, b, c, own = parents[cell, 0], parents[cell, 1], parents[cell, 2], drawn[cell - first]
        alike = cells[a] == own, cells[b] == own, cells[c] == own
        founders[cell] = _inherited(random_word(key, cell), alike, (founders[a], founders[b], founders[c]))


@step
def _descend_in_row(out: Founders, daughters: Strains, strains: Any, founders: Any, key: Key, counter: int) -> None:
    """`strains` and `founders` hold three rows, already shifted to lie under their daughters, so this vectorises."""
    for column in range(len(out)):
        own = daughters[column]
        alike = strains[0][column] == own, strains[1][column] == own, strains[2][column] == own
        above = founders[0][column], founders[1][column], founders[2][column]
        out[column] = _inherited(random_word(key, counter + column), alike, above)


@kernel
def descend_in_lattice(out: Founders, drawn: Strains, founders: Founders, before: Strains, born: int, key: Key) -> None:
    """`founders` and `before` are the generation before, with one wrapped column added on either side."""
    height, width = drawn.shape
    side, generation_key = 1 if born % 2 else -1, subkey(key, born)
    for row in range(height):
        other = (row + side) % height
        shift = 1 + (row % 2 if born % 2 else -(other % 2))
        strains = before[row, 1:], before[row, 1 + side :], before[other, shift:]
        numbers = founders[row, 1:], founders[row, 1 + side :], founders[other, shift:]
        _descend_in_row(out[row], drawn[row], strains, numbers, generation_key, row * width)
