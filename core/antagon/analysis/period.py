"""The position of a peak away from k = 0, which stripes or a regular pattern give."""

import math

import numpy as np

from antagon.analysis.structure_factor import Floats, Spectrum

_SIGNIFICANCE = 4.0
_MIN_RISE = 2.0


def peak_position(spectrum: Spectrum, centres: Floats | None = None) -> float:
    """The k of the highest ring, refined by its neighbours. NaN unless it stands clear of the rings well inside it.

    `centres` say where within each ring its power lies, if that is known.
    """
    k, power, modes = spectrum.k, spectrum.power, spectrum.modes
    if len(k) < 3 or not power.max() > 0:
        return math.nan
    top = int(np.argmax(power))
    inner = slice(max(int(np.searchsorted(k, 0.6 * k[top])), 1))
    noise = math.sqrt(2 / modes[inner].sum() + 2 / modes[top])
    if power[top] <= np.average(power[inner], weights=modes[inner]) * max(_MIN_RISE, math.exp(_SIGNIFICANCE * noise)):
        return math.nan
    near = slice(top - 1, top + 2)
    return float(np.average((k if centres is None else centres)[near], weights=(power * modes)[near]))
