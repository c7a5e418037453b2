"""A file that holds back its write errors, for HDF5 to write into.

HDF5 writes while it frees objects, where an error is printed and lost, and a file whose write failed cannot be closed.
So errors such as a full disk are hidden from HDF5, and raised once it has finished.
"""

import io
from typing import Any


class DeferredErrorFile(io.FileIO):
    failure: OSError | None = None

    def write(self, data: Any, /) -> int:
        remaining = whole = memoryview(data).cast("B")
        try:
            while remaining and self.failure is None:
                remaining = remaining[super().write(remaining) :]
        except OSError as error:
            self.failure = error.with_traceback(None)  # the traceback would keep HDF5's buffer alive
        return len(whole)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0

    def __exit__(self, *exception: Any) -> None:
        super().__exit__(*exception)
        if self.failure is not None:
            raise self.failure
