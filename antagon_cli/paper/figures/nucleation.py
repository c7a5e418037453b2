"""Droplets that nucleate from a dilute start, and the survival of one cell over σ and δ."""

from pathlib import Path

import numpy as np

from antagon import theory
from antagon.analysis.measured import ratio
from antagon.analysis.nucleation import block_sums, lasting_share
from antagon.model.frame import Frame
from antagon.model.lattice import ROW_SPACING
from antagon.plots.style import TWO_COLUMNS, saved_figure
from antagon.studies.survival.statistics import probability_of
from antagon_cli.paper.figures import common
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, FLAT_DELTAS, FLAT_SIGMAS, SIGMA, Simulations
from antagon_gui.scene.camera import Camera

_TIMES = (0, 200, 3200, 6400)
_SIDE = 2048  # about ten droplets nucleate on this many cells, so a smaller box would often show none
_BLOCK = 16
_CLOSE_UP = 32


def draw(simulations: Simulations, stem: Path) -> Findings:
    options = {"size": _SIDE, "sigma": SIGMA, "delta": DELTA, "fraction": 0.02, "generations": _TIMES[-1]}
    run = simulations.simulation("nucleation", **options)
    frames = [simulations.advanced(run, time) for time in _TIMES]
    results = simulations.flat_survival

    with saved_figure(stem, TWO_COLUMNS, 3.4) as figure:
        grid = figure.add_gridspec(2, 3, width_ratios=(1, 1, 2.15))
        for index, frame in enumerate(frames):
            title = (r"$\bf(a)$ " if index == 0 else "") + f"t = {frame.generation}"
            picture = simulations.picture(frame, common.MONOLAYER_PICTURE)
            common.show_picture(panel := figure.add_subplot(grid[divmod(index, 2)]), picture, title)
            if index < 2:
                inset = panel.inset_axes((0.5, 0.06, 0.44, 0.5), xticks=[], yticks=[])
                inset.imshow(
                    simulations.picture(frame, (400, 400), camera=_close_up(frame)), interpolation="antialiased"
                )
                inset.spines[:].set_color("white")
        axes = common.surface_axes(figure, grid[:, 2])
        heights = [[results[sigma, delta].probability for delta in FLAT_DELTAS] for sigma in FLAT_SIGMAS]
        common.draw_surface(axes, FLAT_SIGMAS, FLAT_DELTAS, heights, cmap="viridis")
        deltas = np.linspace(0, FLAT_DELTAS[-1])
        axes.plot(0 * deltas, deltas, theory.kimura(deltas), "k--", label=r"Kimura, $1 - e^{-\delta}$")
        on_limit = [
            np.interp(delta / 2, FLAT_SIGMAS, column)
            for delta, column in zip(FLAT_DELTAS, np.transpose(heights), strict=True)
        ]
        axes.plot(np.divide(FLAT_DELTAS, 2), FLAT_DELTAS, on_limit, ":", color="#d55e00", label="σ = δ/2")
        axes.set_title(r"$\bf(b)$ survival probability $P_\infty$", loc="left")
        axes.legend(loc="upper left")

    neutral = probability_of(results[0.0, 0.1])
    statement = "Without antagonism, survival follows Kimura's formula"
    return Findings(
        f"(a) {_SIDE} × {_SIDE} cells, 2% yellow at the start, with σ = {SIGMA} and δ = {DELTA}. "
        f"The insets show the {_CLOSE_UP} diameters round the most yellow place. "
        "(b) The survival of a single yellow cell.",
        common.rows_of(results.values(), (theory.survival(*point) for point in results)),
        [
            Claim(
                "Nearly all clusters are past the critical size by t = 3200",
                "The share of them that is still there at t = 6400",
                "near 1",
                lasting_share(frames[-2].cells, frames[-1].cells, _BLOCK),
            ),
            Claim(statement, "P at δ = 0.1 over 1 − exp(−δ/2), its first line", "1", ratio(neutral, -np.expm1(-0.05))),
            Claim(statement, "P at δ = 0.1 over 1 − exp(−δ), its second line", "1", ratio(neutral, theory.kimura(0.1))),
        ],
    )


def _close_up(frame: Frame) -> Camera:
    """On the block with the most yellow, away from the edges."""
    counts = block_sums(frame.cells, _BLOCK)[2:-2, 2:-2]
    row, column = (_BLOCK * (index + 2.5) for index in np.unravel_index(counts.argmax(), counts.shape))
    return Camera((float(column), float(row) * ROW_SPACING), (_CLOSE_UP, _CLOSE_UP))
