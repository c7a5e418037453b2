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
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from antagon.analysis.intervals import wilson_interval
from antagon.model.numerals import count_of
from antagon.model.scenario import caption, is_deterministic, value_of
from antagon.plots.labels import axis_label, evenly_spaced, line_colours, position
from antagon.plots.style import TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.times import Distribution, Times

_MAX_LINES = 6
_ESTIMATE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}
_BAND: dict[str, Any] = {"alpha": 0.3, "linewidth": 0}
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


def save_plots(folder: Path, results: Sequence[Times], swept: Sequence[str]) -> None:
    plot_times(results, swept, folder / "times")
    if len(results) > 1:
        plot_trends(results, swept, folder / "trends")


def plot_times(results: Sequence[Times], swept: Sequence[str], stem: Path) -> None:
    """Of a large sweep, it shows an even selection."""
    shown = evenly_spaced(list(results), _MAX_LINES)
    colours = line_colours(len(shown))
    with saved_figure(stem, TWO_COLUMNS, 4.8) as figure:
        *panels, discs = figure.subplots(2, 2).flat
        for panel, name in zip(panels, _TITLES, strict=True):
            _draw_times(panel, name, shown, colours)
        for result, colour in zip(shown, colours, strict=True):
            _draw_discs(discs, result, colour)
        if not any(result.discs for result in shown):
            _draw_message(discs, shown[0].missing["critical_radius"])
        is_sample = len(shown) == 1 and not is_deterministic(shown[0].scenario)
        counts = [f" (n = {getattr(shown[0], name).count:,})" * is_sample for name in _TITLES]
        letter_panels([*panels, discs], [*map(str.__add__, _TITLES.values(), counts), "the critical disc"])
        names = [caption(result.scenario, swept) or "simulation" for result in shown]
        band = Patch(color="0.3" if len(shown) > 1 else colours[0], label="critical radius ± its error", **_BAND)
        _finish(figure, results, dict(zip(names, colours, strict=True)), [band] * any(each.discs for each in shown))


def plot_trends(results: Sequence[Times], swept: Sequence[str], stem: Path) -> None:
    with saved_figure(stem, TWO_COLUMNS, 4.8) as figure:
        panels = list(figure.subplots(2, 2, sharex=True).flat)
        for panel, column in zip(panels, _TRENDS, strict=True):
            colours = _draw_trend(panel, results, swept, column)
        letter_panels(panels)
        _finish(figure, results, colours)


def draw(axes: Axes, result: Times) -> None:
    """The three times, as cumulative curves."""
    timed = [name for name in _TITLES if getattr(result, name).count]
    if not timed:
        _draw_message(axes, " ".join(result.missing[name] for name in _TITLES))
        return
    colours = dict(zip(_TITLES, line_colours(len(_TITLES)), strict=True))
    _draw_cumulative(axes, [getattr(result, name) for name in _TITLES], list(colours.values()))
    axes.legend(handles=[Line2D([], [], color=colours[name], label=_TITLES[name]) for name in timed])


def draw_sweep(axes: Axes, results: Sequence[Times], swept: Sequence[str]) -> None:
    axes.legend(handles=_key(_draw_trend(axes, results, swept or ["delta"], "critical_radius")))


def _draw_trend(axes: Axes, results: Sequence[Times], swept: Sequence[str], column: str) -> dict[str, Any]:
    """Against the swept option with most values. Returns the colour of each combination of the others."""
    across = max(reversed(swept), key=lambda name: len({value_of(result.scenario, name) for result in results}))
    lines: dict[str, list[Times]] = {}
    for result in sorted(results, key=lambda result: position(result.scenario, across)):
        name = caption(result.scenario, [name for name in swept if name != across])
        lines.setdefault(name or "simulation", []).append(result)
    names = evenly_spaced(list(lines), _MAX_LINES)
    colours = dict(zip(names, line_colours(len(names)), strict=True))
    label, estimate = _TRENDS[column]
    is_empty = True
    for name, colour in colours.items():
        x = [position(result.scenario, across) for result in lines[name]]
        rows = [result.row() for result in lines[name]]
        value, error, paper = np.array(
            [[row[key] for key in (column, f"{column}_error", estimate)] for row in rows], float
        ).T
        axes.errorbar(x, value, error, marker="o", linestyle="", color=colour)
        axes.plot(x, paper, color=colour, marker="_", **_ESTIMATE)
        is_empty &= bool(np.isnan(value).all())
    axes.set(xlabel=axis_label(results[0].scenario, across), ylabel=label)
    if is_empty:
        axes.text(0.5, 0.5, "none measured", ha="center", color="0.4", transform=axes.transAxes)
    return colours


def draw_distribution(axes: Axes, times: Distribution, logarithmic: bool, colour: Any) -> None:
    """A histogram whose area is the share of the runs that were timed. Its bins hold whole generations."""
    if not times.count:
        return
    first, last = max(int(times.generations[0]), int(logarithmic)), int(times.generations[-1]) + 1
    bins = int(np.clip(2 * times.count ** (1 / 3), 3, 40))
    edges = np.unique(np.rint((np.geomspace if logarithmic else np.linspace)(first, max(last, first + 1), bins + 1)))
    counts, _ = np.histogram(times.generations, edges, weights=times.counts)
    widths = np.diff(np.log10(edges) if logarithmic else edges)
    density = counts / widths / (times.count + times.undecided)
    axes.stairs(density, edges, color=colour, fill=True, alpha=0.2, linewidth=0)
    axes.stairs(density, edges, color=colour, linewidth=1)
    _scale_generations(axes, first, edges[-1], logarithmic)
    axes.set_ylabel("share per decade" if logarithmic else "share per generation")


def _draw_times(axes: Axes, name: str, results: Sequence[Times], colours: Sequence[Any]) -> None:
    """One point has a histogram. Several would tangle, so they have cumulative curves."""
    first = results[0]
    if all(name in result.missing for result in results):
        _draw_message(axes, first.missing[name])
        return
    if len(results) > 1:
        _draw_cumulative(axes, [getattr(result, name) for result in results], colours)
    elif is_deterministic(first.scenario):
        _draw_message(
            axes, f"Without drift, every run takes {count_of(int(getattr(first, name).generations[0]), 'generation')}."
        )
        return
    else:
        draw_distribution(axes, getattr(first, name), name == "extinction", colours[0])
        axes.set_yscale("log" if name == "extinction" else "linear")
    for result, colour in zip(results, colours, strict=True):
        _mark(axes, result.paper.get(f"{name}_time", math.nan), colour)


def _draw_cumulative(axes: Axes, distributions: Sequence[Distribution], colours: Sequence[Any]) -> None:
    """Generation 0 is drawn at 1. A curve ends below 1 by the share that is undecided."""
    for times, colour in zip(distributions, colours, strict=True):
        if times.count:
            ages = np.maximum(times.generations, 1)
            shares = np.cumsum(times.counts) / (times.count + times.undecided)
            axes.step(np.r_[ages[0], ages], np.r_[0, shares], where="post", color=colour)
    _scale_generations(axes, axes.dataLim.x0, axes.dataLim.x1, logarithmic=True)
    axes.set(ylabel="share by then", ylim=(-0.03, 1.03))


def _scale_generations(axes: Axes, first: float, last: float, logarithmic: bool) -> None:
    axes.set(xscale="log" if logarithmic else "linear", xlabel="generations")
    axes.xaxis.set_major_formatter("{x:,.0f}" if last > 10 else "{x:g}")
    if logarithmic:
        # Whole decades, so that even a narrow distribution has two labelled ticks.
        decades = 10 ** math.floor(math.log10(first)), 10 ** math.ceil(math.log10(max(last, first + 1)))
        axes.update_datalim([(decade, 1) for decade in decades], updatey=False)
        axes.autoscale_view()
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params("x", integer=True)


def _draw_discs(axes: Axes, result: Times, colour: Any) -> None:
    if not result.discs:
        return
    _, radii, _, runs, survived, _ = np.array(result.discs).T
    low, high = wilson_interval(survived, runs)
    share = survived / runs
    bars = None if is_deterministic(result.scenario) else [share - low, high - share]
    axes.errorbar(radii, share, bars, marker="o", linewidth=0.6, color=colour)
    radius = result.critical_radius
    axes.axvspan(radius.value - radius.error, radius.value + radius.error, color=colour, **_BAND)
    axes.axhline(0.5, color="grey", linewidth=0.5)
    _mark(axes, result.paper["critical_radius"], colour)
    axes.set(xlabel="equal-area radius of the disc", ylabel="survival probability", ylim=(-0.03, 1.03))


def _mark(axes: Axes, estimate: float, colour: Any) -> None:
    if estimate > 0 and axes.has_data():
        axes.plot([estimate] * 2, [0, 1], transform=axes.get_xaxis_transform(), color=colour, **_ESTIMATE)


def _draw_message(axes: Axes, reason: str) -> None:
    axes.clear()
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, textwrap.fill(reason, 45), ha="center", va="center", color="0.4", transform=axes.transAxes)


def _finish(figure: Figure, results: Sequence[Times], colours: dict[str, Any], bands: Sequence[Patch] = ()) -> None:
    first = results[0]
    stated = ("sigma", "delta", "deme_size", "migration", "size", "initial_radius", "final_radius", "disc_radius")
    common = [name for name in stated if len({value_of(result.scenario, name) for result in results}) == 1]
    common = [name for name in common if value_of(first.scenario, name) is not None]
    runs = count_of(max(result.runs for result in results), "run")
    figure.suptitle(f"{first.scenario.geometry}, {caption(first.scenario, common)}, {runs}", fontsize=7.5)
    key = [*_key(colours), *bands]
    figure.legend(handles=key, loc="outside lower center", ncols=min(len(key), 4))


def _key(colours: dict[str, Any]) -> list[Line2D]:
    lines = [Line2D([], [], color=colour, label=name) for name, colour in colours.items()]
    return [*lines, Line2D([], [], color="0.3", label="the paper's estimate", **_ESTIMATE)]
