"""Output paths: refused before any work if they cannot be used, and never left half written."""

import os
import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from antagon.errors import InputError


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user gave it, with `~` for the home folder."""
    return Path(os.path.expanduser(path))  # noqa: PTH111  # Path.expanduser raises on a name such as ~$table.csv


def check_output_file(path: Path, option: str, *, overwrite: bool, suffixes: Sequence[str] = ()) -> None:
    """Refuse a file of the wrong kind, one that cannot be written, or one that exists. Creates nothing."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{option} must name a file ending in {' or '.join(suffixes)}, not {path}.")
    _check_writable(path.parent, f"{option} {path}")
    try:
        if path.is_dir():
            raise InputError(f"{option} {path} is a folder. Give the name of a file.")
        exists = path.exists()
    except OSError as error:
        raise InputError(f"{option} {path} cannot be written: {error.strerror}. Choose another name.") from None
    if exists and not overwrite:
        raise InputError(f"{path} already exists. Choose another {option}, or add --overwrite to replace it.")


def check_output_folder(folder: Path, names: Sequence[str], *, overwrite: bool) -> None:
    """Refuse an `--out` folder that cannot be written, or that already holds one of these files."""
    _check_writable(folder, f"--out {folder}")
    for name in names:
        check_output_file(folder / name, "--out", overwrite=overwrite)


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a temporary name with the same suffix, which replaces `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.stem[:100]}.{secrets.token_hex(4)}.partial{path.suffix}")
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def locked_folder(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other antagon processes out of it. Clears away what a killed one left half written."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"Another antagon is writing into {folder}. Wait for it, or choose another --out.") from None
    try:
        for leftover in folder.glob(".*.????????.partial.*"):
            leftover.unlink()
        yield
    finally:
        with suppress(OSError):  # Windows will not remove a file that is open
            (folder / ".lock").unlink()
        lock.release()


def _check_writable(folder: Path, subject: str) -> None:
    """Really make a file in the nearest existing folder: permission bits say nothing of read-only mounts."""
    try:
        existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not existing.is_dir():
            raise InputError(f"{subject} cannot be written: {existing} is a file, not a folder. Choose another place.")
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError(f"{subject} cannot be written: {error.strerror}. Choose a folder you can write to.") from None
