"""What the window may ask of any analysis panel."""

import time

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QDockWidget, QWidget

from antagon_gui.session.worker import Worker
from antagon_gui.widgets.theme import Theme


class Panel(QWidget):
    """Works only while it is watched. A dock behind a tab is not hidden, so the panel listens to its dock too."""

    failed = pyqtSignal(str, arguments=["message"])

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self.watched = False
        self._stopped = False
        self._dock: QDockWidget | None = None
        self._workers: list[Worker] = []

    def own(self, worker: Worker) -> Worker:
        """Stop and join this worker with the panel, and pass on its failures."""
        self._workers.append(worker)
        worker.failed.connect(self.failed)
        return worker

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.update()

    def set_watched(self, watched: bool) -> None:
        watched = watched and not self._stopped
        if watched != self.watched:
            self.watched = watched
            self.watching_changed()

    def watching_changed(self) -> None:
        """Start or stop the work, as `watched` now says."""

    def stop(self) -> None:
        """Cancel all work for good, without waiting for it."""
        self._stopped = True
        self.set_watched(False)
        for worker in self._workers:
            worker.cancel()

    def join(self, timeout: float) -> bool:
        deadline = time.monotonic() + timeout
        return all(worker.join(max(deadline - time.monotonic(), 0)) for worker in self._workers)

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        dock = self.parentWidget()
        if isinstance(dock, QDockWidget) and dock is not self._dock:
            self._dock = dock
            dock.visibilityChanged.connect(self.set_watched)
        self.set_watched(True)

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        self.set_watched(False)
