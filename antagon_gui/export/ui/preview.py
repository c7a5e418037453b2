"""The export dialog's preview, which another process draws so that the dialog stays live."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage, QPixmap
from PyQt6.QtWidgets import QLabel, QVBoxLayout, QWidget

from antagon_gui.export.render_process import RenderProcess
from antagon_gui.export.settings import Settings
from antagon_gui.export.shown_runs import ShownRun
from antagon_gui.session.worker import JobHandle, Worker

_ROOM = (580, 420)


class Preview(QWidget):
    """Its process grows the runs once, and lives until `stop`."""

    def __init__(self, runs: tuple[ShownRun, ...], generation: int) -> None:
        super().__init__()
        self.picture, self.state = QLabel(), QLabel()
        self.picture.setObjectName("preview")
        self.picture.setFixedSize(*_ROOM)
        self.picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.state.setProperty("role", "muted")
        self.state.setTextFormat(Qt.TextFormat.PlainText)
        self.state.setWordWrap(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.picture)
        layout.addWidget(self.state)
        layout.addStretch()
        self._generation = generation
        self._asked: Settings | None = None
        self._process = RenderProcess(runs)
        self._worker = Worker("The preview")
        self._worker.result.connect(self._show_pixels)
        self._worker.failed.connect(self._show_failure)

    def draw(self, settings: Settings) -> None:
        """Of the settings that arrive while a picture is being drawn, only the newest are drawn next."""
        width, height = settings.size or _ROOM
        scale = self.devicePixelRatioF() * min(_ROOM[0] / width, _ROOM[1] / height)
        size = max(round(width * scale), 1), max(round(height * scale), 1)
        settings = replace(settings, size=size, generation=self._generation)
        if settings != self._asked:
            self._asked = settings
            self.state.setText("Drawing the preview…")
            self._worker.submit(partial(self._render, settings))

    def stop(self) -> None:
        self._worker.cancel()
        self._process.kill()  # which also frees the worker at once
        self._worker.join(None)
        self._process.close()

    def _render(self, settings: Settings, handle: JobHandle) -> None:
        """On the worker's thread. Even if cancelled it reads its answer, or the next job would take it for its own."""
        handle.publish(self._process.render(settings, None))

    def _show_pixels(self, pixels: NDArray[np.uint8]) -> None:
        height, width, channels = pixels.shape
        kind = QImage.Format.Format_RGBA8888 if channels == 4 else QImage.Format.Format_RGB888
        pixmap: QPixmap = QPixmap.fromImage(QImage(pixels.tobytes(), width, height, width * channels, kind).copy())
        pixmap.setDevicePixelRatio(self.devicePixelRatioF())
        self.picture.setPixmap(pixmap)
        self.state.clear()

    def _show_failure(self, message: str) -> None:
        self.picture.clear()
        self.state.setText(message)
