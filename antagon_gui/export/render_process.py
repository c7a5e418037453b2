"""The program that makes the window's pictures and movies, so that the window stays live.

It reads a pickled (Recipe, Settings, Path) from its standard input. It writes lines of JSON: progress as
[task, done, total], and a failure as a string.
"""

import json
import os
import pickle
import signal
import sys
import time

from antagon.errors import AntagonError

_REPORT_SECONDS = 0.1


class _Reporter:
    """Once the window has gone, writing fails, and that ends the work."""

    def __init__(self) -> None:
        self._due = 0.0

    def __call__(self, task: str, done: float, total: float) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _REPORT_SECONDS
            print(json.dumps([task, float(done), float(total)]), flush=True)


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C in the terminal is for the window to act on
    recipe, settings, path = pickle.load(sys.stdin.buffer)
    if hasattr(os, "nice"):
        os.nice(5)
    from antagon_gui.export.hidden_context import hidden_context
    from antagon_gui.export.plan import plan_replay
    from antagon_gui.export.write import write

    progress = _Reporter()
    try:
        with hidden_context():
            write(plan_replay(recipe.history(progress), settings, path, progress), path, progress)
    except (AntagonError, OSError) as error:
        print(json.dumps(str(error)), flush=True)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
