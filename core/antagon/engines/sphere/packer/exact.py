"""Recovers the float64 positions that placed the cells, from a packing's parents and rounded positions."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.pages import release_pages
from antagon.engines.runtime.simd import pointer
from antagon.engines.sphere.packer.pocket import centre, dot, pocket
from antagon.engines.sphere.packer.shells import Rim, Shell, seed_rim, seed_shell
from antagon.errors import AntagonError
from antagon.model.packing import Packing, radius_step


def exact_shells(packing: Packing, radius: float) -> Iterator[Shell]:
    """The shells that `pack_shell` gave: the seed, then one for each diameter until one ends at `radius`.

    Only a rim is held in memory. Folding them with `Rim.after` gives the rim at `radius`.
    """
    yield seed_shell(packing.seed)
    rim = seed_rim(packing.seed)
    while radius_step(rim.radius) < radius_step(radius):
        shell = _exact_shell(packing, rim, min(math.floor(rim.radius) + 1, radius))
        yield shell
        rim = rim.after(shell)


def exact_rim(packing: Packing, earlier: Rim | None = None) -> Rim:
    """The rim at the packing's radius. From an `earlier` one, it costs only the cells between them."""
    rim = earlier or seed_rim(packing.seed)
    while rim.radius < packing.radius:
        rim = rim.after(_exact_shell(packing, rim, min(math.floor(rim.radius) + 1, packing.radius)))
    return rim


def _exact_shell(packing: Packing, rim: Rim, outer: float) -> Shell:
    cells = packing.shell(rim.radius, outer)
    parents, rounded = packing.parents[cells], np.array(packing.positions[cells])
    positions = np.concatenate([rim.positions, np.empty(rounded.shape)])
    if not _recompute(positions, parents - np.int32(rim.first), rounded):
        raise AntagonError(
            f"The packing's cells inside radius {outer:g} do not rest on their parents: it is damaged. "
            "Delete the cache folder that `antagon doctor` names."
        )
    release_pages(packing.positions, packing.parents)
    counts = packing.counts[radius_step(rim.radius) + 1 : radius_step(outer) + 1]
    return Shell(outer, positions[len(rim.positions) :], parents, counts)


@kernel
def _recompute(positions: Any, parents: Any, rounded: Any) -> bool:
    """Fill the last rows of `positions`. Of its parents' two pockets, a cell is in the one that rounds to it."""
    cells, old = pointer(positions), len(positions) - len(parents)
    for new in range(len(parents)):
        a, b, c = parents[new, 0], parents[new, 1], parents[new, 2]
        if not 0 <= a < b < c < old + new:
            return False
        best = math.inf
        for side in (1.0, -1.0):
            point = pocket(centre(cells, a), centre(cells, b), centre(cells, c), side)
            matches = True
            for axis in range(3):
                matches &= np.float32(point[axis]) == rounded[new, axis]
            if matches and dot(point, point) < best:  # should both round alike, the nearer was filled first
                best = dot(point, point)
                for axis in range(3):
                    positions[old + new, axis] = point[axis]
        if best == math.inf:
            return False
    return True
