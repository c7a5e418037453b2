"""The survival of one cell in a monolayer, against δ, against σ, and collapsed by nucleation theory."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from antagon import fit_survival, theory
from antagon.analysis.measured import Measured, ratio
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival.statistics import neutral_amplitude, probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, FLAT_DELTAS, FLAT_SIGMAS, SIGMA, Simulations

_SIGMA_0 = round(theory.PUBLISHED_FLAT.sigma0, 2)  # as the paper quotes it
_PUBLISHED: dict[str, Any] = {"linestyle": "--", "linewidth": 0.7}


def draw(simulations: Simulations, stem: Path) -> Findings:
    results = simulations.flat_survival
    fit = fit_survival([result.row() for result in results.values()])
    floor = 0.3 / simulations.quality.most_runs

    with saved_figure(stem, TWO_COLUMNS, 3.1) as figure:
        by_delta, by_sigma, collapse = figure.subplots(1, 3)
        deltas, sigmas = np.linspace(0.005, FLAT_DELTAS[-1], 100), np.linspace(0, FLAT_SIGMAS[-1], 100)
        for sigma, colour, marker in zip(FLAT_SIGMAS, COLOURS, MARKERS, strict=False):
            row = [results[sigma, delta] for delta in FLAT_DELTAS]
            common.draw_points(by_delta, FLAT_DELTAS, row, color=colour, marker=marker, label=f"{sigma:g}")
            by_delta.plot(deltas, theory.survival(sigma, deltas), color=colour, **_PUBLISHED)
        for delta, colour, marker in zip(FLAT_DELTAS, COLOURS, MARKERS, strict=False):
            column = [results[sigma, delta] for sigma in FLAT_SIGMAS]
            common.draw_points(by_sigma, FLAT_SIGMAS, column, color=colour, marker=marker, label=f"{delta:g}")
            by_sigma.plot(sigmas, theory.survival(sigmas, delta), color=colour, **_PUBLISHED)
            scale = np.exp(np.divide(FLAT_SIGMAS, _SIGMA_0)) / delta
            common.draw_points(
                collapse, list(np.divide(FLAT_SIGMAS, delta)), column, scale, color=colour, marker=marker
            )
        by_delta.set(xlabel="δ", ylabel=r"$P_\infty$", yscale="log", ylim=(floor, 0.2))
        by_delta.legend(title="σ", loc="lower right", ncols=2, columnspacing=0.3, handletextpad=0)
        by_sigma.set(xlabel="σ", ylabel=r"$P_\infty$", yscale="log", ylim=(floor, 0.2))
        by_sigma.legend(title="δ", loc="lower left", ncols=2, columnspacing=0.3, handletextpad=0)
        _finish_collapse(collapse)
        letter_panels([by_delta, by_sigma, collapse], ["dashed: published theory"] * 2 + ["collapse"])

    def against_theory(sigma: float, delta: float) -> Claim:
        over = ratio(probability_of(results[sigma, delta]), theory.survival(sigma, delta))
        return Claim("Nucleation theory fits survival", f"P over its formula at σ = {sigma}, δ = {delta}", "1", over)

    runs = [result.runs for result in results.values()]
    return Findings(
        f"A single yellow cell on an unbounded lattice, from {min(runs):,} to {max(runs):,} runs a point. Open "
        f"triangles are upper limits where none survived. The collapse uses the published σ₀ = {_SIGMA_0}.",
        common.rows_of(results.values(), (theory.survival(*point) for point in results)),
        [
            *(against_theory(*point) for point in ((0.2, DELTA), (SIGMA, DELTA), (0.2, 0.1), (SIGMA, 0.1))),
            *common.constant_claims(fit, {"dg_over_a0": "Dg/A0", "ds_over_dg": "Ds/Dg", "delta0": "δ0"}),
            Claim(
                "Neutral survival decays as ln t / (πt)",
                "The slope of t P(t) against ln t, from t = 100 to 1000",
                f"{1 / math.pi:.3f}",
                _neutral_amplitude(simulations),
            ),
        ],
    )


def _finish_collapse(axes: Axes) -> None:
    ratios = np.linspace(0, FLAT_SIGMAS[-1] / FLAT_DELTAS[0])
    collapsed = theory.survival(ratios * DELTA, DELTA) * np.exp(ratios * DELTA / _SIGMA_0) / DELTA
    axes.plot(ratios, collapsed, color="black", label="published theory", **_PUBLISHED)
    axes.axvline(0.5, color="grey", linestyle=":", label="σ = δ/2")
    axes.set(xlabel="σ/δ", ylabel=r"$P_\infty\,e^{\sigma/\sigma_0}/\delta$", yscale="log")
    axes.legend(loc="upper right")


def _neutral_amplitude(simulations: Simulations) -> Measured[float]:
    runs = simulations.quality.most_runs // 4
    [neutral] = simulations.survival("neutral", {}, runs, max_generations=1000)
    return neutral_amplitude(neutral, 100, 1000)
