"""A daughter descends from a random parent of the strain that she drew.

Founders are passed forward to all cells, and a sample's parents are looked up backward, by the same draws.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.engines.flat.rows import Words, strain_at
from antagon.engines.runtime.compiler import kernel, step
from antagon.engines.runtime.random import Key, random_word, subkey
from antagon.engines.runtime.simd import WORD_LANES as LANES

Founders = NDArray[np.int32]
Strains = NDArray[np.uint8]
Indices = NDArray[np.int64]


@step
def _inherited(chance: np.uint64, alike: tuple[Any, Any, Any], founders: tuple[Any, Any, Any]) -> Any:
    first, second = np.uint64(alike[0]), np.uint64(alike[1])
    pick = (chance >> np.uint64(32)) * (first + second + np.uint64(alike[2])) >> np.uint64(32)
    return founders[0] if pick < first else founders[1] if pick < first + second else founders[2]


@step
def _parent_in_tumor(cell: int, drew: np.uint8, cells: Strains, parents: NDArray[np.int32], key: Key) -> Any:
    a, b, c = parents[cell, 0], parents[cell, 1], parents[cell, 2]
    return _inherited(random_word(key, cell), (cells[a] == drew, cells[b] == drew, cells[c] == drew), (a, b, c))


@step
def _offsets_of_parents(row: int, born: int, height: int) -> tuple[int, int, int]:
    """How far the second parent lies to the side, the third's row, and how far that one lies to the side."""
    side = 1 if born % 2 else -1
    other = (row + side) % height
    return side, other, row % 2 if born % 2 else -(other % 2)


@kernel
def descend_in_tumor(founders: Founders, drawn: Strains, cells: Strains, parents: NDArray[np.int32], key: Key) -> None:
    """`drawn` is for the daughters, who are the last of `cells`."""
    first = len(cells) - len(drawn)
    for cell in range(first, len(cells)):
        founders[cell] = founders[_parent_in_tumor(cell, drawn[cell - first], cells, parents, key)]


@kernel
def parents_in_tumor(
    daughters: Indices, drawn: Strains, cells: Strains, parents: NDArray[np.int32], key: Key
) -> NDArray[np.int32]:
    """For each cell of `drawn` that is one of `daughters` or their ancestor, her parent. The others get −1."""
    first = len(cells) - len(drawn)
    found = np.full(len(drawn), -1, np.int32)
    for cell in daughters:
        while cell >= first and found[cell - first] < 0:
            found[cell - first] = _parent_in_tumor(cell, drawn[cell - first], cells, parents, key)
            cell = np.int64(found[cell - first])
    return found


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
    generation_key = subkey(key, born)
    for row in range(height):
        side, other, shift = _offsets_of_parents(row, born, height)
        strains = before[row, 1:], before[row, 1 + side :], before[other, 1 + shift :]
        numbers = founders[row, 1:], founders[row, 1 + side :], founders[other, 1 + shift :]
        _descend_in_row(out[row], drawn[row], strains, numbers, generation_key, row * width)


@step
def _strain_in(bits: Words, layout: tuple[Words, int, int, int], row: int, column: int) -> int:
    in_row, strains, _, height = layout
    return strain_at(bits, row * (len(bits) // height) + LANES, in_row, strains, column)


@kernel
def strains_in_lattice(sites: Indices, bits: Words, layout: tuple[Words, int, int, int]) -> Strains:
    """`bits` and `layout` are those of a `FlatLattice`."""
    strains, width = np.empty(len(sites), np.uint8), layout[2]
    for index, site in enumerate(sites):
        strains[index] = _strain_in(bits, layout, site // width, site % width)
    return strains


@kernel
def parents_in_lattice(
    daughters: Indices, drawn: Strains, before: Words, layout: tuple[Words, int, int, int], born: int, key: Key
) -> Indices:
    """The site of each one's parent, in the generation `before`."""
    width, height = layout[2:]
    found, generation_key = np.empty_like(daughters), subkey(key, born)
    for index, site in enumerate(daughters):
        row, column = divmod(site, width)
        side, other, shift = _offsets_of_parents(row, born, height)
        second, third = (column + side) % width, (column + shift) % width
        alike = (
            _strain_in(before, layout, row, column) == drawn[index],
            _strain_in(before, layout, row, second) == drawn[index],
            _strain_in(before, layout, other, third) == drawn[index],
        )
        sites = site, row * width + second, other * width + third
        found[index] = _inherited(random_word(generation_key, site), alike, sites)
    return found


@kernel
def skip_ancestors(parents: Indices, divisions: Indices, is_kept: NDArray[np.bool_]) -> None:
    """Link each row to its nearest kept ancestor. Parents stand before their daughters, and a root is its own."""
    for row in range(len(parents)):
        parent = parents[row]
        if not is_kept[parent]:
            parents[row] = parents[parent]
            divisions[row] += divisions[parent]
