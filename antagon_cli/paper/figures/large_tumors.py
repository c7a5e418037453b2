"""Survival against the radius at which it is judged, and the theory's constants fitted again at each."""

from dataclasses import astuple
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from antagon import Scenario, fit_survival, theory
from antagon.analysis.measured import Measured, proportion, ratio
from antagon.io.packing.cache import require_disk_to_pack
from antagon.io.packing.children import forget_tables, require_memory_for_tables
from antagon.plots.style import COLOURS, MARKERS, TWO_COLUMNS, letter_panels, ordered_colours, saved_figure
from antagon.studies.fit import Fit
from antagon.studies.survival import Survival
from antagon.studies.survival.statistics import alive_at, lost_between
from antagon_cli.paper.findings import Claim, Findings
from antagon_cli.paper.simulations import DELTA, SIGMA, SPHERE_DELTAS, SPHERE_RADII, SPHERE_SIGMAS, Simulations

_JUDGED_AT = {"quick": (50, 55, 60, 70, 80), "paper": (100, 140, 200, 280, 400)}
"""The middle radius is compared with the last."""
_INITIAL_RADIUS = SPHERE_RADII[-1]
_CURVES = ((0.0, DELTA), (0.0, 0.0), (0.2, DELTA), (0.2, 0.0), (SIGMA, DELTA))
_CONSTANTS = {"dg": "$D_g$", "ds": "$D_s$"}

Results = dict[tuple[float, float, float], Survival]


def draw(simulations: Simulations, stem: Path) -> Findings:
    radii = _JUDGED_AT[simulations.quality.name]
    middle, last = radii[len(radii) // 2], radii[-1]
    if last == simulations.quality.final_radius:
        results = simulations.sphere_survival
    else:
        forget_tables()
        require_memory_for_tables(
            last, "Close other programs, or name the figures that you want and leave this one out."
        )
        require_disk_to_pack(last, Scenario().packing_seed)
        results = simulations.tumor_survival("large-tumors", last)
    rows = {radius: [_row(result, radius) for result in results.values()] for radius in radii}
    fits = {radius: fit_survival(rows[radius]) for radius in radii}

    with saved_figure(stem, TWO_COLUMNS, 2.6) as figure:
        panels = figure.subplots(1, 3, width_ratios=(1.25, 1, 1))
        _draw_curves(panels[0], results, radii)
        _draw_losses(panels[1], results, middle, last)
        _draw_constants(panels[2], fits)
        letter_panels(panels, [f"$R_0$ = {_INITIAL_RADIUS:g}"] * 2 + ["refitted constants"])

    def loss(sigma: float, delta: float) -> Claim:
        return Claim(
            "Survival may still be decaying at the final radius",
            f"The share of clones alive at radius {middle} that are lost by {last}; R0 = {_INITIAL_RADIUS:g}, "
            f"σ = {sigma:g}, δ = {delta:g}",
            "above 0",
            _lost(results[_INITIAL_RADIUS, sigma, delta], middle, last),
        )

    def excess(sigma: float) -> Claim:
        result = results[_INITIAL_RADIUS, sigma, 0.0]
        return Claim(
            "That decay explains why the theory is too low at small δ",
            f"P at radius {last} over its formula; R0 = {_INITIAL_RADIUS:g}, σ = {sigma:g}, δ = 0",
            "toward 1",
            ratio(proportion(_alive(result, last), result.runs), theory.survival(sigma, 0, _INITIAL_RADIUS)),
        )

    def constant(name: str, radius: int) -> Claim:
        estimate = fits[radius].estimates[name]
        return Claim(
            "That decay makes the fitted constants large",
            f"{name.capitalize()} fitted at radius {radius}; its error allows for misfit",
            f"{estimate.published:g} ± {estimate.published_error:g} at 200",
            Measured(estimate.value, estimate.scaled_error),
        )

    return Findings(
        f"The same {simulations.quality.runs:,} clones at each point, judged at one radius after another. (a) Dashed "
        "lines are the published theory's limits. (b) The losses of the last stretch. (c) The theory fitted to all "
        "initial radii at δ > 0, with errors widened for its misfit; dashed lines are the published values.",
        [row | _fitted(fits[radius]) for radius in radii for row in rows[radius]],
        [
            *(loss(*point) for point in ((0.0, 0.0), (0.2, 0.0), (0.2, 0.02), (0.0, DELTA), (SIGMA, DELTA))),
            *(excess(sigma) for sigma in (0.0, 0.2)),
            *(constant(name, radius) for name in _CONSTANTS for radius in (middle, last)),
        ],
    )


def _alive(result: Survival, radius: int) -> int:
    return alive_at(result, round(radius - result.scenario.initial_radius))


def _lost(result: Survival, first: int, last: int) -> Measured[float]:
    return lost_between(result, round(first - _INITIAL_RADIUS), round(last - _INITIAL_RADIUS))


def _row(result: Survival, radius: int) -> dict[str, Any]:
    scenario, alive = result.scenario, _alive(result, radius)
    return {
        **{name: getattr(scenario, name) for name in ("geometry", "sigma", "delta", "initial_radius")},
        **{"final_radius": radius, "runs": result.runs, "survived": alive, "probability": alive / result.runs},
        "published_theory": float(theory.survival(scenario.sigma, scenario.delta, scenario.initial_radius)),
    }


def _fitted(fit: Fit) -> dict[str, float]:
    columns: dict[str, float] = {}
    for name, estimate in fit.estimates.items():
        columns |= {f"fitted_{name}": estimate.value, f"fitted_{name}_error": estimate.scaled_error}
    return columns


def _draw_curves(axes: Axes, results: Results, radii: tuple[int, ...]) -> None:
    for (sigma, delta), colour in zip(_CURVES, COLOURS, strict=False):
        curve = results[_INITIAL_RADIUS, sigma, delta].curve
        later = slice(5, None)
        radius = _INITIAL_RADIUS + curve.generations[later]
        axes.plot(radius, curve.probability[later], color=colour, label=f"σ = {sigma:g}, δ = {delta:g}")
        axes.fill_between(radius, curve.ci_low[later], curve.ci_high[later], color=colour, alpha=0.25, lw=0)
        limit = theory.survival(sigma, delta, _INITIAL_RADIUS)
        axes.plot([radii[len(radii) // 2], radii[-1]], [limit, limit], "--", color=colour, linewidth=0.7)
    axes.set(ylabel="survival P", yscale="log")
    _radius_axis(axes, (round(_INITIAL_RADIUS), *radii[::2]))
    axes.legend(loc="lower left", handlelength=1.2)


def _draw_losses(axes: Axes, results: Results, middle: int, last: int) -> None:
    for sigma, colour, marker in zip(SPHERE_SIGMAS, ordered_colours(len(SPHERE_SIGMAS)), MARKERS, strict=False):
        losses = [_lost(results[_INITIAL_RADIUS, sigma, delta], middle, last) for delta in SPHERE_DELTAS]
        values, errors = ([100 * number for number in column] for column in zip(*map(astuple, losses), strict=True))
        axes.errorbar(SPHERE_DELTAS, values, errors, color=colour, marker=marker, label=f"σ = {sigma:g}")
    axes.set(xlabel="δ", ylabel=f"lost between R = {middle} and {last} (%)")
    axes.set_xticks(SPHERE_DELTAS, [f"{delta:g}" for delta in SPHERE_DELTAS])
    axes.legend()


def _draw_constants(axes: Axes, fits: dict[int, Fit]) -> None:
    for (name, symbol), colour, marker in zip(_CONSTANTS.items(), COLOURS, MARKERS, strict=False):
        estimates = {radius: fit.estimates[name] for radius, fit in fits.items()}
        free = {radius: one for radius, one in estimates.items() if not one.held}
        values, errors = [one.value for one in free.values()], [one.scaled_error for one in free.values()]
        axes.errorbar(list(free), values, errors, color=colour, marker=marker, linestyle="none")
        published = estimates[max(fits)].published
        axes.axhline(published, color=colour, linestyle="--", linewidth=0.7)
        style: dict[str, Any] = {"textcoords": "offset points", "color": colour, "ha": "right"}
        axes.annotate(f"published {symbol}", (max(fits), published), (0, 3), **style)
        if free:
            axes.annotate(symbol, (max(free), values[-1]), (-3, -12), **style)
    axes.set(yscale="log")
    _radius_axis(axes, tuple(fits))


def _radius_axis(axes: Axes, ticks: tuple[int, ...]) -> None:
    axes.set(xlabel="final radius R", xscale="log")
    axes.set_xticks(ticks, map(str, ticks))
    axes.xaxis.set_minor_locator(NullLocator())
