"""Keeps two processes from writing the same files, also on the network disks that have no locks.

The system's lock ends with its process. Where there is none, a marker file names its owner. A dead owner's marker is
taken over on the same host, but no host can tell whether another's process still runs.
"""

import errno
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

from antagon.errors import InputError
from antagon.io.outputs import remove_leftovers

_LINUX_ENOTSUPP = 524  # NFS and Cray's DVS leak it from the kernel, and Python has no name for it
_NO_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, _LINUX_ENOTSUPP}


class Locked(Exception):
    """Another process or thread holds the lock."""

    def __init__(self, marker: Path | None = None, owner: str | None = None) -> None:
        self.marker = marker
        """Set if the lock is a marker file, which may have outlived its owner."""
        self.owner = owner or "another process"


@contextmanager
def locked(path: Path, seconds: float = 0) -> Iterator[None]:
    """Hold the lock file `path`, or raise `Locked` after so many seconds."""
    marker = path.with_name(f"{path.name}.owner")
    with ExitStack() as held:
        try:
            held.enter_context(filelock.FileLock(path, timeout=seconds, fallback_to_soft=False))
            needs_marker = marker.exists()  # from a host that mounts this disk without locks
        except filelock.Timeout:
            raise Locked from None
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            needs_marker = True
        if needs_marker:
            lock = filelock.MarkerSoftFileLock(marker, timeout=seconds)
            try:
                held.enter_context(lock)
            except filelock.Timeout:
                owner = lock.owner
                raise Locked(marker, owner and f"process {owner.pid} on {owner.hostname.partition('?')[0]}") from None
        yield


@contextmanager
def locked_folder(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other antagon processes out of it. Clears away what a killed one left half written."""
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            held.enter_context(locked(folder / ".lock"))
        except Locked as lock:
            cause = f"Another antagon is writing into {folder}. Wait for it, or choose another --out."
            if lock.marker:
                cause = (
                    f"{folder} is locked by {lock.owner}. If that antagon still runs, wait for it or choose another "
                    f"--out. If it has ended, delete {lock.marker} and try again."
                )
            raise InputError(cause) from None
        try:
            remove_leftovers(folder)
            yield
        finally:
            with suppress(OSError):  # Windows will not remove a file that is open
                (folder / ".lock").unlink()


def has_byte_locks(path: Path) -> bool:
    """Whether this file can take the locks that SQLite uses."""
    if sys.platform != "win32":
        import fcntl

        try:
            with path.open("rb") as file:
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB, 1)
        except OSError as error:
            return error.errno not in _NO_LOCKS
    return True
