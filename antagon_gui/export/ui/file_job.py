"""Writes pictures and movies off the GUI thread. This work is never cancelled: it is finished even at closing."""

import queue
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, pyqtSignal

from antagon_gui.scene.offscreen import save_png
from antagon_gui.session.worker import describe_failure

Picture = NDArray[np.uint8]


class Export(QObject):
    """One file being written on a thread of its own. It ends with one of its two signals."""

    saved = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.broken = False
        self._thread = threading.Thread(target=self._run, name=f"antagon: {path.name}")

    def start(self) -> None:
        self._thread.start()

    def join(self) -> None:
        self._thread.join()

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    def _write(self) -> str:
        """Write the file, and say what was saved."""
        raise NotImplementedError

    def _run(self) -> None:
        try:
            message = self._write()
        except Exception as error:
            self.broken = True
            self.failed.emit(describe_failure(f"Saving {self.path.name}", error))
        else:
            self.saved.emit(message)


class Snapshot(Export):
    def __init__(self, path: Path, picture: Picture) -> None:
        super().__init__(path)
        self._picture = picture

    def _write(self) -> str:
        save_png(self.path, self._picture)
        return f"Saved {self.path}"


class Recording(Export):
    def __init__(self, path: Path, size: tuple[int, int], frames_per_second: float) -> None:
        super().__init__(path)
        self._size = size
        self._frames_per_second = frames_per_second
        self.frames = 0
        self._pictures: queue.SimpleQueue[tuple[Picture, Callable[[], None]] | None] = queue.SimpleQueue()

    def add(self, picture: Picture, taken: Callable[[], None]) -> None:
        """Queue a frame. `taken` is called, on the encoder's thread, when there is room for the next."""
        self.frames += 1
        self._pictures.put((picture, taken))

    def finish(self) -> None:
        self._pictures.put(None)

    def _write(self) -> str:
        from antagon_gui.export.movie import MovieWriter

        with MovieWriter(self.path, self._size, self._frames_per_second) as movie:
            for picture, taken in iter(self._pictures.get, None):
                taken()
                movie.add(picture)
        if self.frames:
            return f"Saved {self.path} ({self.frames:,} frames)"
        return "The recording was stopped before its first frame, so nothing was saved"
