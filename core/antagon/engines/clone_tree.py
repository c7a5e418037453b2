"""Mutant clones, as the rows of a tree in which parents stand before their daughters, and a root is its own parent."""

import numpy as np
from numpy.typing import NDArray

from antagon.engines.descent import Founders, Indices
from antagon.engines.runtime.compiler import kernel


@kernel
def inherit_in_tumor(clones: Founders, parents: NDArray[np.int32], mutated: NDArray[np.bool_], rows: int) -> Indices:
    """Fill in the daughters, who are the last of `clones`, and return the clone that each mutant came from.

    The mutants are numbered from `rows` on. They may divide within their own generation, so the order matters.
    """
    first, sources, found = len(clones) - len(parents), np.empty(mutated.sum(), np.int64), 0
    for daughter, parent in enumerate(parents):
        clone = clones[parent]
        if mutated[daughter]:
            sources[found], clone = clone, rows + found
            found += 1
        clones[first + daughter] = clone
    return sources


@kernel
def with_descendants(counts: Indices, parents: Indices) -> Indices:
    totals = counts.copy()
    for row in range(len(parents) - 1, -1, -1):
        if parents[row] != row:
            totals[parents[row]] += totals[row]
    return totals
