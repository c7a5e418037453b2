"""How long a clone takes to die, to nucleate and to fix; the critical size, and the speed of a front."""

from antagon.studies.times.distribution import Distribution
from antagon.studies.times.result import Times
from antagon.studies.times.study import times, times_sweep

__all__ = ["Distribution", "Times", "times", "times_sweep"]
