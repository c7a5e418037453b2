"""Keeps the bands of a Muller plot up with the visible run, by replaying it on a worker."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from antagon.analysis.muller import OF_DEMES, OF_SURFACE, Muller
from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView
from antagon_gui.session.worker import JobHandle, Worker

if TYPE_CHECKING:
    from antagon.simulation.muller.founders import FounderShares

_SECONDS_PER_JOB = 0.3
"""After this a job shows how far it has got, and the next one takes the newest view."""
_REST_MS = 150


class _Replay:
    """For the worker."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._shares: FounderShares | None = None
        self._radius = 0.0

    def trace(self, view: RunView, handle: JobHandle) -> None:
        """Publishes the bands, or why there are none."""
        try:
            handle.publish(self._traced(view, handle))
        except InputError as error:
            handle.publish(f"Only the strains are shown. {error}")

    def _traced(self, view: RunView, handle: JobHandle) -> Muller:
        from antagon.io.run_file.reader import files_of, open_run
        from antagon.simulation.muller.founders import FounderShares
        from antagon.simulation.muller.replay import replay_of

        scenario, frame = view.scenario, view.frame
        radius = scenario.final_radius if geometry_of(scenario).grows else 0
        if self._shares is None or radius != self._radius:  # a tumor's arrays end at its final radius
            self._shares, files = None, files_of(open_run(self._path)) if self._path else None
            if files and files.record.scenario.seed != scenario.seed:
                raise InputError(f"{self._path} has been replaced since it was opened.")
            self._shares, self._radius = FounderShares(replay_of(scenario, files, 1, handle.progress)), radius
        self._shares.follow(view.changes, view.strokes)
        muller = self._shares.up_to(frame.generation, handle.progress, _SECONDS_PER_JOB)
        shares = np.bincount([band.strain for band in muller.bands], muller.shares[:, -1])
        if muller.generations[-1] == frame.generation and not np.allclose(shares, frame.fractions, 0, 1e-9):
            raise InputError("The run cannot be replayed, because the file that it began with has changed.")
        return muller


class FounderTracker(QObject):
    """It holds nothing, and does nothing, until it is wanted. For the GUI thread."""

    changed = pyqtSignal(arguments=[])

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.worker = Worker("The Muller plot")
        self.worker.result.connect(self._receive)
        self.worker.failed.connect(lambda _: self._receive("The founders could not be traced."))
        self._session = session
        self._replay: _Replay | None = None
        self._traced: Muller | None = None
        self._asked: RunView | None = None
        self._problem = ""
        self._wanted = self._busy = False
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self.keep_up)

    @property
    def muller(self) -> Muller | None:
        """It may lag behind the run."""
        view = self._session.view
        if view is not None and (limitation := self._limitation(view)):
            return Muller.of_strains(view.series, limitation)
        return self._traced

    def set_wanted(self, wanted: bool) -> None:
        """What has been traced is kept."""
        self._wanted = wanted
        if not wanted and self._busy:
            self._cancel()
        self.keep_up()

    def keep_up(self) -> None:
        view = self._session.view
        is_free = self._wanted and not self._busy and not self._rest.isActive()
        if is_free and view is not None and view is not self._asked and not self._limitation(view):
            self._replay = self._replay or _Replay(self._session.path)
            self._asked, self._busy = view, True
            self.worker.submit(partial(self._replay.trace, view))

    def clear(self) -> None:
        self._cancel()
        self._replay, self._traced, self._problem = None, None, ""

    def _cancel(self) -> None:
        self.worker.cancel()
        self._rest.stop()
        self._asked, self._busy = None, False

    def _limitation(self, view: RunView) -> str:
        return OF_DEMES if geometry_of(view.scenario).has_demes else OF_SURFACE if view.earliest else self._problem

    def _receive(self, result: Muller | str) -> None:
        self._busy = False
        if isinstance(result, str):
            self.clear()
            self._problem = result
        else:
            self._traced = result
            if self._asked is not None and result.generations[-1] < self._asked.frame.generation:
                self._asked = None
            self._rest.start(_REST_MS if self._asked else 0)
        self.changed.emit()
