"""How often mutants that arise by themselves found a lasting droplet, beside μ P∞."""

from pathlib import Path

import numpy as np

from antagon.analysis.measured import Measured, ratio
from antagon.analysis.waiting import arrival_rate
from antagon.model.limits import MAX_GENERATIONS
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import SIGMA, Simulations

_DELTA = 0.1
_RATES = {0.2: (5e-7, 1e-6, 2e-6, 4e-6), SIGMA: (5e-6, 1e-5, 2e-5, 4e-5)}
"""By σ. A box waits 1,000 to 10,000 generations."""
_SIDE = 64
_LASTING = 400
"""Cells: over ten times the critical size."""
_LONGEST_DELAY = 600
"""The generations within which nearly every droplet grows that large."""
_STRETCH = 1000


def draw(simulations: Simulations, stem: Path) -> Findings:
    runs = simulations.quality.waiting_runs
    clones = simulations.survival("spontaneous", {"sigma": list(_RATES)}, 25 * simulations.quality.runs, delta=_DELTA)
    survival = {one.scenario.sigma: probability_of(one) for one in clones}
    rows, claims = [], []
    with saved_figure(stem, TWO_COLUMNS, 2.6) as figure:
        absolute, relative = figure.subplots(1, 2)
        for (sigma, rates), colour, marker in zip(_RATES.items(), COLOURS, MARKERS, strict=False):
            found = [_nucleation_rate(simulations, sigma, rate) for rate in rates]
            values, errors = np.transpose([(one.value, one.error) for one in found])
            expected = np.multiply(rates, survival[sigma].value)
            style = {"color": colour, "marker": marker, "linestyle": "none", "label": f"σ = {sigma:g}"}
            absolute.errorbar(rates, values, errors, **style)
            absolute.plot(rates, expected, color=colour)
            relative.errorbar(rates, values / expected, errors / expected, **style)
            spread = 1 + np.array([-1, 1]) * survival[sigma].error / survival[sigma].value
            relative.fill_between([rates[0], rates[-1]], *spread, color=colour, alpha=0.2, linewidth=0)
            rows += [
                {"sigma": sigma, "delta": _DELTA, "mutation": rate}
                | {"nucleation_rate": one.value, "nucleation_rate_error": one.error}
                | {"survival": survival[sigma].value, "survival_error": survival[sigma].error}
                for rate, one in zip(rates, found, strict=True)
            ]
            for_each_mutant = Measured(np.mean(values / rates), np.hypot.reduce(errors / rates) / len(rates))
            claims.append(
                Claim(
                    "One mutant founds a lasting droplet with probability P∞",
                    f"The rate of nucleation over μ P∞ at σ = {sigma:g}, the mean for {len(rates)} values of μ",
                    "1",
                    ratio(for_each_mutant, survival[sigma]),
                )
            )
        absolute.set(xscale="log", yscale="log", xlabel="mutation rate μ", ylabel="droplets per cell and generation")
        absolute.legend(loc="lower right")
        relative.axhline(1, color="grey", linewidth=0.5)
        relative.set(xscale="log", xlabel="mutation rate μ", ylabel=r"measured over $\mu P_\infty$")
        letter_panels([absolute, relative])
    return Findings(
        f"Blue mutates to yellow, with δ = {_DELTA}. Each point is from the waits of {runs} boxes of {_SIDE}² cells "
        f"for {_LASTING} yellow ones, beyond generation {_LONGEST_DELAY}. Lines are μ P∞, with P∞ measured on single "
        "mutants, and bands are its standard error.",
        rows,
        claims,
    )


def _nucleation_rate(simulations: Simulations, sigma: float, rate: float) -> Measured[float]:
    """For each cell and generation."""
    options = {"size": _SIDE, "sigma": sigma, "delta": _DELTA, "fraction": 0, "generations": MAX_GENERATIONS}
    times, runs = [], simulations.quality.waiting_runs
    for run in range(runs):
        simulations.progress("Waiting for droplets", run, runs)
        box = simulations.simulation("spontaneous", sigma, rate, run, mutation=rate, **options)
        while box.frame.yellow_fraction < _LASTING / _SIDE**2:
            box.advance(_STRETCH)
        times.append(int(np.argmax(box.series.yellow_fraction >= _LASTING / _SIDE**2)))
    return ratio(arrival_rate(times, _LONGEST_DELAY), _SIDE**2)
