"""The survival of one individual among demes against migration, beside the Arrhenius law with no fitted constant."""

import math
from dataclasses import astuple, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from antagon import Scenario, theory
from antagon.analysis.intervals import Z_95
from antagon.analysis.measured import Measured, ratio
from antagon.plots.style import COLOURS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival import Survival
from antagon.studies.survival.statistics import log_ratio, pooled
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import Simulations

_SIGMA, _DELTA, _DEME_SIZE = 0.1, 0.1, 10
_AVERAGED_NOISE = 4 / 5
"""The paper's factor on D_g if the noise is averaged over the wall, and not taken at its middle."""
_LIMITS = (0, 0.63)


class _Effort(NamedTuple):
    counted: tuple[float, ...]
    """The migrations at which survivors are counted. Those in `split` are too rare for that."""
    split: tuple[float, ...]
    free_runs: int
    counted_runs: int
    split_runs: int


_EFFORTS = {
    "quick": _Effort((0.05, 0.1, 0.2), (0.3, 0.4), 4000, 20_000, 1000),
    "paper": _Effort((0.05, 0.1, 0.15, 0.2), (0.25, 0.3, 0.35, 0.4, 0.5, 0.6), 100_000, 600_000, 40_000),
}


def draw(simulations: Simulations, stem: Path) -> Findings:
    effort = _EFFORTS[simulations.quality.name]

    def measure(name: str, sigma: float, migrations: tuple[float, ...], runs: int) -> list[Survival]:
        return simulations.survival(
            f"motility/{name}",
            {"migration": migrations},
            runs,
            method="splitting" if name == "split" else "direct",
            sigma=sigma,
            delta=_DELTA,
            deme_size=_DEME_SIZE,
        )

    free = measure("free", 0.0, effort.counted + effort.split, effort.free_runs)
    counted = measure("counted", _SIGMA, effort.counted, effort.counted_runs)
    split = measure("split", _SIGMA, effort.split, effort.split_runs)
    opposed = counted + split

    with saved_figure(stem, TWO_COLUMNS, 2.9) as figure:
        chances, slopes = figure.subplots(1, 2)
        _draw_chances(chances, free, counted, split)
        _draw_slopes(slopes, opposed)
        letter_panels([chances, slopes], [f"δ = {_DELTA}, $N$ = {_DEME_SIZE}", f"the slope at σ = {_SIGMA}"])

    def slope_claim(statement: str, results: list[Survival], published: str) -> Claim:
        low, high = results[0].scenario, results[-1].scenario
        quantity = f"−d ln P/dm at σ = {low.sigma:g}, from m = {low.migration} to {high.migration}"
        return Claim(statement, quantity, published, _slope(results[0], results[-1]))

    arrhenius, predicted = "The Arrhenius exponent is 8π Ds σ / (3 Dg δ)", f"{_predicted_slope():.1f}"
    kimura = ratio(pooled(free), _predicted(free[0].scenario))
    return Findings(
        f"One yellow individual on an unbounded lattice of demes of N = {_DEME_SIZE}, with 95% intervals. The theory "
        "has Ds = m/4 and Dg = A0 = (√3/2)/N, and no fitted constant. The dotted line in (b) is the paper's variant "
        "with the noise averaged over the wall.",
        common.rows_of(free + opposed, (_predicted(one.scenario) for one in free + opposed)),
        [
            slope_claim("Without antagonism, motility does not matter", free, "0"),
            Claim("Without antagonism, survival is Kimura's", "P over 1 − e^(−δ), for all m together", "1", kimura),
            slope_claim("With antagonism, motility suppresses survival", opposed, predicted),
            slope_claim(arrhenius, counted, predicted),
            slope_claim(arrhenius, split[-3:], predicted),
        ],
    )


def _scenario(migration: float, sigma: float = _SIGMA) -> Scenario:
    return Scenario(sigma=sigma, delta=_DELTA, deme_size=_DEME_SIZE, migration=migration)


def _predicted(scenario: Scenario) -> float:
    """[kimura] at σ = 0, and else [survp] without its correction δ/δ0."""
    constants = theory.constants_of(scenario)
    if scenario.sigma == 0:
        return float(theory.kimura(_DELTA, constants))
    return float(theory.survival(scenario.sigma, _DELTA, None, constants))


def _predicted_slope(noise: float = 1.0) -> float:
    """The exponent is proportional to m."""
    migration = 0.5
    constants = theory.constants_of(_scenario(migration))
    factor = theory.arrhenius_factor(_SIGMA, _DELTA, None, replace(constants, dg=noise * constants.dg))
    return -math.log(factor) / migration


def _slope(slower: Survival, faster: Survival) -> Measured[float]:
    """−d ln P/dm between two points."""
    return ratio(log_ratio(slower, faster), faster.scenario.migration - slower.scenario.migration)


def _migrations(results: list[Survival]) -> list[float]:
    return [one.scenario.migration for one in results]


def _draw_chances(axes: Axes, free: list[Survival], counted: list[Survival], split: list[Survival]) -> None:
    common.draw_points(axes, _migrations(free), free, color=COLOURS[0], marker="o", label="σ = 0")
    style = {"color": COLOURS[3], "marker": "s"}
    common.draw_points(axes, _migrations(counted), counted, label=f"σ = {_SIGMA}, direct", **style)
    common.draw_points(axes, _migrations(split), split, label=f"σ = {_SIGMA}, splitting", mfc="white", mew=0.7, **style)
    lines = [(0.0, COLOURS[0], ":", "Kimura"), (_SIGMA, COLOURS[3], "--", "Arrhenius")]
    for sigma, colour, stroke, name in lines:
        predicted = [_predicted(_scenario(migration, sigma)) for migration in _LIMITS]
        axes.plot(_LIMITS, predicted, stroke, color=colour, linewidth=0.8, label=name, zorder=1)
    axes.set(xlabel="migration $m = 4D_s$", ylabel=r"survival $P_\infty$", yscale="log", xlim=_LIMITS)
    axes.legend(loc="lower left")


def _draw_slopes(axes: Axes, results: list[Survival]) -> None:
    """Between neighbouring points, whose distance the horizontal bars show."""
    edges = np.array(_migrations(results))
    values, errors = np.array([astuple(_slope(*pair)) for pair in pairwise(results)]).T
    middles, reach = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    axes.errorbar(middles, values, Z_95 * errors, reach, "s", color=COLOURS[3], elinewidth=0.7, label="simulation")
    axes.axhline(_predicted_slope(), linestyle="--", color=COLOURS[3], linewidth=0.8, label="Arrhenius")
    averaged = _predicted_slope(_AVERAGED_NOISE)
    axes.axhline(averaged, linestyle=":", color="0.3", linewidth=0.8, label=r"Arrhenius, $D_g \to 4D_g/5$")
    axes.set(xlabel="migration $m = 4D_s$", ylabel=r"$-\,d \ln P_\infty / dm$", xlim=_LIMITS, ylim=(0, None))
    axes.legend(loc="lower right")
