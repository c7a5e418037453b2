"""An experiment beside its fit, and the residuals."""

import math
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.special import logit

from antagon.plots.style import COLOURS, TWO_COLUMNS, ordered_colours, saved_figure
from antagon.studies.inference.result import Inference, curves_of

PLOTS = ("inference.png", "inference.pdf")


def save_plot(folder: Path, inference: Inference) -> None:
    with saved_figure(folder / "inference", TWO_COLUMNS, 3.2) as figure:
        data, residuals = figure.subplots(1, 2, width_ratios=(3, 2))
        draw(data, inference)
        draw_residuals(residuals, inference)
        figure.suptitle(textwrap.fill(inference.sentence, 110), fontsize=8, parse_math=False)


def draw(ax: Axes, inference: Inference) -> None:
    """The data as points and the fit as lines, with the threshold if there is one."""
    curves, is_table = curves_of(inference), inference.kind != "time-lapse"
    fit_style: dict[str, Any] = {"linestyle": "--" if inference.poor_fit else "-", "linewidth": 0.7}
    for observed, smooth, colour in zip(curves.observed, curves.smooth, _colours(inference), strict=True):
        ax.plot(curves.x, observed, "o", color=colour, markersize=2.5, markeredgewidth=0)
        ax.plot(curves.smooth_x, smooth, color=colour if is_table else "0.2", **fit_style)
    ax.plot([], [], "o", color="0.2" if is_table else COLOURS[0], markersize=2.5, label="data")
    ax.plot([], [], color="0.2", label="best fit, which is poor" if inference.poor_fit else "fit", **fit_style)
    if is_table:
        _draw_threshold(ax, inference)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False, borderaxespad=0.1, columnspacing=1)
    _label(ax, inference, "yellow's share" if inference.kind == "shares" else _quantity(inference))


def draw_residuals(ax: Axes, inference: Inference) -> None:
    curves, is_logit = curves_of(inference), inference.kind == "shares"
    residuals = logit(curves.observed) - logit(curves.fitted) if is_logit else curves.observed - curves.fitted
    ax.axhline(0, color="0.5", linewidth=0.6)
    style = "o" if inference.kind == "time-lapse" else "o-"
    for row, colour in zip(residuals, _colours(inference), strict=True):
        ax.plot(curves.x, row, style, color=colour, markersize=2.5, markeredgewidth=0, linewidth=0.3)
    _label(ax, inference, f"data − fit, in {'logit of the share' if is_logit else _quantity(inference)}")


def _draw_threshold(ax: Axes, inference: Inference) -> None:
    name = "critical_fraction" if inference.kind == "shares" else "critical_radius"
    value, error = getattr(inference, name), getattr(inference, f"{name}_error")
    if math.isfinite(value):
        ax.axhline(value, color=COLOURS[3], linestyle=":", label="threshold")
        ax.axhspan(value - error, value + error, color=COLOURS[3], alpha=0.2, linewidth=0)
    if inference.largest_lost_area < inference.smallest_persisting_area:
        low, high = np.sqrt(np.array([inference.largest_lost_area, inference.smallest_persisting_area]) / math.pi)
        ax.axhspan(low, high, color="0.85", linewidth=0, zorder=0, label="observed threshold")


def _colours(inference: Inference) -> list[Any]:
    """In the order of the replicas' first values."""
    if len(rows := curves_of(inference).observed) == 1:
        return [COLOURS[0]]
    colours = ordered_colours(len(rows))
    return [colours[rank] for rank in np.argsort(np.argsort([row[np.isfinite(row)][0] for row in rows]))]


def _quantity(inference: Inference) -> str:
    if inference.kind == "areas":
        return _with_unit("radius", inference.length_unit)
    return f"change of area ({inference.length_unit}² / {inference.time_unit or 'unit of time'})"


def _label(ax: Axes, inference: Inference, quantity: str) -> None:
    along = (
        ("border's length, − if blue inside", inference.length_unit)
        if inference.kind == "time-lapse"
        else ("time", inference.time_unit)
    )
    ax.set_xlabel(_with_unit(*along), parse_math=False)
    ax.set_ylabel(quantity, parse_math=False)


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name
