"""The program that makes the window's pictures and movies, so that the window stays live, and the handle on it.

They exchange pickles. The program reads the shown runs, and then answers each (Settings, Path or None): first with
progress as (task, done, total), then with None for a written file, the pixels of a preview, or a failure as a string.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antagon.errors import AntagonError
from antagon.progress import Progress, silent
from antagon_gui.export.settings import Settings
from antagon_gui.export.shown_runs import ShownRun, ShownRuns

_REPORT_SECONDS = 0.1


class RenderProcess:
    """Any thread may `kill` it. Call the rest from one thread at a time."""

    def __init__(self, runs: tuple[ShownRun, ...]) -> None:
        command = [sys.executable, "-P", "-m", __name__]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}  # antagon may be running uninstalled
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self._unsent: list[object] = [runs]  # writing may block until the program has started

    def render(self, settings: Settings, path: Path | None, progress: Progress = silent) -> NDArray[np.uint8] | None:
        """Write a file, or with no `path` return a preview. The runs stay grown for the next call."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests is not None
        assert answers is not None
        messages, self._unsent = [*self._unsent, (settings, path)], []
        try:
            for message in messages:
                pickle.dump(message, requests)
            requests.flush()
            while isinstance(answer := pickle.load(answers), tuple):
                progress(*answer)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # for its own status
            self.kill()
            raise AntagonError(f"its process ended with status {self._process.wait()}. Try a smaller size.") from None
        if isinstance(answer, str):
            raise AntagonError(answer)
        pixels: NDArray[np.uint8] | None = answer
        return pixels

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        with suppress(OSError), self._process:  # closes the pipes, which may hold a request that was never read
            self.kill()


class _Answers:
    """Once the window has gone, writing fails, and that ends the work."""

    def __init__(self) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        with Path(os.devnull).open("wb") as nowhere:  # a graphics driver may print too
            os.dup2(nowhere.fileno(), 1)
        self._due = 0.0

    def send(self, answer: object) -> None:
        try:
            pickle.dump(answer, self._pipe)
            self._pipe.flush()
        except OSError:
            sys.exit(1)

    def progress(self, task: str, done: float, total: float) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _REPORT_SECONDS
            self.send((task, float(done), float(total)))


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C in the terminal is for the window to act on
    answers, requests = _Answers(), sys.stdin.buffer
    if hasattr(os, "nice"):
        os.nice(5)
    from antagon_gui.export.hidden_context import hidden_context

    with suppress(EOFError):
        shown = pickle.load(requests)
        settings, path = pickle.load(requests)
        try:
            with hidden_context():
                runs = ShownRuns(shown, answers.progress)
                while path is None:
                    answers.send(runs.preview(settings))
                    settings, path = pickle.load(requests)
                runs.write(settings, path)
            answers.send(None)
        except (AntagonError, OSError) as error:
            while True:  # the reason holds for each later preview too
                answers.send(str(error))
                pickle.load(requests)


if __name__ == "__main__":
    main()
