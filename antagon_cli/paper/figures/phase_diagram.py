"""The phase diagram, measured rather than sketched, with the potential in each regime and three snapshots."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from antagon import theory
from antagon.analysis.measured import mean_of, ratio
from antagon.model.rule import rule_from_alpha_beta
from antagon.model.strains import BLUE, YELLOW
from antagon.plots.style import TWO_COLUMNS, saved_figure
from antagon_cli.paper.figures.common import MONOLAYER_PICTURE, show_picture
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import Simulations

_GENERATIONS = 2000
_SNAPSHOT_SIGMAS = (0.0, 0.135, 1.35)
_REPEATS = 4
_REACH = 1.4
_MAP_SIZE = 128
# The (α, β) of each potential, and where its inset lies so that it hides no border.
_REGIMES = {
    "mutualism": ((0.9, 0.9), (0.3, 1.12)),
    "yellow wins": ((0.9, -0.9), (0.9, -0.9)),
    "blue wins": ((-0.9, 0.9), (-0.9, 0.9)),
    "antagonism": ((-0.9, -0.9), (-0.42, -1.12)),
}


def draw(simulations: Simulations, stem: Path) -> Findings:
    steps = np.linspace(-_REACH, _REACH, simulations.quality.phase_steps).round(6)
    rows = []
    for done, beta in enumerate(steps):
        simulations.progress("Phase diagram", done, len(steps))
        rows += [_outcome(simulations, alpha, beta) for alpha in steps]

    densities, pictures = {}, {}
    for sigma in (*_SNAPSHOT_SIGMAS, -0.675):
        runs = [
            simulations.simulation("phase", sigma, n, sigma=sigma, generations=_GENERATIONS) for n in range(_REPEATS)
        ]
        frames = [simulations.advanced(run, _GENERATIONS) for run in runs]
        densities[sigma] = mean_of([run.series.interface_density[-1] for run in runs])
        pictures[sigma] = simulations.picture(frames[0], MONOLAYER_PICTURE)

    with saved_figure(stem, TWO_COLUMNS, 4.7) as figure:
        grid = figure.add_gridspec(3, 2, width_ratios=(3.3, 1))
        axes = figure.add_subplot(grid[:, 0])
        fractions = np.reshape([row["yellow_fraction"] for row in rows], (len(steps), -1))
        strains = LinearSegmentedColormap.from_list("strains", [BLUE, (0.55, 0.78, 0.62), YELLOW])
        mesh = axes.pcolormesh(steps, steps, fractions, cmap=strains, vmin=0, vmax=1, rasterized=True)
        figure.colorbar(mesh, label=f"yellow fraction at t = {_GENERATIONS}", shrink=0.6, aspect=30)
        _annotate(axes)
        for row, sigma in enumerate(_SNAPSHOT_SIGMAS):
            show_picture(figure.add_subplot(grid[row, 1]), pictures[sigma], f"σ = {sigma:g}, δ = 0")

    return Findings(
        f"Left: the outcome of one {_MAP_SIZE} × {_MAP_SIZE} run from a 50:50 start at each (α, β). Insets show the "
        "potential V(φ), and dashed lines the continuum theory's limits of metastability. "
        f"Right: 512 × 512 cells at t = {_GENERATIONS}.",
        rows,
        [
            Claim(
                "Antagonism separates the strains",
                f"Interface density at σ = 1.35 over that at σ = 0, at t = {_GENERATIONS}",
                "below 1",
                ratio(densities[1.35], densities[0.0]),
            ),
            Claim(
                "Mutualists stay mixed",
                f"Interface density at σ = −0.675, t = {_GENERATIONS}",
                "stays above 0",
                densities[-0.675],
            ),
        ],
    )


def _outcome(simulations: Simulations, alpha: float, beta: float) -> dict[str, Any]:
    run = simulations.simulation("map", alpha, beta, size=_MAP_SIZE, alpha=alpha, beta=beta, generations=_GENERATIONS)
    fraction = simulations.advanced(run, _GENERATIONS).yellow_fraction
    rule = {"alpha": alpha, "beta": beta, "sigma": run.scenario.sigma, "delta": run.scenario.delta}
    return rule | {"yellow_fraction": fraction, "interface_density": run.series.interface_density[-1]}


def _annotate(axes: Axes) -> None:
    axes.set(xlabel="α", ylabel="β", aspect="equal", xlim=(-_REACH, _REACH), ylim=(-_REACH, _REACH))
    axes.plot([-_REACH, 0, 0], [0, 0, -_REACH], "--", color="black")
    for name, tip in (("σ", (-0.4, -0.4)), ("δ", (0.4, -0.4))):
        badge = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0}
        axes.annotate(name, (0, 0), tip, arrowprops={"arrowstyle": "<-"}, ha="center", va="center", bbox=badge)
    phi = np.linspace(-1, 1, 100)
    for name, (point, (x, y)) in _REGIMES.items():
        rule = rule_from_alpha_beta(*point)
        axes.plot((point[0], x), (point[1], y), color="black", linewidth=0.5, marker=".")
        inset = axes.inset_axes((x - 0.28, y - 0.19, 0.56, 0.38), transform=axes.transData, xticks=[], yticks=[])
        inset.plot(phi, theory.potential(phi, rule.sigma, rule.delta), color="black")
        inset.margins(y=0.15)
        low, high = inset.get_ylim()
        inset.set_ylim(low, high + 0.45 * (high - low))
        inset.text(0.5, 0.95, name, transform=inset.transAxes, ha="center", va="top", size=7)
