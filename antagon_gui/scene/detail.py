"""Chooses how roughly to draw while the camera moves, from how long drawing has taken."""

import math

FRAME_SECONDS = 1 / 20
ROUGHEST = 5
"""Roughness 0 is the full picture, and 1 drops the supersampling. Each step beyond keeps a third of a tumor's cells."""

_GAIN_PER_STEP = 2.5
_REST_SECONDS = (0.25, 3.0)
_STALL_SECONDS = 0.75
_LONGEST_STILL_SECONDS = 1.5


class LevelOfDetail:
    def __init__(self) -> None:
        self._full_seconds = 0.0
        self._roughness = 1
        self._seconds_per_cell: dict[str, float] = {}

    @property
    def roughness(self) -> int:
        """For the next picture of a moving camera."""
        return self._roughness if self._full_seconds > FRAME_SECONDS else 0

    @property
    def rest_seconds(self) -> float:
        """How long to wait for the next move. The slower the full picture, the more a wrong guess costs."""
        return min(max(self._full_seconds, _REST_SECONDS[0]), _REST_SECONDS[1])

    @property
    def stalls(self) -> bool:
        """Whether a full picture of each new generation would leave the window no time to answer."""
        return self._full_seconds > _STALL_SECONDS

    def still_roughness(self, view: str, cells: int) -> int:
        """For a camera at rest: the full picture, unless that is known to freeze the window."""
        excess = self._seconds_per_cell.get(view, 0.0) * cells / _LONGEST_STILL_SECONDS
        return min(math.ceil(math.log(excess, _GAIN_PER_STEP)), ROUGHEST) if excess > 1 else 0

    def record_still(self, view: str, cells: int, roughness: int, seconds: float) -> None:
        """Rough pictures count too, so that one slow moment does not cost the detail for good."""
        if cells:
            self._seconds_per_cell[view] = seconds * _GAIN_PER_STEP**roughness / cells

    def record(self, roughness: int, seconds: float) -> None:
        if roughness == 0:
            self._full_seconds = seconds
            if self.stalls:  # too slow to feel the way down a step at a time
                steps = math.floor(math.log(seconds / FRAME_SECONDS, _GAIN_PER_STEP))
                self._roughness = min(max(self._roughness, steps), ROUGHEST)
        elif seconds > FRAME_SECONDS:
            self._roughness = min(roughness + 1, ROUGHEST)
        elif seconds * _GAIN_PER_STEP * 1.5 < FRAME_SECONDS:  # with a margin, or two steps would take turns
            self._roughness = max(roughness - 1, 1)


def thinning(roughness: int) -> int:
    """One cell in so many is drawn."""
    return int(3 ** max(roughness - 1, 0))
