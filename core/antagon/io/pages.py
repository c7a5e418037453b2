"""Advice to the system on arrays that are mapped from a file."""

import mmap
import sys
from contextlib import suppress
from typing import Any

from numpy.typing import NDArray

_LINUX_POPULATE_READ = 22  # Python has no name for it


def map_in(rows: NDArray[Any]) -> None:
    """Map these rows in one call, which is quicker than a fault every few pages. Other arrays are left alone."""
    whole: Any = rows
    while not isinstance(whole.base, mmap.mmap | None):
        whole = whole.base
    if sys.platform == "linux" and whole.base is not None and rows.size:
        start = rows.ctypes.data - whole.ctypes.data
        with suppress(OSError):  # before Linux 5.14
            whole.base.madvise(_LINUX_POPULATE_READ, start - start % mmap.PAGESIZE, rows.nbytes + start % mmap.PAGESIZE)
