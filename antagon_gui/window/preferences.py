"""What the window remembers between starts. Whatever is missing or damaged takes its default."""

import json
import logging
import os
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import platformdirs

from antagon.io.outputs import FileInUse, atomic_write
from antagon.locations import user_path

log = logging.getLogger(__name__)

_MAX_RECENT = 8
_MAX_BYTES = 1_000_000


def settings_file() -> Path:
    chosen = os.environ.get("ANTAGON_CONFIG_DIR")
    folder = user_path(chosen) if chosen else platformdirs.user_config_path("antagon", appauthor=False)
    return folder / "window.json"


@dataclass
class Preferences:
    theme: str = "dark"
    geometry: bytes = b""
    layout: bytes = b""
    recent: list[Path] = field(default_factory=list)
    folders: dict[str, Path] = field(default_factory=dict)
    """Where the last file of each kind was."""
    offered: list[str] = field(default_factory=list)
    """The occasions on which the guided experiments have been offered."""

    @classmethod
    def load(cls) -> Self:
        stored, preferences = _stored(), cls()
        if isinstance(theme := stored.get("theme"), str):
            preferences.theme = theme
        preferences.geometry, preferences.layout = _unsealed(stored.get("geometry")), _unsealed(stored.get("layout"))
        if isinstance(recent := stored.get("recent"), list):
            preferences.recent = [Path(path) for path in recent if _is_path(path)][:_MAX_RECENT]
        if isinstance(folders := stored.get("folders"), dict):
            preferences.folders = {kind: Path(path) for kind, path in folders.items() if _is_path(path)}
        if isinstance(offered := stored.get("offered"), list):
            preferences.offered = [occasion for occasion in offered if isinstance(occasion, str)]
        return preferences

    def save(self) -> None:
        stored = {
            "theme": self.theme,
            "geometry": _sealed(self.geometry),
            "layout": _sealed(self.layout),
            "recent": [str(path) for path in self.recent],
            "folders": {kind: str(path) for kind, path in self.folders.items()},
            "offered": self.offered,
        }
        try:
            with atomic_write(settings_file()) as temporary:
                temporary.write_text(json.dumps(stored, indent=1), encoding="utf-8")
        except OSError as error:
            log.warning("The window's settings were not saved in %s: %s.", settings_file(), error.strerror)
        except FileInUse as error:
            log.warning("The window's settings were not saved. %s", error)

    def note_recent(self, path: Path) -> None:
        path = path.absolute()
        self.recent = [path, *(other for other in self.recent if other != path)][:_MAX_RECENT]


def _stored() -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        path = settings_file()
        if path.is_file() and path.stat().st_size < _MAX_BYTES:
            stored = json.loads(path.read_bytes())
            if isinstance(stored, dict):
                return stored
    return {}


def _is_path(text: object) -> bool:
    return isinstance(text, str) and text.isprintable() and bool(text)


def _sealed(state: bytes) -> str:
    """With a checksum, since Qt trusts the state that it is given and can crash on a damaged one."""
    return zlib.compress(state).hex()


def _unsealed(text: Any) -> bytes:
    with suppress(TypeError, ValueError, zlib.error):
        return zlib.decompress(bytes.fromhex(text))
    return b""
