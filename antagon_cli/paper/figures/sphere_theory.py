"""Survival on a tumor beside the published theory, and the relative error between them."""

import math
from pathlib import Path

import numpy as np

from antagon import fit_survival, theory
from antagon.analysis.measured import ratio
from antagon.plots.style import TWO_COLUMNS, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.figures.sphere_survival import draw_survival, table
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, SPHERE_DELTAS, SPHERE_RADII, SPHERE_SIGMAS, Simulations


def draw(simulations: Simulations, stem: Path) -> Findings:
    results, rows = simulations.sphere_survival, table(simulations)
    for row in rows:
        row["relative_error"] = 1 - row["published_theory"] / row["probability"] if row["survived"] else math.nan
    errors = np.reshape([row["relative_error"] for row in rows], (len(SPHERE_RADII), len(SPHERE_SIGMAS), -1))

    with saved_figure(stem, TWO_COLUMNS, 6.8) as figure:
        grid = figure.add_gridspec(3, len(SPHERE_RADII), height_ratios=(1, 1, 0.85))
        maps = []
        for column, radius in enumerate(SPHERE_RADII):
            simulated, published = (common.surface_axes(figure, grid[row, column]) for row in (0, 1))
            draw_survival(simulated, radius, lambda *point: results[point].probability)
            draw_survival(published, radius, lambda radius, sigma, delta: theory.survival(sigma, delta, radius))
            simulated.set_title(f"simulated $P$, $R_0$ = {radius:g}", pad=0)
            published.set_title(f"published theory, $R_0$ = {radius:g}", pad=0)
            maps.append(axes := figure.add_subplot(grid[2, column]))
            mesh = axes.pcolormesh(errors[column].T, cmap="RdBu", vmin=-1, vmax=1)
            for (i, j), error in np.ndenumerate(errors[column]):
                text = f"{error:.2f}".replace("-", "−").replace("nan", "")
                axes.text(
                    i + 0.5, j + 0.5, text, ha="center", va="center", size=6, color="w" if abs(error) > 0.6 else "k"
                )
            axes.set_xticks(np.arange(len(SPHERE_SIGMAS)) + 0.5, [f"{sigma:g}" for sigma in SPHERE_SIGMAS])
            axes.set_yticks(np.arange(len(SPHERE_DELTAS)) + 0.5, [f"{delta:g}" for delta in SPHERE_DELTAS])
            axes.set(xlabel="σ", ylabel="δ" if column == 0 else "", title=f"relative error, $R_0$ = {radius:g}")
            axes.tick_params(length=0)
        figure.colorbar(
            mesh,
            ax=maps,
            location="bottom",
            label="(simulated − theory) / simulated",
            shrink=0.4,
            ticks=[-1, -0.5, 0, 0.5, 1],
            extend="min",
        )

    def against_theory(sigma: float, delta: float) -> Claim:
        radius = SPHERE_RADII[-1]
        over = ratio(probability_of(results[radius, sigma, delta]), theory.survival(sigma, delta, radius))
        statement = "Inflationary nucleation theory fits" if sigma else "The inflationary Kimura formula fits"
        return Claim(statement, f"P over its formula at R0 = {radius:g}, σ = {sigma:g}, δ = {delta:g}", "1", over)

    fit = fit_survival([result.row() for result in results.values()])
    return Findings(
        f"The simulations are judged at radius {simulations.quality.final_radius}; the theory is the limit of long "
        "times, with the published constants. Its σ = 0 edge is a separate formula, which the rest does not join.",
        rows,
        [
            *(against_theory(*point) for point in ((0.0, DELTA), (0.0, 0.0), (0.2, DELTA), (SIGMA, DELTA), (0.2, 0.0))),
            *common.constant_claims(fit, {"dg_over_a0": "Dg/A0", "dg": "Dg", "ds": "Ds"}),
        ],
    )
