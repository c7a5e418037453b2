"""Refuses, before it starts, work that the memory or the disk cannot hold."""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from antagon.errors import InputError

# Smaller requests are not checked, which saves importing psutil.
_NEGLIGIBLE_BYTES = 50e6

_OWN_CGROUPS = Path("/proc/self/cgroup")
_CGROUP_MOUNT = Path("/sys/fs/cgroup")
# The files of the limit and the use, and the prefix in memory.stat: for version 2 of cgroups, and for version 1.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def size_text(size: float) -> str:
    scale, unit = next((pair for pair in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")) if size >= pair[0]), (1e3, "kB"))
    return f"{size / scale:,.1f} {unit}"


def free_memory() -> int:
    """What this process can still take: of the machine's memory, and under the limit of its job or container."""
    import psutil

    return min([int(psutil.virtual_memory().available), *_free_in_cgroups()])


def require_memory(needed: float, subject: str, fix: str) -> None:
    if needed > _NEGLIGIBLE_BYTES and needed > (free := free_memory()):
        limit = " under the limit that this job was given" * (min(_free_in_cgroups(), default=needed) < needed)
        raise InputError(f"{subject} needs {size_text(needed)} of memory, and {size_text(free)} is free{limit}. {fix}")


def require_disk(needed: float, place: Path, subject: str, fix: str) -> None:
    existing = next(folder for folder in (place, *place.absolute().parents) if folder.is_dir())
    free = shutil.disk_usage(existing).free
    if needed > free:
        raise InputError(
            f"{subject} needs up to {size_text(needed)} of disk, and {existing} has {size_text(free)} free. {fix}"
        )


def _free_in_cgroups() -> Iterator[int]:
    """The room under each limit. SLURM sets its own on a parent of the process's group, and psutil sees none."""
    try:
        memberships = [line.split(":", 2) for line in _OWN_CGROUPS.read_text(encoding="utf-8").splitlines()]
    except OSError:
        return
    for _, controller, name in memberships:
        if controller in _CGROUP_FILES:
            *files, prefix = _CGROUP_FILES[controller]
            group = PurePosixPath(name.lstrip("/"))
            for folder in (_CGROUP_MOUNT / controller / level for level in (group, *group.parents)):
                with suppress(OSError, ValueError):  # no such group, or the limit "max"
                    limit, used = (int((folder / file).read_bytes()) for file in files)
                    yield max(limit - used + _cached_files(folder, prefix), 0)


def _cached_files(group: Path, prefix: str) -> int:
    """The page cache counts as used, but the kernel reclaims it before it kills a process."""
    with suppress(OSError):
        lines = map(str.split, (group / "memory.stat").read_text(encoding="utf-8").splitlines())
        return sum(int(size) for name, size in lines if name in (f"{prefix}active_file", f"{prefix}inactive_file"))
    return 0
