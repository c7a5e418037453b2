"""Tells the window when its worker is waiting for numba. Import this on a worker: it imports numba."""

import threading
from contextlib import AbstractContextManager

from numba.core import event

from antagon_gui.session.worker import Activity, Ticket


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, ticket: Ticket) -> None:
        self._ticket = ticket
        self._thread = threading.current_thread()

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread:
            self._ticket.send(activity=Activity("Compiling for this computer (first use only)"))

    def on_end(self, _: object) -> None:
        """The job's next progress or result replaces the notice."""


def announcing_compilation(ticket: Ticket) -> AbstractContextManager[object]:
    """Within this, each compilation on the calling thread is sent as an activity. A cached kernel is not."""
    listening: AbstractContextManager[object] = event.install_listener("numba:compile", _Announcer(ticket))
    return listening
