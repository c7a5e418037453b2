"""A fitter yellow that mutates to blue and never back: the rate at which it is lost, and its decay there."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from antagon.analysis.meltdown import DIRECTED_PERCOLATION, FITTED_SPAN, critical_point, rough_critical_rate
from antagon.model.numerals import with_minus
from antagon.plots.style import COLOURS, TWO_COLUMNS, letter_panels, ordered_colours, saved_figure
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import SIGMA, Simulations

_DELTA = 0.9
_SIGMAS = (-SIGMA, 0.0, SIGMA)
_TIME_EXPONENT = 1.295  # ν∥: a run of t generations tells apart rates that differ by about t^(−1/ν∥)
_FITTED_STEPS, _SHOWN_STEPS = np.array([-1, 0, 1]), (-16, -4, 0, 4, 16)


def draw(simulations: Simulations, stem: Path) -> Findings:
    quality = simulations.quality
    side, last, runs = quality.size // 2, quality.size**2 // 2048, quality.meltdown_runs
    step = 0.08 * last ** (-1 / _TIME_EXPONENT)

    def decay(sigma: float, run: object, size: int, rate: float) -> NDArray[np.float64]:
        options = {"size": size, "sigma": sigma, "delta": _DELTA, "fraction": 1, "generations": last}
        simulation = simulations.simulation("meltdown", sigma, run, f"{rate:.9f}", back_mutation=rate, **options)
        simulations.advanced(simulation, last)
        return simulation.series.yellow_fraction

    middles, rates, exponents, rows = {}, {}, {}, []
    for done, sigma in enumerate(_SIGMAS):
        simulations.progress("Critical rates", done, len(_SIGMAS))
        middles[sigma] = rough_critical_rate(partial(decay, sigma, "search", 512))
        near = middles[sigma] + step * _FITTED_STEPS
        shares = np.array([[decay(sigma, run, side, rate) for rate in near] for run in range(runs)])
        rates[sigma], exponents[sigma] = critical_point(near, shares)
        rows.append(row := {"sigma": sigma, "delta": _DELTA})
        for name, found in (("critical_rate", rates[sigma]), ("exponent", exponents[sigma])):
            row |= {name: found.value, f"{name}_error": found.error}

    shown = {rate: decay(0.0, "shown", side, rate) for rate in (middles[0] + step * away for away in _SHOWN_STEPS)}
    rows += [
        {"sigma": 0.0, "delta": _DELTA, "back_mutation": rate, "generation": time, "yellow_fraction": curve[time]}
        for rate, curve in shown.items()
        for time in (2**power for power in range(last.bit_length()))
    ]
    with saved_figure(stem, TWO_COLUMNS, 2.4) as figure:
        panels = figure.subplots(1, 3, width_ratios=(1.5, 1, 1))
        _draw_decays(panels[0], shown, last)
        for axes, results, name in ((panels[1], rates, "critical rate"), (panels[2], exponents, "exponent")):
            values, errors = zip(*((one.value, one.error) for one in results.values()), strict=True)
            axes.errorbar(_SIGMAS, values, errors, marker="o", linestyle="none", color=COLOURS[0])
            axes.set(xlabel="σ", ylabel=name, xticks=_SIGMAS)
            axes.margins(0.15)
        panels[2].axhline(DIRECTED_PERCOLATION, color="black", linestyle="--", label="directed percolation")
        panels[2].legend(loc="upper left")
        letter_panels(panels, ["σ = 0"])

    unstudied = "Nothing: its strains do not mutate"
    known = f"directed percolation has {DIRECTED_PERCOLATION}"
    return Findings(
        f"From all yellow at δ = {_DELTA}, on {side}² cells. (a) One run at each rate μ of mutation to blue. (b) The "
        f"rate at which the share is a power of t from {last // FITTED_SPAN} to {last:,}, and (c) that power, from "
        f"{runs} runs at each of three rates. Errors are statistical. Under antagonism the power law sets in late, "
        "so runs of a few hundred generations give too low a rate and exponent.",
        rows,
        [
            *(Claim(unstudied, f"The critical rate at σ = {_label(sigma)}", "", rates[sigma]) for sigma in _SIGMAS),
            *(
                Claim(unstudied, f"The exponent at σ = {_label(sigma)}; {known}", "", exponents[sigma])
                for sigma in _SIGMAS
            ),
        ],
    )


def _label(sigma: float) -> str:
    return with_minus(f"{sigma:g}")


def _draw_decays(axes: Axes, curves: dict[float, NDArray[np.float64]], last: int) -> None:
    for (rate, shares), colour in zip(curves.items(), ordered_colours(len(curves)), strict=True):
        axes.loglog(range(1, last + 1), shares[1:], color=colour, label=f"μ = {rate:.4f}")
    ends = np.array([last / FITTED_SPAN**2, last])
    law = (
        list(curves.values())[len(curves) // 2][last // FITTED_SPAN]
        * (ends * FITTED_SPAN / last) ** -DIRECTED_PERCOLATION
    )
    axes.plot(ends, law, "k--", linewidth=0.6, label=f"$t^{{-{DIRECTED_PERCOLATION}}}$")
    axes.set(xlabel="generation t", ylabel="yellow fraction", ylim=(0.01, 1))
    axes.legend(loc="lower left")
