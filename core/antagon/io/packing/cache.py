"""Packings, cached on disk for each packing seed and extended on demand. Any thread or process may ask at any time."""

import atexit
import errno
import math
import re
import shutil
import tempfile
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.shells import pack_shell, seed_rim, seed_shell
from antagon.errors import AntagonError, AntagonWarning
from antagon.io.capacity import require_disk
from antagon.io.locks import Locked, locked
from antagon.io.outputs import FileInUse, remove_leftovers
from antagon.io.packing.store import Damaged, StaleState, Store
from antagon.locations import cache_folder
from antagon.model import checks
from antagon.model.limits import MAX_RADIUS, MAX_SEED
from antagon.model.packing import STEPS_PER_DIAMETER, Packing
from antagon.progress import Progress, silent

VERSION = 1
"""Of the files' layout and of the packing's arithmetic."""

_PREFIX = f"packing-v{VERSION}-seed"
_LOCK_WAIT_SECONDS = 0.05
_SECONDS_PER_TURN = 5.0
"""How long a writer keeps the lock, so that a faster writer or a repair gets a turn."""
SECONDS_BEFORE_PASSING_BY = 15.0
_MAX_FAILURES = 4
_SECONDS_AFTER_FAILURE = 0.05
_BYTES_PER_RADIUS_CUBED = 117
_MEND = "Free some space, or set ANTAGON_CACHE_DIR to a folder on another disk."
_LOOK_AHEAD = 2
"""A simulation needs cells a little beyond the radius that it has reached."""

_stale_lock_owners: set[str] = set()
"""The owners of the stale locks that this process has met."""


class CachedPacking(NamedTuple):
    seed: int
    radius: float
    """0 if it is damaged."""
    bytes: int


def load_packing(
    radius: float, seed: int = 0, *, must_cache: bool = False, threads: int | None = None, progress: Progress = silent
) -> Packing:
    """The packing out to the next whole `radius`, memory-mapped. Packs whatever the cache lacks.

    If the cache cannot be used, a temporary folder stands in for it, unless `must_cache` is set.
    """
    whole_radius = max(math.ceil(checks.number("radius", radius, 0, MAX_RADIUS + _LOOK_AHEAD)), 1)
    seed = checks.whole("packing_seed", seed, 0, MAX_SEED)
    try:
        return _load(cache_folder(), whole_radius, seed, threads, progress)
    except _Unusable as error:
        cause = f"The packing cannot be cached in {cache_folder()} ({error})"
    fix = "Set ANTAGON_CACHE_DIR to a folder that you can write to, and that has room."
    if must_cache:
        raise AntagonError(f"{cause}. {fix}")
    warnings.warn(f"{cause}, so it is packed anew in a temporary folder. {fix}", AntagonWarning, stacklevel=1)
    try:
        return _load(_fallback_folder(), whole_radius, seed, threads, progress)
    except _Unusable as error:
        raise AntagonError(f"{cause}, nor in a temporary folder ({error}). {fix}") from None


def cached_packings() -> list[CachedPacking]:
    """What the cache folder holds, by seed."""
    found = []
    for folder in cache_folder().glob(f"{_PREFIX}*"):
        if match := re.fullmatch(rf"{_PREFIX}(\d+)", folder.name):
            seed, radius, size = int(match[1]), 0, 0
            with suppress(Damaged, OSError):
                size = sum(file.stat().st_size for file in folder.iterdir())
                radius = _store(seed).state().radius
            found.append(CachedPacking(seed, radius, size))
    return sorted(found)


def cached_radius(seed: int) -> float:
    """How far this packing reaches without any more work."""
    try:
        return _store(seed).state().radius
    except (Damaged, OSError):
        return 0


def matching_packing(seed: int, counts: NDArray[np.int64]) -> Packing | None:
    """The cached packing with these `counts`, if it is there and whole. Counts tell any two large packings apart."""
    store, radius = _store(seed), (len(counts) - 1) / STEPS_PER_DIAMETER
    with suppress(Damaged, OSError):
        state = store.state()
        if np.array_equal(state.counts[: len(counts)], counts):
            return store.open(state, math.ceil(radius), silent).inside(radius)
    return None


def require_disk_to_pack(radius: float, seed: int) -> None:
    """Refuse now a packing that would fill the cache's disk later."""
    with suppress(OSError):  # `load_packing` then falls back on a temporary folder
        _require_disk(cache_folder(), cached_radius(seed), radius)


def _require_disk(folder: Path, reached: float, radius: float) -> None:
    require_disk(_BYTES_PER_RADIUS_CUBED * (radius**3 - reached**3), folder, f"A packing of radius {radius:g}", _MEND)


class _Unusable(Exception):
    """This folder cannot hold a cache."""


def _store(seed: int, root: Path | None = None) -> Store:
    return Store((root or cache_folder()) / f"{_PREFIX}{seed}", seed)


def _load(root: Path, radius: int, seed: int, threads: int | None, progress: Progress) -> Packing:
    store = _store(seed, root)
    reached, failures, last_growth = 0, 0, time.monotonic()
    with KernelPool(threads) as pool:
        while True:
            try:
                with suppress(Damaged):  # judged again under the lock, since a repair may be under way
                    state = store.state()
                    if state.radius >= radius:
                        return store.open(state, radius, progress)
                    if state.radius != reached:  # a repair begins again from 0
                        reached, failures, last_growth = state.radius, 0, time.monotonic()
                progress("Packing cells", reached**3, radius**3)
                with _write_lock(store, time.monotonic() - last_growth):
                    _extend(store, radius, pool, progress)
            except (Locked, StaleState, Damaged):
                continue
            except (OSError, FileInUse) as error:
                if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                    raise AntagonError(f"The disk of {root} filled up during packing. {_MEND}") from None
                if (failures := failures + 1) == _MAX_FAILURES or not _is_transient(error):
                    raise _Unusable(getattr(error, "strerror", None) or "another program has it open") from error
                time.sleep(_SECONDS_AFTER_FAILURE * failures)


def _is_transient(error: Exception) -> bool:
    return getattr(error, "errno", None) not in (errno.EDQUOT, errno.EROFS, errno.ENOTDIR)


@contextmanager
def _write_lock(store: Store, seconds_idle: float) -> Iterator[None]:
    """Raises `Locked` while another writer is at work. A stale marker is ignored, with a warning."""
    store.folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            held.enter_context(locked(store.folder / "lock", _LOCK_WAIT_SECONDS))
            remove_leftovers(store.folder)
        except Locked as lock:
            if lock.marker is None or (
                lock.owner not in _stale_lock_owners and seconds_idle < SECONDS_BEFORE_PASSING_BY
            ):
                raise
            if lock.owner not in _stale_lock_owners:
                _stale_lock_owners.add(lock.owner)
                warnings.warn(
                    f"The packing cache is locked by {lock.owner}, which is not adding to it. Packing goes on "
                    f"without the lock. If that process has ended, delete {lock.marker}.",
                    AntagonWarning,
                    stacklevel=1,
                )
        yield


def _extend(store: Store, radius: int, pool: KernelPool, progress: Progress) -> None:
    """Pack toward `radius` for one turn, unless someone else has got there meanwhile."""
    try:
        state = store.state()
        store.check(state, min(state.radius, radius), progress)
        if state.radius >= radius:
            return
        rim = store.rim(state) if state.radius else seed_rim(store.seed)
    except Damaged:
        store.reset()
        return
    _require_disk(store.folder, state.radius, radius)
    deadline = time.monotonic() + _SECONDS_PER_TURN
    # A diameter is written while the next is packed. Leaving the block waits for that, so the lock outlasts it.
    with ThreadPoolExecutor(1, thread_name_prefix="antagon-packing") as writer:
        committed = writer.submit(lambda: state)  # so that the first diameter, too, has a write to wait for
        for reached in range(state.radius, radius):
            report = partial(progress, "Packing cells", reached**3, radius**3)
            report()
            shell = pack_shell(rim, reached + 1, pool, report)
            rim = rim.after(shell)
            shells = [shell] if reached else [seed_shell(store.seed), shell]
            committed = writer.submit(store.append, committed.result(), shells, rim)
            if time.monotonic() > deadline:
                break
        committed.result()


@cache
def _fallback_folder() -> Path:
    """Stands in for a cache that cannot be written, until the process ends."""
    try:
        folder = tempfile.mkdtemp(prefix="antagon-")
    except OSError as error:
        raise _Unusable(error.strerror) from error
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
