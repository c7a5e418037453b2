"""Encodes a live recording off the GUI thread. This work is never cancelled: it is finished even at closing."""

import queue
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QObject, pyqtSignal

from antagon.model.strains import Colour
from antagon_gui.session.worker import describe_failure

Picture = NDArray[np.uint8]


class Recording(QObject):
    """It ends with one of its two signals."""

    saved = pyqtSignal(str, arguments=["message"])
    failed = pyqtSignal(str, arguments=["message"])

    def __init__(
        self, path: Path, size: tuple[int, int], frames_per_second: float, strain_colours: Sequence[Colour]
    ) -> None:
        super().__init__()
        self.path = path
        self._strain_colours = strain_colours
        self.broken = False
        self.frames = 0
        self.size, self._frames_per_second = size, frames_per_second
        self._pictures: queue.SimpleQueue[tuple[Picture, Callable[[], None]] | None] = queue.SimpleQueue()
        self.encoder = threading.Thread(target=self._encode, name=f"antagon: {path.name}")

    def add(self, picture: Picture, taken: Callable[[], None]) -> None:
        """Queue a frame. `taken` is called, on the encoder's thread, when there is room for the next."""
        self.frames += 1
        self._pictures.put((picture, taken))

    def finish(self) -> None:
        self._pictures.put(None)

    def _encode(self) -> None:
        try:
            from antagon_gui.export.movie import MovieWriter

            with MovieWriter(self.path, self.size, self._frames_per_second, self._strain_colours) as movie:
                for picture, taken in iter(self._pictures.get, None):
                    taken()
                    movie.add(picture)
        except Exception as error:
            self.broken = True
            self.failed.emit(describe_failure(f"Saving {self.path.name}", error))
        else:
            nothing = "The recording was stopped before its first frame, so nothing was saved"
            self.saved.emit(f"Saved {self.path} ({self.frames:,} frames)" if self.frames else nothing)
