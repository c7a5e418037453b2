"""The decorators that all kernels use, and fixes for numba's disk cache."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching

from antagon.locations import try_writing

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCE_ROOT = Path(__file__).resolve().parents[3]
_STEP_OPTIONS = {"forceinline": True, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_ENGINE_IMPORT = re.compile(r"^from (antagon\.engines[\w.]*) import", re.MULTILINE)


def _make_cache_folder(locator: Any) -> None:
    """In place of numba's own probe, which can take hours on Windows: see `try_writing`."""
    folder = Path(locator.get_cache_path())
    folder.mkdir(parents=True, exist_ok=True)
    try_writing(folder)


class _DiskCache(caching.FunctionCache):  # type: ignore[misc]
    """What `cache=True` gives, except that a disk which is full, over quota or failing costs only time."""

    class _impl_class(caching.CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = tuple(
            type(locator.__name__, (locator,), {"ensure_cache_path": _make_cache_folder})
            for locator in caching.CompileResultCacheImpl._locator_classes
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, code)


def kernel(function: Function) -> Function:
    """Compile an entry point: it releases the GIL, and is cached on disk where there is a place for that."""
    # numba looks at the function's own file alone, and would keep stale code when a callee's file changes. It names
    # the cache file after the function, so a hash of the callees' source goes into that name.
    function.__qualname__ += "_" + _source_hash(function.__module__)
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # no writable folder
        compiled._cache = _DiskCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a small named step of a kernel. LLVM inlines it, which compiles far faster than numba's own inlining."""
    return cast(Function, numba.extending.register_jitable(**_STEP_OPTIONS)(function))


def borrowing_step(function: Function) -> Function:
    """A step that neither makes nor returns an array, and so need not count references to those it is given.

    Where a step has an early exit, numba fails to remove that counting, and it can halve the speed of an inner loop.
    """
    return cast(Function, numba.extending.register_jitable(_nrt=False, **_STEP_OPTIONS)(function))


@cache
def _source_hash(module: str) -> str:
    """A hash of a module and of all it imports as `from antagon.engines.x import y`, directly or not."""
    digest = hashlib.sha256(f"boundscheck={numba.config.BOUNDSCHECK}".encode())
    modules = [module]
    for name in modules:
        path = _SOURCE_ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if path.is_file():
            source = path.read_text(encoding="utf-8")
            digest.update(source.encode())
            modules += [found for found in dict.fromkeys(_ENGINE_IMPORT.findall(source)) if found not in modules]
    return digest.hexdigest()[:10]
