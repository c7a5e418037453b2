"""Where the files that come with antagon are, and where it keeps its own."""

import os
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
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("antagon", appauthor=False)
