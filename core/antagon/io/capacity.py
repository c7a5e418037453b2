"""Refuses, before it starts, work that the memory or the disk cannot hold."""

import shutil
from pathlib import Path

from antagon.errors import InputError

# Asking about less is not worth an import.
_NEGLIGIBLE_BYTES = 50e6


def size_text(size: float) -> str:
    scale, unit = next((pair for pair in ((1e12, "TB"), (1e9, "GB"), (1e6, "MB")) if size >= pair[0]), (1e3, "kB"))
    return f"{size / scale:,.1f} {unit}"


def require_memory(needed: float, subject: str, mend: str) -> None:
    if needed > _NEGLIGIBLE_BYTES:
        import psutil

        free = psutil.virtual_memory().available
        if needed > free:
            raise InputError(f"{subject} needs {size_text(needed)} of memory, and {size_text(free)} is free. {mend}")


def require_disk(needed: float, place: Path, subject: str, mend: str) -> None:
    existing = next(folder for folder in (place, *place.absolute().parents) if folder.is_dir())
    free = shutil.disk_usage(existing).free
    if needed > free:
        raise InputError(
            f"{subject} needs up to {size_text(needed)} of disk, and {existing} has {size_text(free)} free. {mend}"
        )
