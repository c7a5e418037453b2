"""Fits dA/dt = ±vL − 2πD to the steps of closed borders, by generalised least squares. Lengths are in pixels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.linalg
import scipy.special
from numpy.typing import NDArray

from antagon.analysis.border_tracks import Step
from antagon.analysis.structure_factor import Floats

_MIN_STEPS = 6
_MIN_SPREAD = 0.05
"""Of the signed lengths, relative to their size. With less, the slope against them is the noise's."""
_MIN_GROUPS = 8
_MEASUREMENT_SHARES = (0, 0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.98, 0.995, 0.999)
_MISFIT_CHANCE = 1e-3
_MISFIT_SIZE = 0.15
"""Relative to the law's two terms. A precise series shows smaller departures too, which do not matter."""


class BorderFit(NamedTuple):
    values: Floats
    """v and D. NaN if the borders cannot tell them apart."""
    covariance: Floats
    poor: bool
    perimeter: Floats
    """Negative with blue inside."""
    observed: Floats
    fitted: Floats


def fit_borders(steps: Sequence[Step], times: Floats) -> BorderFit:
    track, frame, sign, before, after, change = np.array(sorted(steps), np.float64).reshape(-1, 6).T
    start, duration = times[frame.astype(int)], np.diff(times)[frame.astype(int)]
    perimeter, observed = sign * (before + after) / 2, change / duration
    unknown = BorderFit(np.full(2, np.nan), np.full((2, 2), np.nan), False, perimeter, observed, observed * np.nan)
    if len(steps) < _MIN_STEPS or perimeter.std() < _MIN_SPREAD * np.abs(perimeter).mean():
        return unknown
    law = np.column_stack([perimeter, np.full_like(perimeter, -2 * np.pi)])

    def whitened(rates: Floats, factor: Floats) -> Floats:
        return np.asarray(scipy.linalg.solve_banded((1, 0), factor, (rates.T * duration).T))

    def deviance(factor: Floats) -> float:
        """−2 ln of the restricted likelihood."""
        design = whitened(law, factor)
        squares = _solved(design, whitened(observed, factor))[1]
        volume = 2 * np.log(factor[0]).sum() + np.linalg.slogdet(design.T @ design)[1]
        return float((len(steps) - 2) * math.log(squares) + volume)

    factor = min((_noise(share, track, before, after, duration) for share in _MEASUREMENT_SHARES), key=deviance)
    design, data = whitened(law, factor), whitened(observed, factor)
    values, squares = _solved(design, data)
    covariance = _covariance(design, data, _groups(track))
    errors = np.sqrt(np.diag(covariance))
    if (np.abs(values) < 2 * errors).all() and abs(covariance[0, 1]) > 0.9 * errors.prod():
        return unknown

    def is_better_with(terms: Floats) -> bool:
        wider = np.column_stack([law, terms])
        wider /= np.maximum(np.abs(wider).max(axis=0), 1e-300)
        rank = int(np.linalg.matrix_rank(wider))
        if not 2 < rank < len(steps):
            return False
        other, left = _solved(whitened(wider, factor), data)
        ratio = max(squares - left, 0) / (rank - 2) / (left / (len(steps) - rank))
        departure = np.sqrt(np.mean(np.square(wider @ other - law @ values)))
        significant = scipy.special.fdtrc(rank - 2, len(steps) - rank, ratio) < _MISFIT_CHANCE
        return bool(significant and departure > _MISFIT_SIZE * np.abs(law * values).sum(axis=1).mean())

    # The law may bend, differ between the strains, change with time, or differ between the longest tracks.
    longest = np.argsort(-np.bincount(track.astype(int)))[:30]
    rivals = (
        np.column_stack([perimeter * np.abs(perimeter), sign, np.abs(perimeter)]),
        law * start[:, None],
        perimeter[:, None] * (track[:, None] == longest),
    )
    poor = bool(values[1] < -3 * errors[1]) or any(map(is_better_with, rivals))
    return BorderFit(values, covariance, poor, perimeter, observed, law @ values)


def _noise(share: float, track: Floats, before: Floats, after: Floats, duration: Floats) -> Floats:
    """The banded Cholesky factor of the covariance of the changes in area, up to a constant.

    Drift adds to each step on its own. An error in measuring one area enters two steps, with opposite signs. Both have
    a variance in proportion to the border's length, and `share` is the second's part.
    """
    diagonal = (before + after) * (share + (1 - share) * duration / np.median(duration))
    beside = -share * after * np.append(track[1:] == track[:-1], False)
    return np.asarray(scipy.linalg.cholesky_banded([diagonal, beside], lower=True))


def _solved(design: Floats, data: Floats) -> tuple[Floats, float]:
    """With the sum of squared residuals."""
    values = np.asarray(np.linalg.lstsq(design, data, rcond=None)[0], np.float64)
    return values, max(float(np.square(data - design @ values).sum()), 1e-20)


def _groups(track: Floats) -> NDArray[np.intp]:
    """Whole tracks, or stretches of them if they are few."""
    _, first, which, sizes = np.unique(track, return_index=True, return_inverse=True, return_counts=True)
    pieces = math.ceil(_MIN_GROUPS / len(sizes))
    return np.unique(
        which * pieces + (np.arange(len(track)) - first[which]) * pieces // sizes[which], return_inverse=True
    )[1]


def _covariance(design: Floats, data: Floats, groups: NDArray[np.intp]) -> Floats:
    """The noise model's, or if larger a jackknife's over groups, which holds for any correlation within them."""
    values, squares = _solved(design, data)
    normal, count = design.T @ design, groups.max() + 1
    normals, scores = np.zeros((count, 2, 2)), np.zeros((count, 2))
    np.add.at(normals, groups, design[:, :, None] * design[:, None, :])
    np.add.at(scores, groups, design * (data - design @ values)[:, None])
    shifts = (np.linalg.pinv(normal - normals) @ scores[..., None])[..., 0]
    modelled, resampled = np.linalg.inv(normal) * squares / (len(data) - 2), shifts.T @ shifts * (count - 1) / count
    return np.asarray(max(modelled, resampled, key=lambda matrix: np.diag(matrix).prod()))
