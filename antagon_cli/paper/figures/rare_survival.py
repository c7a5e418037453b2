"""Survival in a monolayer over twelve decades, by splitting: is its exponent a function of σ/δ alone?"""

import math
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from antagon import theory
from antagon.analysis.intervals import Z_95
from antagon.analysis.measured import logarithm, ratio
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival import Survival
from antagon.studies.survival.statistics import direct_over_splitting, log_ratio, probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import Simulations


class _Plan(NamedTuple):
    steps: dict[float, tuple[float, int]]
    """By δ: the step in σ/δ, and the number of steps from 0."""
    runs: int
    survivors: int
    """What a direct study aims at."""
    most_runs: int


_PLANS = {
    "quick": _Plan({0.045: (15, 3), 0.1: (7.5, 4)}, 250, 30, 300_000),
    "paper": _Plan({0.01: (10, 9), 0.02: (7.5, 9), 0.045: (5, 9), 0.1: (3.75, 8)}, 3000, 400, 10_000_000),
}
_SHARED_RATIO = 30
_PUBLISHED: dict[str, Any] = {"linestyle": "--", "linewidth": 0.7}
_DIRECT: dict[str, Any] = {"marker": "o", "markersize": 6.5, "markerfacecolor": "none", "markeredgewidth": 0.5}
_DELTA_0 = theory.PUBLISHED_FLAT.delta0


def draw(simulations: Simulations, stem: Path) -> Findings:
    plan = _PLANS[simulations.quality.name]
    lines = {
        delta: simulations.survival(
            f"rare/{delta}",
            {"sigma": [round(index * step * delta, 6) for index in range(count + 1)]},
            plan.runs,
            method="splitting",
            delta=delta,
        )
        for delta, (step, count) in plan.steps.items()
    }
    split = [result for line in lines.values() for result in line]
    pairs = [(result, direct) for result in split if (direct := _direct(simulations, plan, result))]

    with saved_figure(stem, TWO_COLUMNS, 3.6) as figure:
        panels = figure.subplot_mosaic("ab;ac", width_ratios=(1.25, 1))
        for (delta, line), colour, marker in zip(lines.items(), COLOURS, MARKERS, strict=False):
            _draw_line(panels, delta, line, {"color": colour, "marker": marker})
            counted = [direct for _, direct in pairs if direct.scenario.delta == delta]
            common.draw_points(panels["a"], [_ratio(result) for result in counted], counted, color=colour, **_DIRECT)
        _finish(panels, min(result.probability or 1 for result in split))

    everything = split + [direct for _, direct in pairs]
    return Findings(
        f"A single yellow cell on an unbounded lattice, by splitting with {plan.runs:,} runs a point. Bars are 95% "
        "intervals, and rings are direct counts. (b) The measurement over the published formula. (c) The exponent "
        "ln[P(σ = 0)/P], divided by σ/δ. Nucleation theory makes it one constant, which the paper multiplies by "
        "1 + δ/δ₀ (dashed).",
        common.rows_of(everything, map(_published, everything)),
        [*_exponent_claims(lines), *(_deepest_claim(line) for line in lines.values()), _agreement_claim(pairs)],
    )


def _direct(simulations: Simulations, plan: _Plan, split: Survival) -> Survival | None:
    """Where one can be afforded. Its size comes from the published formula, so it is independent of the splitting."""
    wanted = plan.survivors / _published(split)
    if wanted > 4 * plan.most_runs:
        return None
    sigma, delta = split.scenario.sigma, split.scenario.delta
    runs = min(1000 * math.ceil(wanted / 1000), plan.most_runs)
    return simulations.survival(f"rare/direct-{sigma}-{delta}", {}, runs, sigma=sigma, delta=delta)[0]


def _ratio(result: Survival) -> float:
    return round(result.scenario.sigma / result.scenario.delta, 6)


def _published(result: Survival) -> float:
    return float(theory.survival(result.scenario.sigma, result.scenario.delta))


def _barrier_height(ratio_of_rule: float) -> float:
    """βE* at this σ/δ, before the paper's factor 1 + δ/δ0."""
    return -math.log(theory.arrhenius_factor(ratio_of_rule, 1))


def _draw_line(panels: dict[str, Axes], delta: float, line: list[Survival], style: dict[str, Any]) -> None:
    ratios = [_ratio(result) for result in line]
    smooth = np.linspace(0.5, 1.12 * ratios[-1], 100)
    panels["a"].plot(smooth, theory.survival(smooth * delta, delta), color=style["color"], **_PUBLISHED)
    common.draw_points(panels["a"], ratios, line, label=f"δ = {delta:g}", **style)

    scale = 1 / np.array([_published(result) for result in line])
    common.draw_points(panels["b"], ratios, line, scale, **style)

    sigmas = [result.scenario.sigma for result in line[1:]]
    slopes, errors = np.array([astuple(ratio(log_ratio(line[0], result), _ratio(result))) for result in line[1:]]).T
    panels["c"].errorbar(sigmas, slopes, Z_95 * errors, linestyle="none", **style)
    published = _barrier_height(1) * (1 + delta / _DELTA_0)
    panels["c"].plot([0, sigmas[-1]], [published] * 2, color=style["color"], **_PUBLISHED)


def _finish(panels: dict[str, Axes], least: float) -> None:
    panels["a"].set(xlabel="σ/δ", ylabel=r"$P_\infty$", yscale="log", ylim=(least / 10, 0.5))
    keys = [
        Line2D([], [], color="0.3", linestyle="none", label="direct runs", **_DIRECT),
        Line2D([], [], color="0.3", label="published theory", **_PUBLISHED),
    ]
    panels["a"].legend(handles=[*panels["a"].get_legend_handles_labels()[0], *keys], loc="upper right")
    panels["b"].axhline(1, color="0.3", **_PUBLISHED)
    panels["b"].set(xlabel="σ/δ", ylabel=r"$P_\infty$ / theory", yscale="log")
    panels["c"].set(xlabel="σ", ylabel="exponent / (σ/δ)")
    letter_panels(list(panels.values()), ["survival of one cell", "against the published formula", "the exponent"])


def _exponent_claims(lines: dict[float, list[Survival]]) -> list[Claim]:
    barrier = _barrier_height(_SHARED_RATIO)
    return [
        Claim(
            "The exponent is the barrier E*/D_g, a function of σ/δ but for the fitted factor 1 + δ/δ0",
            f"ln[P(σ = 0)/P] at σ/δ = {_SHARED_RATIO}, δ = {delta:g}",
            f"{barrier * (1 + delta / _DELTA_0):.1f}; {barrier:.1f} without the factor",
            log_ratio(line[0], next(result for result in line if _ratio(result) == _SHARED_RATIO)),
        )
        for delta, line in lines.items()
    ]


def _deepest_claim(line: list[Survival]) -> Claim:
    result = line[-1]
    over = ratio(probability_of(result), _published(result))
    return Claim(
        "Nucleation theory is best where the barrier is high",
        f"log₁₀ of P over its formula at σ = {result.scenario.sigma:g}, δ = {result.scenario.delta:g}, where P = "
        f"{result.probability:.1e}",
        "0",
        ratio(logarithm(over), math.log(10)),
    )


def _agreement_claim(pairs: list[tuple[Survival, Survival]]) -> Claim:
    return Claim(
        "A check of the method: splitting and direct runs agree",
        f"Direct over splitting, pooled over {len(pairs)} points",
        "1",
        direct_over_splitting(pairs),
    )
