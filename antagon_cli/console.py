"""What the commands print. Results go to standard output; progress and notes go to standard error."""

import json
import math
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

from antagon.errors import Cancelled
from antagon.progress import Progress, silent

_SECONDS_BEFORE_FIRST_LOG_LINE = 2.0
_SECONDS_BETWEEN_LOG_LINES = 10.0


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def aligned(table: Collection[Sequence[str]], justify: Callable[[str, int], str], gap: int) -> list[str]:
    """A line for each row, with its cells padded to the width of their columns."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [(" " * gap).join(map(justify, row, widths)).rstrip() for row in table]


def shell_quoted(path: Path) -> str:
    """For a command that the user can paste. cmd.exe does not know single quotes."""
    return subprocess.list2cmdline([path]) if sys.platform == "win32" else shlex.quote(str(path))


def report(summary: Mapping[str, Any], text: str, *, as_json: bool, quiet: bool = False) -> None:
    if as_json:
        print(json.dumps(_plain(summary), allow_nan=False))
    elif not quiet:
        print(text)


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity, and knows neither paths nor numpy's types."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


@contextmanager
def progress_display(quiet: bool) -> Iterator[Progress]:
    """Bars on a terminal; in a log, a line now and then.

    Inside the block, Ctrl-C or SIGTERM stops the work at its next report, where it can save what it has. A second one
    stops it at once.
    """
    interrupted = False

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal interrupted
        if interrupted:
            raise KeyboardInterrupt
        interrupted = True

    def progress(task: str, done: float, total: float) -> None:
        if interrupted:
            raise Cancelled
        show(task, done, total)

    with ExitStack() as closing:
        for number in (signal.SIGINT, signal.SIGTERM):
            closing.callback(signal.signal, number, signal.signal(number, interrupt))
        show = silent if quiet else closing.enter_context(_bars()) if sys.stderr.isatty() else _log_lines()
        yield progress


@contextmanager
def _bars() -> Iterator[Progress]:
    from rich import progress as rich
    from rich.console import Console

    columns = (
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TimeRemainingColumn(),
    )
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        shown: dict[str, tuple[rich.TaskID, float]] = {}

        def update(task: str, done: float, total: float) -> None:
            now = time.monotonic()
            for name, (bar, updated) in list(shown.items()):
                if name != task and now - updated > 3:
                    bars.remove_task(bar)
                    del shown[name]
            bar = shown[task][0] if task in shown else bars.add_task(task, total=None)
            shown[task] = bar, now
            bars.update(bar, completed=done, total=total or None)

        yield update


def _log_lines() -> Progress:
    due = time.monotonic() + _SECONDS_BEFORE_FIRST_LOG_LINE

    def update(task: str, done: float, total: float) -> None:
        nonlocal due
        if time.monotonic() >= due and (done or not total):
            due = time.monotonic() + _SECONDS_BETWEEN_LOG_LINES
            note(f"{task}: {done / total:.0%}" if total else f"{task} ...")

    return update
