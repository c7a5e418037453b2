"""Round inocula, whose radii follow dr/dt = v − D/r until they vanish."""

import math
from dataclasses import dataclass

import numpy as np

from antagon.analysis.measured import UNKNOWN, Measured
from antagon.analysis.trajectory_fit import Array, fit_trajectories, guess_rates, integrate
from antagon.studies.inference.rates import fit_notes, followed, rates_of, written
from antagon.studies.inference.result import Curves, Inference

_SOFTENING = 0.25
"""The fit is in hypot(r, this × the median first radius), since r itself falls infinitely fast as a disc vanishes."""


@dataclass(frozen=True, eq=False)
class _Fates:
    """The first areas of the inocula that died, and of those that were still there when last seen."""

    lost: Array
    persisting: Array

    @property
    def largest_lost(self) -> float:
        return float(self.lost.max()) if len(self.lost) else math.nan

    @property
    def smallest_persisting(self) -> float:
        return float(self.persisting.min()) if len(self.persisting) else math.nan

    def describe(self, unit: str | None) -> str:
        lost, persisting = len(self.lost), len(self.persisting)
        if not lost:
            return f"None of the {persisting} inocula died."
        if not persisting:
            return f"All {lost} inocula died."
        low, high = (
            f"{area:.{max(1, 1 - math.floor(math.log10(area)))}f}" + (f" {unit}²" if unit else "")
            for area in (self.largest_lost, self.smallest_persisting)
        )
        if self.largest_lost < self.smallest_persisting:
            return f"Inocula of area up to {low} died ({lost}), and those from {high} persisted ({persisting})."
        return f"Fates overlap: an inoculum of area {low} died, and one of {high} persisted."


def from_areas(times: Array, areas: Array, time_unit: str | None, length_unit: str | None) -> Inference:
    # A zero that a positive area follows is no extinction, and a replica that is never seen has none either.
    has_more = np.logical_or.accumulate(areas[:, ::-1] > 0, axis=1)[:, ::-1]
    is_missed = (areas == 0) & (has_more | ~has_more[:, :1])
    areas, first, smooth_times, notes = followed(times, np.where(is_missed, np.nan, areas), "an area")
    if (revived := np.sum(is_missed & has_more)) > 0:
        notes.append(f"Zeros that a larger area follows are taken as gaps: {revived}.")
    first_areas, is_lost = areas[np.arange(len(areas)), np.searchsorted(times, first)], (areas == 0).any(axis=1)
    fates = _Fates(first_areas[is_lost], first_areas[~is_lost])

    span, length = times[-1] - times[0], math.sqrt(np.median(first_areas) / math.pi)
    elapsed, smooth_elapsed = (np.maximum(each - first[:, None], 0) / span for each in (times, smooth_times))
    radii = np.sqrt(areas / math.pi) / length
    terms = np.stack([2 * radii, np.full(radii.shape, -2.0)], axis=-1)
    guess = guess_rates(elapsed, np.where(np.cumsum(areas == 0, axis=1) > 1, np.nan, radii**2), terms)
    fit = fit_trajectories(_softened, guess, elapsed, np.hypot(radii, _SOFTENING), floor=_SOFTENING)
    rates = rates_of(fit, np.array([length, length**2]) / span)
    notes += fit_notes(fit, "v and D")

    has_threshold = rates.is_positive(1, 0) and rates.is_positive(0, 1)
    critical = rates.ratio() if has_threshold else UNKNOWN
    if has_threshold:
        disc = Measured(math.pi * critical.value**2, 2 * math.pi * critical.value * critical.error)
        area = written(disc, length_unit and f"{length_unit}²")
        finding = f"Yellow takes over from a radius above {written(critical, length_unit)}, an area of {area}."
        if not first_areas.min() < math.pi * critical.value**2 < first_areas.max():
            notes.append("The critical radius is extrapolated: all the inocula start on one side of it.")
        if fates.smallest_persisting < math.pi * max(critical.value - 2 * critical.error, 0) ** 2:
            notes.append("Some inocula below the critical size were still there when last seen. They may yet die.")
    elif is_lost.any() and not is_lost.all():
        finding = "The model does not fit: no one v and D describe these inocula."
        finding = finding if fit.is_poor else "The data fix no critical radius."
    else:
        finding = "The data show no threshold" + (", and no one v and D describe them." if fit.is_poor else ".")

    speed, diffusion = rates.combined(1, 0), rates.combined(0, 1)
    if rates.is_positive(0, -1):
        notes.append("D comes out negative, which the model forbids: small inocula outgrow large ones.")
    smooth = np.where(smooth_times < first[:, None], np.nan, length * _radii(fit.rates, fit.starts, smooth_elapsed))
    return Inference(
        kind="areas",
        sentence=f"{finding} {fates.describe(length_unit)}",
        time_unit=time_unit,
        length_unit=length_unit,
        front_speed=speed.value,
        front_speed_error=speed.error,
        diffusion=diffusion.value,
        diffusion_error=diffusion.error,
        critical_radius=critical.value,
        critical_radius_error=critical.error,
        largest_lost_area=fates.largest_lost,
        smallest_persisting_area=fates.smallest_persisting,
        poor_fit=fit.is_poor or rates.is_positive(0, -1),
        notes=tuple(notes),
        _curves=Curves(times, length * radii, smooth[:, np.searchsorted(smooth_times, times)], smooth_times, smooth),
    )


def _radii(rates: Array, softened_starts: Array, elapsed: Array) -> Array:
    """By d(r²)/dt = 2 (v r − D), which passes smoothly through extinction."""
    speed, diffusion = rates
    starts = softened_starts**2 - _SOFTENING**2
    squares = integrate(lambda square: 2 * (speed * np.sqrt(np.maximum(square, 0)) - diffusion), starts, elapsed, 64)
    return np.sqrt(np.maximum(squares, 0))


def _softened(rates: Array, starts: Array, elapsed: Array) -> Array:
    return np.hypot(_radii(rates, starts, elapsed), _SOFTENING)
