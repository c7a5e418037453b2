"""A second copy of a run, to be traced."""

import math

import numpy as np
from numpy.typing import NDArray

from antagon.geometry import geometry_of
from antagon.io.capacity import require_memory
from antagon.io.run_file.reader import RunFiles
from antagon.model.packing import most_cells_inside
from antagon.model.scenario import Scenario
from antagon.progress import Progress
from antagon.simulation.run_history import RunHistory

_BYTES_PER_TUMOR_CELL, _BYTES_PER_SITE = 10, 110


class _Unmeasured(RunHistory):
    def measurements(self, since: int = 0) -> NDArray[np.float64]:
        """None. Paint would have a tumor's whole past measured, which is slow, and cannot be cancelled."""
        return np.empty((0, self._columns))


def replay_of(scenario: Scenario, files: RunFiles | None, threads: int | None, progress: Progress) -> RunHistory:
    """A stored run comes from its `files`, since the image that it began with may be gone."""
    if geometry_of(scenario).grows:
        needed = _BYTES_PER_TUMOR_CELL * most_cells_inside(scenario.final_radius)
    else:
        needed = _BYTES_PER_SITE * math.prod(scenario.size)
    require_memory(needed, "Tracing this run's clones", "Choose a smaller run.")
    if files is None:
        return _Unmeasured.started(scenario, threads, progress)
    return _Unmeasured.resumed(files, scenario, threads, progress)
