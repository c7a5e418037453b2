"""From the sums over runs to means, widths and exponents, each with its standard error."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antagon.analysis.errors_of_means import jackknife_error
from antagon.analysis.measured import Measured
from antagon.analysis.peak import half_width
from antagon.analysis.power_laws import exponent, tail_exponent
from antagon.analysis.structure_factor import Floats, Spectrum
from antagon.analysis.zone import zone_axes
from antagon.display import Result, Row
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario
from antagon.studies.coarsening.tally import (
    FIRST_SHARE,
    INTERFACE_DENSITY,
    N_S,
    YELLOW_FRACTION,
    Tally,
    measured_generations,
)

_QUANTITIES = ("yellow_fraction", "interface_density", "n_s", "k_hwhm", "domain_size", "tail_exponent")
_FIRST_FITTED_GENERATION = 10
_GROWTH_DECADES = 2
_INTERFACE_DECADES = 1  # ρ is precise, but slow to reach its law
_MIN_RINGS_IN_PEAK = 3  # with fewer, the box slows the growth


@dataclass(frozen=True, eq=False)
class Exponent(Measured[float]):
    """The power of t that a quantity follows."""

    fitted_range: tuple[int, int] | None
    """The first and last generation of the fit. None if there were too few to fit."""


@dataclass(frozen=True, eq=False)
class MeanSpectrum(Spectrum):
    """`modes` counts those of all runs."""

    error: Floats


@dataclass(frozen=True, eq=False)
class Zone:
    """S in square bins over the hexagonal zone, indexed [time, ky, kx]. NaN outside it."""

    kx: Floats
    ky: Floats
    power: Floats
    error: Floats


@dataclass(frozen=True, eq=False)
class Coarsening(Result):
    """Means over `runs` runs of `scenario`. Arrays, and `spectra`, have one entry for each of `generations`.

    These have a `value` and a standard `error`, which are NaN where undefined:

    - `yellow_fraction`, `interface_density`, and `n_s`, the mean of k² S(k).
    - `fractions`: each strain's share, indexed [generation, strain].
    - `surface_width`, of a rough tumor. It is None on any other geometry.
    - `k_hwhm`, the half-width of S(k); `domain_size`, 2π over it; and `tail_exponent`, the slope of ln S against ln k.
    - `growth_exponent` and `interface_exponent`: the powers of t that the domain size and the interface density follow
      over their `fitted_range`.

    Each of `spectra` has `k`, `power` and `error`. `zone` has S over the Brillouin zone, as `power` and `error` indexed
    [generation, `ky`, `kx`]. It is None on a sphere. S is that of the strain numbered `strain` against all the rest.
    """

    _plots = "coarsening"

    scenario: Scenario
    """With the seed that was used."""
    runs: int
    generations: NDArray[np.int64]
    yellow_fraction: Measured[Floats]
    interface_density: Measured[Floats]
    n_s: Measured[Floats]
    k_hwhm: Measured[Floats]
    """Of the mean spectrum."""
    domain_size: Measured[Floats]
    tail_exponent: Measured[Floats]
    spectra: tuple[MeanSpectrum, ...]
    zone: Zone | None
    """None on a sphere."""
    growth_exponent: Exponent
    """Of the domain size."""
    interface_exponent: Exponent
    fractions: Measured[Floats]
    strain: int
    surface_width: Measured[Floats] | None = None

    def _rows(self) -> list[Row]:
        return list(series_rows(self))

    def _remarks(self) -> Iterable[str]:
        fits = {"Growth": self.growth_exponent, "Interface": self.interface_exponent}
        return [f"{name} exponent: {fit.value:.3f} ± {fit.error:.3f}" for name, fit in fits.items() if fit.fitted_range]


def series_rows(result: Coarsening) -> Iterator[dict[str, Any]]:
    for index, generation in enumerate(result.generations.tolist()):
        row = {"generation": generation}
        for name in _QUANTITIES:
            measured = getattr(result, name)
            row |= {name: measured.value[index], f"{name}_error": measured.error[index]}
        for strain, share in enumerate(result.fractions.value[index]):
            row |= {f"fraction_{strain}": share, f"fraction_{strain}_error": result.fractions.error[index, strain]}
        if (width := result.surface_width) is not None:
            row |= {"surface_width": width.value[index], "surface_width_error": width.error[index]}
        yield row


def summarise(scenario: Scenario, strain: int, tally: Tally) -> Coarsening:
    """What is not a plain mean is worked out again without each group of whole runs, for a jackknife error."""
    generations, runs = measured_generations(scenario.generations), tally.power.count
    groups = np.flatnonzero(tally.group_runs)
    sizes = tally.group_runs[groups]
    parts = [slice(*ends) for ends in pairwise([0, *tally.ends])]

    def resampled(mean: Floats, group_sums: Floats) -> Floats:
        """Row 0 is the mean of all runs; each further row leaves out one group."""
        others = [group_sums[groups[groups != group]].sum(axis=0) / (runs - tally.group_runs[group]) for group in left]
        return np.array([mean, *others])

    def measured(rows: Floats) -> Measured[Floats]:
        return Measured(rows[0], jackknife_error(rows[0], rows[1:], sizes))

    def of_spectra(measure: Callable[[Spectrum], float]) -> Floats:
        return np.array([[measure(Spectrum(tally.k[at], row[at], modes[at])) for at in parts] for row in power])

    def time_exponent(rows: Floats, usable: NDArray[np.bool_], decades: int) -> Exponent:
        usable = usable & (rows > 0).all(axis=0) & (generations >= _FIRST_FITTED_GENERATION)
        usable &= generations * 10**decades >= generations[usable].max(initial=0)
        times = generations[usable]
        slope = measured(np.array([exponent(times, row[usable]) for row in rows]))
        fitted = (int(times[0]), int(times[-1])) if np.isfinite(slope.value) else None
        return Exponent(float(slope.value), float(slope.error), fitted)

    left = groups if len(groups) > 1 else groups[:0]
    power, modes = resampled(tally.power.mean, tally.group_power), tally.modes * runs
    density = resampled(tally.series.mean[INTERFACE_DENSITY], tally.group_density)
    widths = of_spectra(half_width)
    resolved = widths[0] >= _MIN_RINGS_IN_PEAK * np.array([tally.k[at][0] for at in parts])
    # A mixture that never forms a peak has no finite-size effects.
    free_of_box = generations <= generations[resolved].max() if resolved.any() else ~resolved
    power_error, series_error = tally.power.error, tally.series.error
    width = measured(widths)
    shape = scenario.size[::-1]
    return Coarsening(
        scenario=scenario,
        runs=runs,
        generations=generations,
        yellow_fraction=Measured(tally.series.mean[YELLOW_FRACTION], series_error[YELLOW_FRACTION]),
        interface_density=Measured(density[0], series_error[INTERFACE_DENSITY]),
        n_s=Measured(tally.series.mean[N_S], series_error[N_S]),
        k_hwhm=width,
        domain_size=Measured(2 * np.pi / width.value, 2 * np.pi * width.error / width.value**2),
        tail_exponent=measured(of_spectra(tail_exponent)),
        spectra=tuple(MeanSpectrum(tally.k[at], power[0, at], modes[at], power_error[at]) for at in parts),
        zone=Zone(*zone_axes(shape), tally.zone.mean, tally.zone.error) if tally.zone.mean.size else None,
        growth_exponent=time_exponent(2 * np.pi / widths, resolved, _GROWTH_DECADES),
        interface_exponent=time_exponent(density, free_of_box, _INTERFACE_DECADES),
        fractions=_shares(tally, len(scenario.strains)),
        strain=strain,
        surface_width=Measured(tally.series.mean[-1], series_error[-1]) if geometry_of(scenario).is_rough else None,
    )


def _shares(tally: Tally, strain_count: int) -> Measured[Floats]:
    mean, error = tally.series.mean, tally.series.error
    if strain_count > 2:
        rows = slice(FIRST_SHARE, FIRST_SHARE + strain_count)
        return Measured(mean[rows].T, error[rows].T)
    yellow = mean[YELLOW_FRACTION]
    return Measured(np.column_stack([1 - yellow, yellow]), error[[YELLOW_FRACTION] * 2].T)
