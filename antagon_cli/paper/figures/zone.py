"""The voter model's structure factor over the hexagonal Brillouin zone."""

import math
from pathlib import Path

import numpy as np

from antagon.analysis.measured import Measured, ratio
from antagon.plots.coarsening import draw_zone
from antagon.plots.style import ONE_COLUMN, saved_figure
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import Simulations

_RING = (0.3, 1.0)


def draw(simulations: Simulations, stem: Path) -> Findings:
    voter = simulations.coarsening[0.0]
    assert voter.zone is not None
    with saved_figure(stem, ONE_COLUMN, 2.55) as figure:
        draw_zone(figure.subplots(), voter)

    kx, ky = np.meshgrid(voter.zone.kx, voter.zone.ky)
    power, error, k = voter.zone.power[-1], voter.zone.error[-1], np.hypot(kx, ky)
    ring = (k > _RING[0]) & (k < _RING[1]) & (kx >= 0)  # the other half repeats this one

    def flattened(sector: np.ndarray) -> Measured[float]:
        """The mean of k² S, which the tail's slope hardly moves."""
        bins = ring & sector
        return Measured(np.mean((power * k**2)[bins]), math.hypot(*(error * k**2)[bins]) / bins.sum())

    inside = np.isfinite(power)
    columns = {"kx": kx[inside], "ky": ky[inside], "structure_factor": power[inside], "error": error[inside]}
    return Findings(
        f"σ = δ = 0 at t = {voter.generations[-1]:,}: the mean of {voter.runs} runs of "
        f"{simulations.quality.size}² cells.",
        [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        [
            Claim(
                "The structure factor is isotropic near the origin",
                f"k² S within 15° of the x axis over that of the y axis, for {_RING[0]} < k < {_RING[1]:g}",
                "1",
                ratio(flattened(np.abs(ky) < k * math.sin(math.pi / 12)), flattened(kx < k * math.sin(math.pi / 12))),
            )
        ],
    )
