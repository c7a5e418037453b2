"""Tells the window when its worker is waiting for numba. Import this on a worker: it imports numba."""

import threading
from contextlib import AbstractContextManager

from numba.core import event

from antagon_gui.session.worker import Activity, JobHandle


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, handle: JobHandle) -> None:
        self._handle = handle
        self._thread = threading.current_thread()

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            self._handle.send(activity=Activity("Compiling for this computer (first use only)"))

    def on_end(self, _: object) -> None:
        """The job's next progress or result replaces the notice."""


def announcing_compilation(handle: JobHandle) -> AbstractContextManager[object]:
    """Within this, each compilation on the calling thread is sent as an activity. A cached kernel is not."""
    listening: AbstractContextManager[object] = event.install_listener("numba:compile", _Announcer(handle))
    return listening
