"""The rate of a rare event, from how long it is waited for."""

import math
from collections.abc import Sequence

from antagon.analysis.measured import UNKNOWN, Measured


def arrival_rate(times: Sequence[float], longest_delay: float) -> Measured[float]:
    """Of events that come at a steady rate, from the `times` at which each run first showed one.

    An event takes a while to show. Once the longest such delay has passed, the rest of the wait is exponential.
    """
    waits = [time - longest_delay for time in times if time > longest_delay]
    if len(waits) < 3:
        return UNKNOWN
    rate = (len(waits) - 1) / math.fsum(waits)  # the 1 takes away the bias of a reciprocal
    return Measured(rate, rate / math.sqrt(len(waits) - 2))
