"""The two tumors, seen through their blue cells, and P(t) in a monolayer against on a tumor."""

from pathlib import Path
from typing import Any

from antagon.analysis.measured import proportion, ratio
from antagon.plots.style import COLOURS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, Simulations
from antagon_gui.scene.look import Look

_INITIAL_RADIUS = 40
_SIGMAS = (0.0, SIGMA)
_PICTURE = (1100, 1100)


def draw(simulations: Simulations, stem: Path) -> Findings:
    quality = simulations.quality
    radii: dict[str, Any] = {"initial_radius": _INITIAL_RADIUS, "final_radius": quality.final_radius}
    last, runs = quality.final_radius - _INITIAL_RADIUS, 4 * quality.runs
    pictures = []
    for sigma in _SIGMAS:
        run = simulations.simulation("tumor", sigma, sigma=sigma, delta=DELTA, fraction=0.02, **radii)
        pictures.append(simulations.picture(simulations.advanced(run, last), _PICTURE, Look(view="see-through")))
    grid: dict[str, Any] = {"sigma": _SIGMAS}
    sphere = simulations.survival("curves-sphere", grid, runs, delta=DELTA, **radii)
    flat = simulations.survival("curves-flat", grid, runs, max_generations=last, delta=DELTA)

    rows = []
    with saved_figure(stem, TWO_COLUMNS, 2.5) as figure:
        *shown, axes = figure.subplots(1, 3, width_ratios=(1, 1, 1))
        for panel, picture in zip(shown, pictures, strict=True):
            common.show_picture(panel, picture)
        for results, line in ((sphere, "-"), (flat, "--")):
            for result, colour in zip(results, COLOURS, strict=False):
                curve, point = result.curve, {"geometry": result.scenario.geometry, "sigma": result.scenario.sigma}
                label = f"{point['geometry']}, σ = {point['sigma']:g}"
                axes.plot(curve.generations[1:], curve.probability[1:], line, color=colour, label=label)
                axes.fill_between(
                    curve.generations[1:], curve.ci_low[1:], curve.ci_high[1:], color=colour, alpha=0.25, lw=0
                )
                columns = zip(curve.generations, curve.probability, curve.ci_low, curve.ci_high, strict=True)
                rows += [
                    point | dict(zip(("generation", "probability", "ci_low", "ci_high"), row, strict=True))
                    for row in columns
                ]
        axes.axvline(_INITIAL_RADIUS, color="grey", linestyle=":", linewidth=0.7)
        axes.set(xlabel="generation t", ylabel="P(t)", xscale="log", yscale="log")
        axes.legend(loc="lower left")
        letter_panels([*shown, axes], [f"σ = {sigma:g}" for sigma in _SIGMAS])

    on_sphere = [probability_of(result) for result in sphere]
    on_flat = [proportion((result.survived or 0) + result.undecided, runs) for result in flat]
    return Findings(
        f"(a, b) Tumors grown from radius {_INITIAL_RADIUS} to {quality.final_radius}, 2% yellow at the start, with "
        f"δ = {DELTA}. Blue is a faint shell, pale caps lie on the surface, and the inner ball is the initial "
        f"tumor. (c) The survival of one cell, from {runs:,} runs each. "
        f"The dotted line is t* = {_INITIAL_RADIUS}.",
        rows,
        [
            Claim(
                "Antagonism keeps most sectors from forming",
                f"P on the tumor at σ = {SIGMA} over that at σ = 0",
                "well below 1",
                ratio(on_sphere[1], on_sphere[0]),
            ),
            *(
                Claim(
                    "Inflation raises survival",
                    f"P({last}) on the tumor over the flat one, σ = {sigma:g}",
                    "above 1",
                    ratio(ours, theirs),
                )
                for sigma, ours, theirs in zip(_SIGMAS, on_sphere, on_flat, strict=True)
            ),
        ],
    )
