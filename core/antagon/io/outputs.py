"""Output paths: refused before any work if they cannot be used, and never left half written."""

import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from antagon.errors import AntagonError, InputError
from antagon.locations import try_writing

_RETRY_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)
"""In seconds. A virus scanner lets go within them, and a spreadsheet never does."""


class FileInUse(AntagonError):
    """Windows will neither replace nor remove a file that another program has open."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} cannot be replaced: it is read-only, or open in another program, such as Excel or a virus "
            "scanner. Close it there, then try again."
        )
        self.path = path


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
def atomic_write(path: Path, *, synced: bool = True) -> Iterator[Path]:
    """Yield a temporary name with the same suffix, which replaces `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = _temporary_name(path)
    try:
        yield temporary
        replace_file(temporary, path, synced=synced)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def export_write(path: Path) -> Iterator[Path]:
    """`atomic_write` for a file that the user named, with a message for when the disk refuses it."""
    try:
        with atomic_write(path) as temporary:
            yield temporary
    except OSError as error:
        raise AntagonError(
            f"{path} could not be written: {error.strerror}. Free some space, or choose another place."
        ) from None


@contextmanager
def scratch_folder(beside: Path) -> Iterator[Path]:
    """A hidden folder on the same disk as this file, so that a draft in it can take the file's place."""
    folder = _temporary_name(beside)
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def replace_file(draft: Path, path: Path, *, synced: bool = True) -> None:
    """Put a finished draft in the place of `path`. If `synced`, not even a power cut leaves it half written."""

    def replace() -> None:
        if synced:
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
        draft.replace(path)

    _retry_while_in_use(path, replace)


def remove_file(path: Path) -> None:
    _retry_while_in_use(path, lambda: path.unlink(missing_ok=True))


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def remove_leftovers(folder: Path) -> None:
    """Clear away what a killed process left half written. Only the holder of the folder's lock may."""
    for leftover in folder.glob(".*.????????.partial.*"):
        with suppress(OSError):
            leftover.unlink()


def _temporary_name(path: Path) -> Path:
    return path.with_name(f".{path.stem[:100]}.{secrets.token_hex(4)}.partial{path.suffix}")


def _retry_while_in_use(path: Path, change: Callable[[], None]) -> None:
    for pause in (0, *_RETRY_PAUSES):
        time.sleep(pause)
        with suppress(PermissionError):
            return change()
    raise FileInUse(path)


def _check_writable(folder: Path, subject: str) -> None:
    try:
        existing = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not existing.is_dir():
            raise InputError(f"{subject} cannot be written: {existing} is a file, not a folder. Choose another place.")
        try_writing(existing)
    except StopIteration:
        raise InputError(f"{subject} cannot be written: there is no such drive. Choose another place.") from None
    except OSError as error:
        raise InputError(f"{subject} cannot be written: {error.strerror}. Choose a folder you can write to.") from None
