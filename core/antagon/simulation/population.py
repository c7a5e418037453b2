"""The small interface that every geometry sits behind."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from antagon.engines.threads import Team
from antagon.model.frame import Frame
from antagon.model.rule import Rule
from antagon.progress import Progress


class Population(Protocol):
    """The cells of a run as they grow. It is whole between calls, also after a call was cancelled."""

    generation: int

    def grow(self, limit: int, rule: Rule, team: Team, progress: Progress) -> None:
        """Go on by at least one generation and at most `limit`: about as many as take a tenth of a second."""

    def frame(self, rule: Rule) -> Frame:
        """The present generation."""

    def measurements(self, since: int, team: Team, progress: Progress) -> NDArray[np.float64]:
        """A row of (yellow fraction, interface density) for each generation from `since` to the present one."""
