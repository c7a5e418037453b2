"""Infinite demes that behave as an experiment does. They follow the continuum's σ and δ, which single cells do not."""

import math

import numpy as np

from antagon.model.scenario import Scenario
from antagon.studies.inference.result import Inference

_MIGRATION = 0.6
_DIFFUSION = _MIGRATION / 4
_STRONGEST = 0.05
"""The larger of σ and |δ| in a generation: weak, so that generations follow the continuous law."""
_BORDER_SIGMA, _CRITICAL_RADIUS = 0.08, 16
"""Where the data leave the border's width open: thin beside the critical disc, and too wide for the lattice to pin."""
_MARGIN = 1.15
_LARGEST_DISC, _SETTLING = 60, 800
_NO_DRIFT = "Assumed: infinite demes, so no drift. Give a deme_size to add it."


def matching_demes(found: Inference) -> tuple[Scenario | None, tuple[str, ...]]:
    """With their scales and assumptions; or None, with the reason."""
    if math.isfinite(found.critical_radius):
        generation = _DIFFUSION * (found.critical_radius / _CRITICAL_RADIUS) ** 2 / found.diffusion
        return _of_radius(found, found.critical_radius, _generation_is(generation, found))
    if found.largest_lost_area < found.smallest_persisting_area:
        radius = (found.largest_lost_area * found.smallest_persisting_area) ** 0.25 / math.sqrt(math.pi)
        return _of_radius(found, radius, "Only the observed threshold is matched. Time has no scale, nor has speed.")
    if abs(found.sigma) > 3 * found.sigma_error or abs(found.delta) > 3 * found.delta_error:
        return _of_rates(found)
    lacking = "neither σ nor δ clearly away from 0" if found.kind == "shares" else "no critical size to scale demes by"
    return None, (
        f"There is no scenario: {'the model does not fit' if found.poor_fit else f'the data fix {lacking}'}.",
    )


def _of_radius(found: Inference, radius: float, time_scale: str) -> tuple[Scenario, tuple[str, ...]]:
    delta = 2 * math.sqrt(_DIFFUSION * _BORDER_SIGMA) / _CRITICAL_RADIUS
    return _disc(_BORDER_SIGMA, delta, _CRITICAL_RADIUS), (
        f"A spacing of demes is {radius / _CRITICAL_RADIUS:.4g} {found.length_unit or 'units of length'}.",
        time_scale,
        f"The critical radius is {_CRITICAL_RADIUS} spacings, and the disc starts a little above it.",
        "Assumed: a border much thinner than the critical radius. v and D fix only δ/√σ, so σ is a choice.",
        _NO_DRIFT,
    )


def _of_rates(found: Inference) -> tuple[Scenario, tuple[str, ...]]:
    generation = _STRONGEST / max(abs(found.sigma), abs(found.delta))
    sigma, delta = found.sigma * generation, found.delta * generation
    notes = (
        _generation_is(generation, found),
        "Assumed: the migration. A well-mixed culture has no lengths, so a spacing of demes has no scale. If your "
        f"cells diffuse at D, it is √({generation / _DIFFUSION:.4g} D), with D in the table's unit of time.",
        _NO_DRIFT,
    )
    if found.critical_fraction < 0.5 and (radius := _critical_disc(sigma, delta)) < _LARGEST_DISC:
        start = f"The critical radius is about {radius:.2g} spacings, and the disc starts a little above it."
        return _disc(sigma, delta, radius), (*notes, start)
    if math.isnan(found.critical_fraction):
        fraction, start = 0.5, "The data show no threshold, so the demes start evenly mixed."
    else:
        fraction = round(found.critical_fraction + 0.05 * (1 - found.critical_fraction), 4)
        start = "No disc of a handy size can spread, so the demes start mixed, a little above the critical share."
    return _demes(sigma, delta, 64, 1000).replace(fraction=fraction), (*notes, start)


def _critical_disc(sigma: float, delta: float) -> float:
    """The least radius of a pure disc that is growing once its border has formed.

    D/v holds only for a thin border, so discs of many radii are followed here, ring by ring.
    """
    thin = 2 * math.sqrt(_DIFFUSION * sigma) / delta
    if thin > _LARGEST_DISC:
        return thin
    radii, edges = thin * np.geomspace(0.4, 1.6, 48), np.arange(math.ceil(1.6 * thin) + 30)
    rings = np.diff(edges**2) / 2
    f = np.clip(radii[:, None] - edges[:-1], 0, 1)
    for _ in range(_SETTLING):
        flux = _DIFFUSION * edges[1:-1] * np.diff(f)
        selection = f * (1 - f) * (delta / 2 + sigma * (2 * f - 1))
        f = f + np.diff(flux, prepend=0, append=0) / rings + selection
    return float(radii[selection @ rings <= 0].max(initial=radii[0]))


def _disc(sigma: float, delta: float, critical_radius: float) -> Scenario:
    size = 32 * max(2, math.ceil(critical_radius / 4))
    speed = delta / 2 * math.sqrt(_DIFFUSION / sigma)
    generations = 500 * math.ceil(size / speed / 500)
    return _demes(sigma, delta, size, generations).replace(disc_radius=round(_MARGIN * critical_radius, 1))


def _demes(sigma: float, delta: float, size: int, generations: int) -> Scenario:
    sigma, delta = (float(f"{rate:.4g}") for rate in (sigma, delta))
    return Scenario(
        size=size, deme_size=math.inf, migration=_MIGRATION, sigma=sigma, delta=delta, generations=generations
    )


def _generation_is(duration: float, found: Inference) -> str:
    return f"A generation is {duration:.4g} {found.time_unit or 'units of time'}."
