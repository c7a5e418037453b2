"""The times that the paper only estimates, and the critical radius and the front's speed behind them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from antagon import Scenario, theory
from antagon.analysis.measured import UNKNOWN, Measured
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, saved_figure
from antagon.plots.times import draw_distribution
from antagon.studies.times import Times, times_sweep
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, Simulations


class _Effort(NamedTuple):
    runs: int
    fixations: int
    size: int
    sweep_runs: int
    deltas: tuple[float, ...]


_EFFORTS = {
    "quick": _Effort(300_000, 20, 128, 10_000, (DELTA, 0.1, 0.15, 0.2)),
    "paper": _Effort(30_000_000, 600, 256, 3_000_000, (0.02, 0.03, DELTA, 0.07, 0.1, 0.15)),
}
_SIGMAS = (0.2, SIGMA)
_MIN_TIMED = 10
_ESTIMATE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}


def draw(simulations: Simulations, stem: Path) -> Findings:
    effort = _EFFORTS[simulations.quality.name]
    scenario = Scenario(size=effort.size, sigma=SIGMA, delta=DELTA, start="single", seed=simulations.seed)
    how = simulations.sweep_options
    [main] = times_sweep(scenario, {}, runs=effort.runs, fixations=effort.fixations, **how("times/example"))
    grid = {"sigma": _SIGMAS, "delta": effort.deltas}
    swept = times_sweep(scenario, grid, runs=effort.sweep_runs, fixations=0, **how("times/grid"))
    # The example has the same runs as its point of the grid, and more.
    results = [main if result.scenario == scenario else result for result in swept]

    with saved_figure(stem, TWO_COLUMNS, 4.3) as figure:
        panels = list(figure.subplots(2, 3).flat)
        _draw_distributions(panels[:3], main)
        _draw_trends(panels[3:], results, effort.deltas)
        titles = ["extinction", "reaching the critical size", f"fixation on {effort.size} × {effort.size}"]
        letter_panels(panels, [*titles, "critical radius", "front speed", "time to the critical size"])

    def claim(statement: str, quantity: str, estimate: str, measured: Measured[float]) -> Claim:
        published = f"{float(f'{main.paper[estimate]:.3g}'):,g}"
        return Claim(statement, quantity, published, measured)

    fixation = "Fixation takes t_nucl + (L − r*)/v"
    return Findings(
        f"(a–c) Single mutants at σ = {SIGMA}, δ = {DELTA}: {main.extinction.count:,} died, {main.nucleation.count:,} "
        f"survived, and {main.fixation.count:,} of those were followed to fixation. (d) The radius of the disc that "
        "survives half the time. (e) The speed of a straight front. (f) The mean age at which a survivor first has the "
        f"critical size, where at least {_MIN_TIMED} survived. Dashed lines are the paper's estimates.",
        [result.row() for result in results],
        [
            claim(
                "Nucleation takes about 500 generations",
                "The mean age at which a survivor first has the critical size",
                "nucleation_time",
                main.nucleation.mean,
            ),
            claim(fixation, f"The mean time, for the side L = {effort.size}", "fixation_time", main.fixation.mean),
            claim(fixation, "The same, with L to the farthest corner", "fixation_time_to_corner", main.fixation.mean),
            claim(
                "The critical radius is γ/c",
                "The radius of the disc that survives half the time",
                "critical_radius",
                main.critical_radius,
            ),
            claim("A front moves at (δ/2) √(Ds/σ)", "The speed of a straight front", "front_speed", main.front_speed),
        ],
    )


def _draw_distributions(panels: Sequence[Axes], result: Times) -> None:
    extinction, nucleation, fixation = panels
    for panel, times in zip(panels, (result.extinction, result.nucleation, result.fixation), strict=True):
        draw_distribution(panel, times, panel is extinction, COLOURS[0])
    extinction.set_yscale("log")
    for panel, estimate, label, style in (
        (nucleation, "nucleation_time", "paper's estimate", "--"),
        (fixation, "fixation_time", "paper's, L = side", "--"),
        (fixation, "fixation_time_to_corner", "L = half diagonal", ":"),
    ):
        panel.axvline(result.paper[estimate], ymax=0.78, color="black", linestyle=style, linewidth=0.8, label=label)
    for panel in (nucleation, fixation):
        panel.set(xlim=(0, None), ylim=(0, 1.2 * panel.get_ylim()[1]), ylabel="share per 1,000 generations")
        panel.yaxis.set_major_formatter(lambda share, _: f"{1000 * share:g}")
        panel.locator_params("x", nbins=4)
        panel.legend(loc="upper right")


def _draw_trends(panels: Sequence[Axes], results: Sequence[Times], deltas: Sequence[float]) -> None:
    smooth = np.geomspace(0.85 * deltas[0], 1.15 * deltas[-1])
    formulas: tuple[Any, ...] = (theory.critical_radius, theory.front_speed, theory.nucleation_time)
    for sigma, colour, marker in zip(_SIGMAS, COLOURS[1::-1], MARKERS[1::-1], strict=True):
        line = [result for result in results if result.scenario.sigma == sigma]
        quantities = (
            [result.critical_radius for result in line],
            [result.front_speed for result in line],
            [one.nucleation.mean if one.nucleation.count >= _MIN_TIMED else UNKNOWN for one in line],
        )
        for panel, measured, formula in zip(panels, quantities, formulas, strict=True):
            values, errors = [one.value for one in measured], [one.error for one in measured]
            panel.errorbar(deltas, values, errors, marker=marker, linewidth=0.5, color=colour, label=f"σ = {sigma}")
            panel.plot(smooth, formula(sigma, smooth), color=colour, **_ESTIMATE)
    for panel, label in zip(panels, ("cell diameters", "diameters per generation", "generations"), strict=True):
        panel.set(xscale="log", yscale="log", xlabel="δ", ylabel=label)
        panel.set_xticks(deltas, [f"{delta:g}" for delta in deltas])
        panel.set_xticks([], minor=True)
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_formatter(NullFormatter())
    panels[0].legend(loc="upper right")
