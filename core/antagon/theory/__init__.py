"""The closed forms of Lavrentovich and Nelson, arXiv:1907.07865. Names in brackets are its equation labels.

Lengths are in cell diameters and times in generations. Arguments broadcast, numbers give a float, and undefined is NaN.
`sigma` is the antagonism σ and `delta` yellow's advantage δ. `initial_radius` selects the sphere, and is both R0 and
t*. `constants` defaults to the published fit for the geometry, and `constants_of` gives those of any two-strain
scenario, demes included.
"""

from antagon.theory.constants import PUBLISHED_FLAT, PUBLISHED_SPHERE, Constants, constants_of
from antagon.theory.droplet import (
    condensation_energy,
    critical_energy,
    critical_radius,
    droplet_energy,
    droplet_growth_rate,
    effective_temperature,
    front_speed,
    inflating_critical_radius,
    interface_width,
    line_tension,
    potential,
    profile,
    shrinking_radius,
)
from antagon.theory.fate import (
    arrhenius_factor,
    fisher_speed,
    fixation_time,
    kimura,
    kimura_finite,
    neutral_survival,
    nucleation_rate,
    nucleation_time,
    survival,
    survival_small_tumor,
)
from antagon.theory.inflation import inflation_gain, radius_factor, tumor_radius
from antagon.theory.validity import caveats

__all__ = [
    "PUBLISHED_FLAT",
    "PUBLISHED_SPHERE",
    "Constants",
    "arrhenius_factor",
    "caveats",
    "condensation_energy",
    "constants_of",
    "critical_energy",
    "critical_radius",
    "droplet_energy",
    "droplet_growth_rate",
    "effective_temperature",
    "fisher_speed",
    "fixation_time",
    "front_speed",
    "inflating_critical_radius",
    "inflation_gain",
    "interface_width",
    "kimura",
    "kimura_finite",
    "line_tension",
    "neutral_survival",
    "nucleation_rate",
    "nucleation_time",
    "potential",
    "profile",
    "radius_factor",
    "shrinking_radius",
    "survival",
    "survival_small_tumor",
    "tumor_radius",
]
