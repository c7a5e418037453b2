"""The survival of one mutant against σ on rough tumors, beside smooth ones: the paper's last open question."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from antagon import Scenario
from antagon.analysis.intervals import Z_95
from antagon.analysis.measured import Measured, mean_of, ratio
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon.studies.sweep.grid import rate_entries
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import SIGMA, Simulations

_DELTAS = (0.1, 0.3)
_SMOOTH, _LAGGING, _BULGING = _KINDS = ("smooth", "rough, borders lag", "rough, yellow also bulges")
_PACKINGS = 12
"""Small packings differ, so the smooth tumor's error is the scatter among so many."""
_SHIFT = 0.008
"""Along σ, between error bars that would hide each other."""

Series = list[Measured[float]]
"""A value for each σ."""


class _Effort(NamedTuple):
    initial_radius: float
    final_radius: float
    sigmas: tuple[float, ...]
    rough_runs: int
    runs_per_packing: int


_EFFORTS = {
    "quick": _Effort(4, 8, (0.0, 0.3, SIGMA), 100, 300),
    "paper": _Effort(12, 24, (0.0, 0.2, 0.4, SIGMA), 800, 4000),
}


def draw(simulations: Simulations, stem: Path) -> Findings:
    effort = _EFFORTS[simulations.quality.name]
    chances: dict[tuple[str, float], Series] = {}
    rows = []
    for delta in _DELTAS:
        for kind in _KINDS:
            points = [_measure(simulations, effort, kind, sigma, delta) for sigma in effort.sigmas]
            chances[kind, delta] = series = [chance for chance, _ in points]
            rows += [
                row | {"over_sigma_0": share.value, "over_sigma_0_error": share.error}
                for (_, row), share in zip(points, _relative(series), strict=True)
            ]

    with saved_figure(stem, TWO_COLUMNS, 4.6) as figure:
        panels = figure.subplots(2, len(_DELTAS), sharex=True, sharey="row")
        for delta, (upper, lower) in zip(_DELTAS, panels.T, strict=True):
            for kind in _KINDS:
                _draw_series(upper, effort.sigmas, chances[kind, delta], kind)
                _draw_series(lower, effort.sigmas, _relative(chances[kind, delta]), kind)
            lower.set_xlabel("antagonism σ")
        panels[0, 0].set(ylabel="survival $P$", ylim=(0, None))
        panels[1, 0].set(ylabel="$P$ over its own at σ = 0", ylim=(0, None))
        figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=len(_KINDS))
        letter_panels(panels.ravel().tolist(), [f"δ = {delta}" for delta in _DELTAS] * 2)

    return Findings(
        f"A mutant born at radius {effort.initial_radius:g} and judged at {effort.final_radius:g}, with 95% intervals. "
        f"A rough point has {effort.rough_runs:,} runs, each in a tumor of its own, and a smooth one "
        f"{effort.runs_per_packing:,} in each of {_PACKINGS} packings. Where only borders lag, the payoffs are the "
        "paper's, [[0, β], [α, 0]]. Where yellow also bulges, pure yellow grows at 1 + δ/2. A smooth tumor cannot tell "
        "the two apart.",
        rows,
        [
            claim
            for kind in (_LAGGING, _BULGING)
            for delta in _DELTAS
            for claim in _claims(chances[kind, delta], chances[_SMOOTH, delta], f"δ = {delta}; {kind}")
        ],
    )


def _measure(
    simulations: Simulations, effort: _Effort, kind: str, sigma: float, delta: float
) -> tuple[Measured[float], dict[str, Any]]:
    """The probability at one point, and its row."""
    radii: dict[str, Any] = {"initial_radius": effort.initial_radius, "final_radius": effort.final_radius}
    rule: dict[str, Any] = {"sigma": sigma, "delta": delta}
    if kind == _SMOOTH:
        name, grid = f"rough/smooth-{sigma}-{delta}", {"packing_seed": range(_PACKINGS)}
        results = simulations.survival(name, dict(grid), effort.runs_per_packing, **radii, **rule)
        chance = mean_of([result.probability for result in results])
    else:
        name, given = f"rough/bulging-{sigma}-{delta}", rule
        if kind == _LAGGING:
            usual = Scenario(**rule).rule
            name, given = f"rough/lagging-{sigma}-{delta}", {"payoffs": [[0, usual.beta], [usual.alpha, 0]]}
        results = simulations.survival(name, {}, effort.rough_runs, geometry="rough", **radii, **given)
        chance = probability_of(results[0])
    counts = {name: sum(getattr(result, name) for result in results) for name in ("runs", "survived")}
    row = {"tumor": kind, **rule, **radii, **rate_entries(results[0].scenario), **counts}
    return chance, row | {"probability": chance.value, "probability_error": chance.error}


def _relative(series: Series) -> Series:
    return [Measured(1.0, 0.0), *(ratio(chance, series[0]) for chance in series[1:])]


def _claims(rough: Series, smooth: Series, where: str) -> list[Claim]:
    return [
        Claim(
            "A rough frontier should raise survival",
            f"P over the smooth tumor's at σ = {SIGMA}, {where}",
            "above 1",
            ratio(rough[-1], smooth[-1]),
        ),
        Claim(
            "A mutant could grow round its enemies",
            f"P(σ = {SIGMA})/P(σ = 0) over the smooth tumor's, {where}",
            "above 1",
            ratio(_relative(rough)[-1], _relative(smooth)[-1]),
        ),
    ]


def _draw_series(axes: Axes, sigmas: tuple[float, ...], series: Series, kind: str) -> None:
    index = _KINDS.index(kind)
    values, errors = np.array([(each.value, each.error) for each in series]).T
    style: dict[str, Any] = {"color": COLOURS[index], "marker": MARKERS[index], "linewidth": 0.7}
    axes.errorbar(np.add(sigmas, _SHIFT * (index - 1)), values, Z_95 * errors, label=kind, **style)
