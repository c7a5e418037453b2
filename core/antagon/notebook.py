"""What differs in a notebook: long calls show a bar, and pictures and movies show themselves."""

import inspect
import math
import os
import sys
import threading
import time
from base64 import b64encode
from collections.abc import Callable
from functools import wraps
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

if TYPE_CHECKING or os.name != "nt":
    from pathlib import PosixPath as LocalPath  # before Python 3.12, Path itself cannot be subclassed
else:
    from pathlib import WindowsPath as LocalPath

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_DELAY, _INTERVAL = 0.5, 0.2
"""Seconds before a bar appears, and between its updates."""
_MAX_EMBEDDED_BYTES = 50_000_000
_TAGS = {
    **{f".{kind}": f'<img src="data:image/{kind};base64,{{}}">' for kind in ("png", "gif")},
    **{
        f".{kind}": f'<video controls loop muted style="max-width:100%" src="data:video/{kind};base64,{{}}"></video>'
        for kind in ("mp4", "webm")
    },
}


def in_notebook() -> bool:
    """IPython in a terminal has no kernel, and cannot show HTML."""
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return get_shell is not None and hasattr(get_shell(), "kernel")


def with_bar(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """In a notebook, give the function a bar for its `progress` unless the caller gave one."""
    signature = inspect.signature(function)

    @wraps(function)
    def shown(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        is_shown = in_notebook() and threading.current_thread() is threading.main_thread()
        if not is_shown or "progress" in signature.bind_partial(*args, **kwargs).arguments:
            return function(*args, **kwargs)
        kwargs["progress"] = bar = _Bar()
        try:
            return function(*args, **kwargs)
        finally:
            bar.close()

    return shown


class _Bar:
    """Plain HTML, so that it needs no widgets."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _DELAY
        self._output: Any = None

    def __call__(self, task: str, done: float, total: float) -> None:
        if (now := time.monotonic()) >= self._due:
            self._due = now + _INTERVAL
            value, percent = (f' value="{done / total:.3f}"', f" {done / total:.0%}") if total else ("", "")
            self._show(f"<progress{value}></progress> {escape(task)}{percent}")

    def close(self) -> None:
        self._due = math.inf
        if self._output is not None:
            self._show("")

    def _show(self, html: str) -> None:
        if self._output is None:
            self._output = sys.modules["IPython"].display.display({"text/html": html}, raw=True, display_id=True)
        else:
            self._output.update({"text/html": html}, raw=True)


class _MediaPath(LocalPath):
    def _repr_html_(self) -> str | None:
        """The file is embedded, so that it plays wherever the notebook goes. A huge one shows as its path."""
        tag = _TAGS.get(self.suffix.lower())
        if tag is None or not self.is_file() or self.stat().st_size > _MAX_EMBEDDED_BYTES:
            return None
        return tag.format(b64encode(self.read_bytes()).decode())

    def __repr__(self) -> str:
        return repr(Path(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Path, (str(self),)


def shown_inline(path: Path) -> Path:
    """In a notebook, an equal path that shows its picture or plays its movie."""
    return _MediaPath(path) if in_notebook() else path
