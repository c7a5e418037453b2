"""A fit beside its data: a row of panels for the monolayer, or for each initial radius."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from antagon.analysis.intervals import wilson_interval
from antagon.model.symbols import SYMBOLS
from antagon.plots.labels import evenly_spaced
from antagon.plots.style import MARKERS, TWO_COLUMNS, letter_panels, ordered_colours, saved_figure
from antagon.studies.fit import Fit, FitPoint, counts_of, fitted_formula
from antagon.theory.constants import PUBLISHED

_MAX_RADII, _MAX_CURVES = 4, 6
_UPPER_LIMIT = r"$\downarrow$"


def plot_fit(fit: Fit, stem: Path) -> None:
    """Writes `stem`.png and `stem`.pdf."""
    radii = evenly_spaced(sorted({point.row.initial_radius or 0.0 for point in fit.points}), _MAX_RADII)
    with saved_figure(stem, TWO_COLUMNS, 0.3 + 2.6 * len(radii)) as figure:
        grid = figure.subplots(len(radii), 3, squeeze=False)
        figure.set_layout_engine("constrained", wspace=0.12)  # the legends under the panels crowd the labels otherwise
        for radius, (by_delta, by_sigma, residuals) in zip(radii, grid, strict=True):
            points = [point for point in fit.points if (point.row.initial_radius or 0.0) == radius]
            _draw_survival(by_delta, fit, points, along="delta", per="sigma")
            _draw_survival(by_sigma, fit, points, along="sigma", per="delta")
            _draw_residuals(residuals, [point for point in points if not point.left_out])
        letter_panels(list(grid.flat), [f"$R_0$ = {r:g}" if r else "" for r in radii for _ in range(3)])
        keys: dict[str, dict[str, Any]] = {
            "simulation, 95% interval": {"marker": "o", "linestyle": ""},
            "left out of the fit": {"marker": "o", "linestyle": "", "markerfacecolor": "white"},
            "no survivor: upper limit": {"marker": _UPPER_LIMIT, "markersize": 6, "linestyle": ""},
            "this fit": {},
            "published fit": {"linestyle": "--"},
        }
        handles = [Line2D([], [], color="0.2", label=label, **style) for label, style in keys.items()]
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def draw(axes: Axes, fit: Fit) -> None:
    """Against whichever of σ and δ has more values. Of several initial radii, the largest."""
    radius = max(point.row.initial_radius or 0.0 for point in fit.points)
    points = [point for point in fit.points if (point.row.initial_radius or 0.0) == radius]
    per, along = sorted(("delta", "sigma"), key=lambda name: len({getattr(point.row, name) for point in points}))
    _draw_survival(axes, fit, points, along, per)
    axes.plot([], [], color="0.2", label="this fit")
    axes.plot([], [], "--", color="0.2", label="published fit")
    axes.legend(title=f"$R_0$ = {radius:g}" if radius else None)


def _draw_survival(panel: Axes, fit: Fit, points: Sequence[FitPoint], along: str, per: str) -> None:
    levels = evenly_spaced(sorted({getattr(point.row, per) for point in points}), _MAX_CURVES)
    reach = max(getattr(point.row, along) for point in points)
    # The curve starts just above 0, because the formulas for σ = 0 and σ > 0 do not join.
    curve = np.linspace(0, 1.05 * reach if reach > 0 else 0.1, 300)[1:]
    heights: list[float] = []
    for level, colour, marker in zip(levels, ordered_colours(len(levels)), MARKERS, strict=False):
        for point in points:
            if getattr(point.row, per) == level:
                heights += _draw_point(panel, getattr(point.row, along), point, colour, marker)
        sigma, delta = (curve, level) if along == "sigma" else (level, curve)
        for constants, dashes in ((fit.constants, "-"), (PUBLISHED[fit.geometry], "--")):
            survival = fitted_formula(sigma, delta, points[0].row.initial_radius, constants)
            panel.plot(curve, np.where(survival > 0, survival, np.nan), dashes, color=colour, linewidth=0.8)
        panel.plot([], [], marker, color=colour, label=f"{SYMBOLS[per]} = {level:.3g}")
    top = min(max(heights) * 2, 1.2)
    panel.set_ylim(min(min(heights) / 3, 10 ** (np.floor(np.log10(top)) - 1)), top)  # at least two labelled decades
    panel.set(yscale="log", xlabel=SYMBOLS[along], ylabel="survival probability")
    panel.locator_params("x", nbins=4)
    panel.yaxis.set_minor_formatter(NullFormatter())
    panel.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.22),
        ncols=2,
        columnspacing=0.6,
        handletextpad=0,
        borderpad=0,
    )


def _draw_point(panel: Axes, x: float, point: FitPoint, colour: Any, marker: str) -> list[float]:
    """Returns the heights that must be in view."""
    row = point.row
    survived, runs = counts_of(row)
    low = float(wilson_interval(survived, runs)[0])
    high = float(wilson_interval(min(survived + row.undecided, runs), runs)[1])
    face = "white" if point.left_out else colour
    if not survived:
        panel.plot(x, high, marker=_UPPER_LIMIT, markersize=6, markeredgewidth=0.3, color=colour, zorder=3)
        return [high]
    panel.plot([x, x], [low, high], color=colour)
    panel.plot(x, survived / runs, marker, color=colour, markerfacecolor=face, markeredgewidth=0.7, zorder=3)
    return [low, high]


def _draw_residuals(panel: Axes, points: Sequence[FitPoint]) -> None:
    panel.axhspan(-2, 2, color="0.9", linewidth=0)
    panel.axhline(0, color="0.5", linewidth=0.6)
    panel.plot([p.row.sigma / p.row.delta for p in points], [p.residual for p in points], "o", color="0.2")
    panel.set(xlabel="σ / δ", ylabel="(simulation − this fit) / error")
