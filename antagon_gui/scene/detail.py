"""Chooses how roughly to draw while the camera moves, from how long drawing has taken."""

FRAME_SECONDS = 1 / 20
ROUGHEST = 4
"""Roughness 0 is the full picture, and 1 drops the supersampling. Each step beyond keeps a third of a tumor's cells."""

_GAIN_PER_STEP = 2.5


class Pace:
    def __init__(self) -> None:
        self._full_seconds = 0.0
        self._roughness = 1

    @property
    def roughness(self) -> int:
        """For the next picture of a moving camera."""
        return self._roughness if self._full_seconds > FRAME_SECONDS else 0

    def record(self, roughness: int, seconds: float) -> None:
        if roughness == 0:
            self._full_seconds = seconds
        elif seconds > FRAME_SECONDS:
            self._roughness = min(roughness + 1, ROUGHEST)
        elif seconds * _GAIN_PER_STEP * 1.5 < FRAME_SECONDS:  # with a margin, or two steps would take turns
            self._roughness = max(roughness - 1, 1)


def thinning(roughness: int) -> int:
    """One cell in so many is drawn."""
    return int(3 ** max(roughness - 1, 0))
