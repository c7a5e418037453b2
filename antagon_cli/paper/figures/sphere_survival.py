"""The survival of one cell on a tumor, over σ and δ, for three initial radii."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from antagon import theory
from antagon.analysis.measured import Measured, ratio
from antagon.plots.style import TWO_COLUMNS, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, SPHERE_DELTAS, SPHERE_RADII, SPHERE_SIGMAS, Simulations

HIGHEST = 0.25


def draw(simulations: Simulations, stem: Path) -> Findings:
    results, quality = simulations.sphere_survival, simulations.quality
    with saved_figure(stem, TWO_COLUMNS, 2.5) as figure:
        grid = figure.add_gridspec(1, len(SPHERE_RADII))
        for column, radius in enumerate(SPHERE_RADII):
            axes = common.surface_axes(figure, grid[column])
            draw_survival(axes, radius, lambda *point: results[point].probability)
            axes.set_title(f"$P$ at $R_0$ = {radius:g}", pad=0)

    def compared(first: tuple[float, float, float], second: tuple[float, float, float]) -> Measured[float]:
        return ratio(probability_of(results[first]), probability_of(results[second]))

    small, large = SPHERE_RADII[0], SPHERE_RADII[-1]
    return Findings(
        f"A newborn mutant, judged at radius {quality.final_radius}, from {quality.runs:,} runs at each grid point.",
        table(simulations),
        [
            Claim(
                "A smaller initial tumor raises survival",
                f"P at R0 = {small:g} over that at {large:g}, with σ = {SIGMA}, δ = {DELTA}",
                "above 1",
                compared((small, SIGMA, DELTA), (large, SIGMA, DELTA)),
            ),
            Claim(
                "Inflation rescues neutral mutants",
                f"P at R0 = {large:g}, σ = δ = 0",
                f"{theory.survival(0, 0, large):.3f}",
                probability_of(results[large, 0.0, 0.0]),
            ),
        ],
    )


def draw_survival(axes: Any, radius: float, survival: Callable[[float, float, float], float]) -> None:
    heights = [[survival(radius, sigma, delta) for delta in SPHERE_DELTAS] for sigma in SPHERE_SIGMAS]
    common.draw_surface(axes, SPHERE_SIGMAS, SPHERE_DELTAS, heights, cmap="viridis", vmin=0, vmax=0.8 * HIGHEST)
    axes.set(zlim=(0, HIGHEST), zticks=[0, 0.1, 0.2])


def table(simulations: Simulations) -> list[dict[str, Any]]:
    results = simulations.sphere_survival
    return common.rows_of(results.values(), (theory.survival(sigma, delta, radius) for radius, sigma, delta in results))
