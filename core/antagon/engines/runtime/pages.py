"""Paging in and out for arrays that are mapped from a file. Other arrays are left alone."""

import mmap
import sys
from contextlib import suppress
from typing import Any

from numpy.typing import NDArray

LARGE_BYTES = 500e6
"""A packing's files pass this just beyond the paper's radius of 200. Smaller ones may stay in memory whole."""

_BYTES_PER_FAULT = 2**16  # Linux maps the pages round the one that is asked for


def prefault(rows: NDArray[Any]) -> None:
    """Map these rows before a kernel reads them: its prefetches do nothing on a page that is not mapped."""
    if isinstance(_whole(rows).base, mmap.mmap):
        rows.reshape(-1)[:: _BYTES_PER_FAULT // rows.itemsize].sum()


def release_pages(*arrays: NDArray[Any]) -> None:
    """Give back the memory of the large files behind these arrays. They stay valid, and are read again on demand."""
    for whole in map(_whole, arrays):
        if sys.platform != "win32" and isinstance(whole.base, mmap.mmap) and whole.nbytes > LARGE_BYTES:
            with suppress(OSError):  # it is only advice
                whole.base.madvise(mmap.MADV_DONTNEED)


def _whole(rows: NDArray[Any]) -> Any:
    """The array that these rows are a view of."""
    whole: Any = rows
    while hasattr(whole.base, "base"):
        whole = whole.base
    return whole
