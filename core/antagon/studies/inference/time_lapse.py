"""A time-lapse, whose borders move at v − Dκ."""

import math

import numpy as np

from antagon.analysis.measured import UNKNOWN
from antagon.studies.borders import BorderMotion
from antagon.studies.inference.rates import Rates, written
from antagon.studies.inference.result import Curves, Inference

_UNITS = {"pixel": "pixels", "um": "µm"}


def from_borders(motion: BorderMotion) -> Inference:
    speed, diffusion = motion.front_speed, motion.diffusion
    covariance = np.array([[speed.error**2, motion.covariance], [motion.covariance, diffusion.error**2]])
    rates = Rates(np.array([speed.value, diffusion.value]), covariance)
    critical = UNKNOWN
    if motion.poor_fit:
        sentence = "The model does not fit: no one v and D describe these borders."
    elif math.isnan(speed.value + diffusion.value):
        sentence = "These borders do not fix both v and D, and so give no critical radius."
    elif rates.is_positive(1, 0) and rates.is_positive(0, 1):
        critical = rates.ratio()
        sentence = f"Yellow takes over from a radius above {written(critical, _UNITS[motion.length_unit])}."
    elif rates.is_positive(-1, 0):
        sentence = "The data show no threshold for yellow, which retreats at any size. For blue's, use --swap."
    else:
        sentence = "The data show no threshold: v and D are not both clearly above 0."
    order = np.argsort(motion.perimeter)
    perimeter, observed, fitted = motion.perimeter[order], motion.observed[order], motion.fitted[order]
    return Inference(
        kind="time-lapse",
        sentence=sentence,
        time_unit=motion.time_unit,
        length_unit=motion.length_unit,
        front_speed=speed.value,
        front_speed_error=speed.error,
        diffusion=diffusion.value,
        diffusion_error=diffusion.error,
        critical_radius=critical.value,
        critical_radius_error=critical.error,
        poor_fit=motion.poor_fit,
        notes=tuple(motion.notes),
        _curves=Curves(perimeter, observed[None], fitted[None], perimeter, fitted[None]),
    )
