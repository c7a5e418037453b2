"""Figures of a study of times: the three distributions, the discs round the critical size, and trends."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter

from antagon.analysis.intervals import wilson_interval
from antagon.plots.labels import axis_label, caption, line_colours, position, spread
from antagon.plots.style import TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.sweep.grid import value_of
from antagon.studies.times import Distribution, Times
from antagon.studies.times.discs import Surface

_MOST_LINES = 6
_ESTIMATE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}
_TITLES = {
    "extinction": "time to extinction",
    "nucleation": "time to the critical size",
    "fixation": "time to fixation",
}
_TRENDS = {
    "nucleation_mean": ("mean time to the critical size", "paper_nucleation_time"),
    "fixation_mean": ("mean time to fixation", "paper_fixation_time"),
    "critical_radius": ("critical radius", "paper_critical_radius"),
    "front_speed": ("front speed", "paper_front_speed"),
}


def plot_times(results: Sequence[Times], swept: Sequence[str], stem: Path) -> None:
    """Of a large sweep, it shows an even selection."""
    shown = spread(list(results), _MOST_LINES)
    colours = line_colours(len(shown))
    with saved_figure(stem, TWO_COLUMNS, 4.8) as figure:
        *panels, discs = figure.subplots(2, 2).flat
        for panel, name in zip(panels, _TITLES, strict=True):
            for result, colour in zip(shown, colours, strict=True):
                draw_distribution(
                    panel, getattr(result, name), name == "extinction" or len(shown) > 1, colour, filled=len(shown) == 1
                )
                _mark(panel, result.paper.get(f"{name}_time", math.nan), colour)
            if all(name in result.missing for result in shown):
                _say(panel, shown[0].missing[name])
            elif name == "extinction":
                panel.set_yscale("log")
        for result, colour in zip(shown, colours, strict=True):
            _draw_discs(discs, result, colour)
        if not any(result.discs for result in shown):
            _say(discs, shown[0].missing["critical_radius"])
        counts = [f" (n = {getattr(shown[0], name).count:,})" * (len(shown) == 1) for name in _TITLES]
        letter_panels([*panels, discs], [*map(str.__add__, _TITLES.values(), counts), "the critical disc"])
        names = [caption(result.scenario, swept) or "simulation" for result in shown]
        _finish(figure, results, dict(zip(names, colours, strict=True)))


def plot_trends(results: Sequence[Times], swept: Sequence[str], stem: Path) -> None:
    """Against the swept option with most values, with a line for each combination of the others."""
    across = max(reversed(swept), key=lambda name: len({value_of(result.scenario, name) for result in results}))
    lines: dict[str, list[Times]] = {}
    for result in sorted(results, key=lambda result: position(result.scenario, across)):
        name = caption(result.scenario, [name for name in swept if name != across])
        lines.setdefault(name or "simulation", []).append(result)
    names = spread(list(lines), _MOST_LINES)
    colours = dict(zip(names, line_colours(len(names)), strict=True))
    with saved_figure(stem, TWO_COLUMNS, 4.8) as figure:
        panels = list(figure.subplots(2, 2, sharex=True).flat)
        for panel, (column, (label, estimate)) in zip(panels, _TRENDS.items(), strict=True):
            is_empty = True
            for name, colour in colours.items():
                x = [position(result.scenario, across) for result in lines[name]]
                rows = [result.row() for result in lines[name]]
                value, error, paper = np.array(
                    [[row[key] for key in (column, f"{column}_error", estimate)] for row in rows], float
                ).T
                panel.errorbar(x, value, error, marker="o", linestyle="", color=colour)
                panel.plot(x, paper, color=colour, marker="_", **_ESTIMATE)
                is_empty &= bool(np.isnan(value).all())
            panel.set(xlabel=axis_label(results[0].scenario, across), ylabel=label)
            if is_empty:
                panel.text(0.5, 0.5, "none measured", ha="center", color="0.4", transform=panel.transAxes)
        letter_panels(panels)
        _finish(figure, results, colours)


def draw_distribution(axes: Axes, times: Distribution, logarithmic: bool, colour: Any, *, filled: bool = True) -> None:
    """A histogram whose area is the share of the runs that were timed. Its bins hold whole generations."""
    if not times.count:
        return
    first, last = max(int(times.generations[0]), int(logarithmic)), int(times.generations[-1]) + 1
    bins = int(np.clip(2 * times.count ** (1 / 3), 3, 40))
    edges = np.unique(np.rint((np.geomspace if logarithmic else np.linspace)(first, max(last, first + 1), bins + 1)))
    counts, _ = np.histogram(times.generations, edges, weights=times.counts)
    widths = np.diff(np.log10(edges) if logarithmic else edges)
    density = counts / widths / (times.count + times.undecided)
    if filled:
        axes.stairs(density, edges, color=colour, fill=True, alpha=0.2, linewidth=0)
    axes.stairs(density, edges, color=colour, linewidth=1)
    axes.set(xscale="log" if logarithmic else "linear", xlabel="generations")
    axes.xaxis.set_major_formatter("{x:,.0f}" if last > 10 else "{x:g}")
    if logarithmic:
        # Whole decades, so that even a narrow distribution has two labelled ticks.
        decades = 10 ** math.floor(math.log10(first)), 10 ** math.ceil(math.log10(edges[-1]))
        axes.update_datalim([(decade, 1) for decade in decades], updatey=False)
        axes.autoscale_view()
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_ylabel("share per decade" if logarithmic else "share per generation")


def _draw_discs(axes: Axes, result: Times, colour: Any) -> None:
    if not result.discs:
        return
    _, _, runs, survived, _ = np.array(result.discs).T
    is_cap = result.scenario.geometry == "sphere"
    radii = [disc.radius if is_cap else Surface().radius_of(disc.sites) for disc in result.discs]
    low, high = wilson_interval(survived, runs)
    share = survived / runs
    axes.errorbar(radii, share, [share - low, high - share], marker="o", linewidth=0.6, color=colour)
    radius = result.critical_radius
    axes.axvspan(radius.value - radius.error, radius.value + radius.error, color=colour, alpha=0.3, linewidth=0)
    axes.axhline(0.5, color="grey", linewidth=0.5)
    _mark(axes, result.paper["critical_radius"], colour)
    axes.set(xlabel="radius of the disc", ylabel="survival probability", ylim=(-0.03, 1.03))


def _mark(axes: Axes, estimate: float, colour: Any) -> None:
    if estimate > 0 and axes.has_data():
        axes.plot([estimate] * 2, [0, 1], transform=axes.get_xaxis_transform(), color=colour, **_ESTIMATE)


def _say(axes: Axes, reason: str) -> None:
    axes.clear()
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, textwrap.fill(reason, 45), ha="center", va="center", color="0.4", transform=axes.transAxes)


def _finish(figure: Figure, results: Sequence[Times], colours: dict[str, Any]) -> None:
    first = results[0]
    stated = ("sigma", "delta", "deme_size", "migration", "size", "initial_radius", "final_radius", "disc_radius")
    common = [name for name in stated if len({value_of(result.scenario, name) for result in results}) == 1]
    common = [name for name in common if value_of(first.scenario, name) is not None]
    figure.suptitle(f"{first.scenario.geometry}, {caption(first.scenario, common)}, {first.runs:,} runs", fontsize=7.5)
    key = {name: Line2D([], [], color=colour) for name, colour in colours.items()}
    key["the paper's estimate"] = Line2D([], [], color="0.3", **_ESTIMATE)
    figure.legend(key.values(), key, loc="outside lower center", ncols=min(len(key), 4))
