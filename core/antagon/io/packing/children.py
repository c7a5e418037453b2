"""The packing and its table of children, which all the clones on a tumor share."""

import threading

import numpy as np

from antagon.engines.sphere.children import Children, find_children
from antagon.io.capacity import require_memory
from antagon.io.packing.cache import load_packing
from antagon.model.packing import Packing, radius_step
from antagon.progress import Progress

_BYTES_PER_RADIUS_CUBED = 86
"""The table, and the counts that are needed while it is built."""

# The latest table, by packing seed and radius: a sweep's points share it, and it is too large to keep two.
_children: dict[tuple[int, int], Children] = {}
_lock = threading.Lock()


def tumor_tables(radius: float, seed: int, threads: int | None, progress: Progress) -> tuple[Packing, Children]:
    while not _lock.acquire(timeout=0.1):
        progress("Waiting for another survival study", 0, 0)
    try:
        name = seed, radius_step(radius)
        if name not in _children:
            forget_tables()
            require_memory_for_tables(radius, "Choose a smaller --final-radius, or close other programs.")
        packing = load_packing(radius, seed, threads=threads, progress=progress)
        if name not in _children:
            _children[name] = find_children(np.asarray(packing.inside(radius).parents), threads, progress)
        return packing, _children[name]
    finally:
        _lock.release()


def forget_tables() -> None:
    _children.clear()


def require_memory_for_tables(radius: float, fix: str) -> None:
    """Asked before the packing, which may take minutes."""
    require_memory(_BYTES_PER_RADIUS_CUBED * radius**3, f"Following clones to radius {radius:g}", fix)
