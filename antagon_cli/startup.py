"""Shortens the wait for numba. It changes the whole process, so it is the command's to do and not the library's."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

_BLAS = "scipy.linalg.cython_blas"


def load_numba() -> None:
    """Do the imports that the first kernel would. Call it before any other thread imports."""
    with _collector_paused(), _blas_hidden():
        import_module("numba")
        with suppress(ImportError):  # another numba may keep it elsewhere, and is then only slower
            import_module("numba.np.arraymath")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Imports make many objects and next to no garbage, so later collections may pass over them too."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def _blas_hidden() -> Iterator[None]:
    """numba imports all of scipy.linalg to see if np.convolve and np.correlate can use BLAS. No kernel calls them."""
    if _BLAS in sys.modules:
        yield
        return
    sys.modules[_BLAS] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[_BLAS]
