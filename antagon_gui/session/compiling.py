"""Compiles ahead of need, and tells the window when it waits for numba. Import this on a worker: it imports numba."""

import threading
from contextlib import AbstractContextManager

import numpy as np
from numba.core import event

from antagon.engines.flat.start import scatter_strains
from antagon.engines.runtime.random import stream_key
from antagon.engines.spatial.neighbours import count_unlike_pairs
from antagon.engines.sphere.replay import replay
from antagon.model.packing import NEIGHBOUR_DISTANCE
from antagon.model.scenario import Scenario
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


def compile_for_packed_tumor(scenario: Scenario) -> None:
    """Compiles a tumor's kernels, all but the packer's, by running them on two cells. See `antagon_cli.head_start`."""
    cells, positions, parents = np.zeros(2, np.uint8), np.zeros((2, 3), np.float32), np.zeros((2, 3), np.int32)
    positions.flags.writeable = parents.flags.writeable = False  # as a packing's are
    key = stream_key(0)
    scatter_strains(cells, scenario.fractions, key)
    replay(cells, parents, slice(2, 2), scenario.rule, key)
    count_unlike_pairs(positions, cells, NEIGHBOUR_DISTANCE)
