"""Where the files that come with antagon are, where it keeps its own, and where a user's path leads."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def bundled(*parts: str) -> Path:
    """A path under `shaders` or `resources`: inside the package when installed, else in the checkout."""
    root = _PACKAGE if (_PACKAGE / parts[0]).is_dir() else _PACKAGE.parents[1]
    return root.joinpath(*parts)


def cache_folder() -> Path:
    """The folder of cached packings. It may not exist yet."""
    chosen = os.environ.get("ANTAGON_CACHE_DIR")
    return user_path(chosen) if chosen else platformdirs.user_cache_path("antagon", appauthor=False)


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user gave it, with `~` for the home folder."""
    return Path(os.path.expanduser(path))  # noqa: PTH111  # Path.expanduser raises on a name such as ~$table.csv


def try_writing(folder: Path) -> None:
    """Make a file and remove it, or raise `OSError`. Permission bits say nothing of read-only mounts and quotas.

    `tempfile` is no use here: on Windows it tries 2³¹ names in a folder that it may not write (CPython gh-66305).
    """
    probe = folder / f".antagon-{secrets.token_hex(8)}"
    probe.touch(exist_ok=False)
    with suppress(OSError):
        probe.unlink()
