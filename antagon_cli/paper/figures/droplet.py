"""The potential, a droplet near the critical size, and that size as measured."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from antagon import theory
from antagon.analysis.measured import mean_of
from antagon.analysis.nucleation import onset_from_drift
from antagon.model import lattice
from antagon.plots.style import COLOURS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.survival.statistics import crossing_of_half
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, Simulations
from antagon_gui.scene.camera import Camera

_RADII = (2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0)
_BOX = 64
_SPAN = 26
_PIXELS = 700
_SHOWN_GENERATION = 12


def draw(simulations: Simulations, stem: Path) -> Findings:
    runs = simulations.quality.disc_runs
    discs = simulations.survival("discs", {"disc_radius": _RADII}, runs, sigma=SIGMA, delta=DELTA, start="disc")
    cells = [int(lattice.disc(_BOX, _BOX, 0, 0, radius).sum()) for radius in _RADII]
    half_way = crossing_of_half(cells, discs)
    critical_radius = theory.critical_radius(SIGMA, DELTA)

    with saved_figure(stem, TWO_COLUMNS, 2.3) as figure:
        potential, droplet, survival = figure.subplots(1, 3, width_ratios=(1, 0.95, 1))
        phi = np.linspace(-1.25, 1.25, 200)
        for sigma in (SIGMA, 0.2, DELTA / 2):
            potential.plot(phi, theory.potential(phi, sigma, DELTA), label=f"σ = {sigma:g}")
        potential.set(xlabel="φ (blue −1, yellow +1)", ylabel="V(φ)", ylim=(None, 0.135))
        potential.legend(loc="upper left")
        _draw_droplet(droplet, simulations, critical_radius)
        common.draw_points(survival, cells, discs, color=COLOURS[0], marker="o")
        survival.axhline(0.5, color="grey", linewidth=0.5)
        survival.axvline(40, color=COLOURS[3], linestyle=":", label="paper's text")
        survival.axvline(
            np.pi * critical_radius**2 / lattice.ROW_SPACING, color="black", linestyle="--", label="paper's r*"
        )
        survival.set(xlabel="cells in the disc", ylabel="survival probability", ylim=(0, 1))
        survival.legend(loc="lower right")
        letter_panels([potential, droplet, survival])

    return Findings(
        f"(a) The potential at δ = {DELTA}. (b) A disc of the published critical radius (dashed) after "
        f"{_SHOWN_GENERATION} generations at σ = {SIGMA}. (c) The survival of discs, from {runs:,} runs each.",
        [disc.row() | {"cells": count} for disc, count in zip(discs, cells, strict=True)],
        [
            Claim(
                f"The critical cluster at σ = {SIGMA}, δ = {DELTA} has about 40 cells",
                "The cells in a disc that survives half the time",
                "40",
                half_way,
            ),
            Claim(
                "A barrier appears at σ = |δ|/2",
                "The σ/δ at which rare yellow cells stop gaining in a mixed population",
                "0.5",
                mean_of([_barrier_ratio(simulations, repeat) for repeat in range(8)]),
            ),
        ],
    )


def _draw_droplet(axes: Axes, simulations: Simulations, radius: float) -> None:
    run = simulations.simulation("droplet", size=_BOX, sigma=SIGMA, delta=DELTA, disc_radius=radius)
    x, y = run.frame.positions[_BOX // 2, _BOX // 2]
    frame = simulations.advanced(run, _SHOWN_GENERATION)
    common.show_picture(axes, simulations.picture(frame, (_PIXELS, _PIXELS), camera=Camera((x, y), (_SPAN, _SPAN))))
    middle = (_PIXELS - 1) / 2
    axes.add_patch(Circle((middle, middle), radius * _PIXELS / _SPAN, fill=False, color="white", linestyle="--"))


def _barrier_ratio(simulations: Simulations, repeat: int) -> float:
    steps = []
    for fraction in (0.2, 0.8):
        run = simulations.simulation("drift", repeat, fraction, size=2048, sigma=1, delta=1, fraction=fraction)
        steps.append((run.frame.yellow_fraction, simulations.advanced(run, 1).yellow_fraction))
    return onset_from_drift(steps, spacing=0.6)
