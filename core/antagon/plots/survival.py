"""Figures of a survival study: P(t), and its final value against what was swept."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from antagon.geometry import geometry_of
from antagon.model.matrices import entry_of
from antagon.model.numerals import count_of
from antagon.model.scenario import Scenario, caption, is_deterministic, value_of
from antagon.plots.labels import axis_label, evenly_spaced, line_colours, position
from antagon.plots.style import MARKERS, ONE_COLUMN, TWO_COLUMNS, saved_figure
from antagon.studies.survival import Survival
from antagon.studies.sweep.grid import has_own_rates, rate_entries
from antagon.theory.predictions import expected_survival

_MAX_LINES = 8
_MAX_PANELS = 9
_PANEL_COLUMNS = 3


def save_plots(folder: Path, results: Sequence[Survival], swept: Sequence[str]) -> None:
    plot_survival(results, swept, folder / "survival")
    plot_curves(results, swept, folder / "curves")


def draw(axes: Axes, result: Survival) -> None:
    """P(t), and the probability at which it ends. Under splitting, that may lie far below the curve."""
    [colour] = line_colours(1)
    _draw_curve(axes, result, colour).set_label("direct runs, with 95% band")
    level, name = (result.probability, "survival") if result.probability else (result.ci_high, "upper limit")
    if level:
        axes.axhline(level, color="0.3", linestyle=":", label=f"{name}: {level:.3g}")
    _scale_curves(axes, _last_change(result), _floor([result]))
    axes.legend()


def draw_sweep(axes: Axes, results: Sequence[Survival], swept: Sequence[str]) -> None:
    """Against the swept option with most values, with a line for each combination of the others."""
    across, *others = _by_length(results, swept) or ["delta"]
    every = _grouped(results, others)
    lines = evenly_spaced(every, _MAX_LINES)
    colours, key = line_colours(len(lines)), {}
    for index, (line, colour) in enumerate(zip(lines, colours, strict=True)):
        style = {"color": colour, "marker": MARKERS[index % len(MARKERS)]}
        _draw_points(axes, line, across, style)
        key[caption(line[0].scenario, others) or "simulation"] = Line2D([], [], linestyle="", **style)
    _scale(axes, results, across)
    key |= _draw_theories(axes, list(zip(lines, colours, strict=True)), across) | _key_of_limits(results)
    axes.legend(key.values(), key, title=f"{len(lines)} of {len(every)} lines" if len(lines) < len(every) else None)


def plot_survival(results: Sequence[Survival], swept: Sequence[str], stem: Path) -> None:
    """Against the swept option with most values: a line for each value of the next, or a map if those are many."""
    across, *others = _by_length(results, swept) or ["delta"]
    groups = _grouped(results, others[1:])
    shown = evenly_spaced(groups, _MAX_PANELS)
    as_map = bool(others) and len(_values(results, others[0])) > _MAX_LINES
    with saved_figure(stem, *_figure_size(len(shown))) as figure:
        panels = _panels(figure, shown, others[1:], len(groups), of_curves=False)
        if as_map:
            _draw_maps(figure, panels, shown, across, others[0])
            return
        levels = _values(results, others[0]) if others else [None]
        colours = dict(zip(levels, line_colours(len(levels)), strict=True))
        key: dict[str, Line2D] = {}
        for panel, group in zip(panels, shown, strict=True):
            lines = []
            for line in _grouped(group, others[:1]):
                level = _value(line[0], others[0]) if others else None
                style = {"color": colours[level], "marker": MARKERS[levels.index(level) % len(MARKERS)]}
                _draw_points(panel, line, across, style)
                lines.append((line, colours[level]))
                key[caption(line[0].scenario, others[:1]) or "simulation"] = Line2D([], [], linestyle="", **style)
            _scale(panel, results, across)
            panel.label_outer()
            key |= _draw_theories(panel, lines, across)
        key |= _key_of_limits(results)
        figure.legend(key.values(), key, loc="outside lower center", ncols=min(len(key), 2 + 2 * (len(shown) > 1)))


def plot_curves(results: Sequence[Survival], swept: Sequence[str], stem: Path) -> None:
    """P(t) with its 95% bands. Of a large sweep, it shows an even selection and says so."""
    names = _by_length(results, swept)
    groups = _grouped(results, names[1:])
    shown = [evenly_spaced(group, _MAX_LINES) for group in evenly_spaced(groups, _MAX_PANELS)]
    levels = _values([result for group in shown for result in group], names[0]) if names else [None]
    colours = dict(zip(levels, line_colours(len(levels)), strict=True))
    with saved_figure(stem, *_figure_size(len(shown))) as figure:
        key = {}
        last = max(_last_change(result) for group in shown for result in group)
        # Splitting reaches far below its curve, which comes from plain runs.
        floor = max(_floor([result for group in shown for result in group]), 0.08 / results[0].runs)
        for panel, group in zip(_panels(figure, shown, names[1:], len(groups), of_curves=True), shown, strict=True):
            for result in group:
                label = caption(result.scenario, names[:1]) or "simulation, with 95% band"
                key[label] = _draw_curve(panel, result, colours[_value(result, names[0]) if names else None])
            _scale_curves(panel, last, floor)
            panel.label_outer()
        every = len(_values(results, names[0])) if names else 1
        title = f"{len(levels)} of {every} values, with 95% bands" if len(levels) < every else None
        columns = min(len(key), 3 if len(shown) == 1 else 4)
        figure.legend(key.values(), key, loc="outside lower center", ncols=columns, title=title, title_fontsize=7)


def _draw_curve(panel: Axes, result: Survival, colour: Any) -> Line2D:
    curve = result.curve
    # A loss that is certain is drawn as a fall off the foot of the plot.
    alive = np.where((curve.probability > 0) | (curve.ci_high == 0), curve.probability, np.nan)
    [line] = panel.plot(curve.generations, alive, color=colour)
    panel.fill_between(curve.generations, curve.ci_low, curve.ci_high, color=colour, alpha=0.2, linewidth=0)
    return line


def _scale_curves(panel: Axes, last: float, floor: float) -> None:
    panel.set(xlim=(1, last), ylim=(floor, 1.2))
    panel.set(xscale="log", yscale="log", xlabel="generation $t$", ylabel="share alive $P(t)$")


def _draw_theories(panel: Axes, lines: Sequence[tuple[list[Survival], Any]], across: str) -> dict[str, Line2D]:
    """Returns the legend's entry, if any of them is in view."""
    drawn = [_draw_theory(panel, line, across, colour) for line, colour in lines]
    source = "published theory" if geometry_of(lines[0][0][0].scenario).published_fit else "nucleation theory, no fit"
    return {source: Line2D([], [], color="0.3", linestyle="--")} if any(drawn) else {}


def _key_of_limits(results: Sequence[Survival]) -> dict[str, Line2D]:
    arrow = Line2D([], [], color="0.3", marker=r"$\downarrow$", ms=6, linestyle="")
    return {"none survived: upper limit": arrow} if any(not one.probability and one.ci_high for one in results) else {}


def _draw_points(panel: Axes, line: Sequence[Survival], across: str, style: dict[str, Any]) -> None:
    x = np.array([position(result.scenario, across) for result in line])
    value, low, high = np.array([(each.probability, each.ci_low, each.ci_high) for each in line]).T
    seen = (value > 0) | (high == 0)
    errors = np.maximum([value - low, high - value], 0)[:, seen]
    panel.errorbar(x[seen], value[seen], errors, linestyle="", **style)
    panel.plot(x[~seen], high[~seen], linestyle="", marker=r"$\downarrow$", ms=6, mew=0.3, color=style["color"])


def _draw_theory(panel: Axes, line: Sequence[Survival], across: str, colour: Any) -> bool:
    """Whether any of it is in view. The theory is for a single cell."""
    if line[0].scenario.start == "disc":
        return False
    line = sorted(line, key=lambda result: position(result.scenario, across))
    known = [position(result.scenario, across) for result in line]
    x = np.linspace(*(panel.get_xlim() if len(line) == 1 and across == "delta" else (known[0], known[-1])), 200)
    sigma, delta, radius = (
        x if name == across else np.interp(x, known, [getattr(result.scenario, name) for result in line])
        for name in ("sigma", "delta", "initial_radius")
    )
    scenario = line[0].scenario
    if across in ("deme_size", "migration"):
        x, predicted = _deme_theory(scenario, across, x)
    else:
        predicted = expected_survival(scenario, sigma=sigma, delta=delta, initial_radius=radius)
    panel.plot(x, np.where(predicted > 0, predicted, np.nan), "--", color=colour, lw=0.8, scalex=False, scaley=False)
    low, high = panel.get_ylim()
    return bool(np.any((predicted > low) & (predicted < high)))


def _deme_theory(scenario: Scenario, across: str, x: Any) -> tuple[Any, Any]:
    """Along an option that sets the constants."""
    x = np.unique(np.rint(x).astype(int)) if across == "deme_size" else x
    return x, np.array([expected_survival(scenario.replace(**{across: value})) for value in x.tolist()])


def _scale(panel: Axes, results: Sequence[Survival], across: str) -> None:
    """The data set the limits, since the theory runs over hundreds of decades."""
    highest = max(result.ci_high for result in results)
    panel.set(xlabel=axis_label(results[0].scenario, across), ylabel="survival probability")
    if any(is_deterministic(result.scenario) for result in results):
        panel.set_ylim(-0.05, 1.05)
    else:
        panel.set(yscale="log", ylim=(min(_floor(results), highest / 20), min(4 * highest, 1.2)))
    if entry_of(across):  # payoffs are often negative, and their long labels would collide
        panel.locator_params("x", nbins=5)
    if len(_values(results, across)) == 1 and across == "delta":
        delta = results[0].scenario.delta
        reach = 0.93 * (abs(delta) or 0.05)
        panel.set_xlim(delta - reach, delta + reach)
        panel.locator_params("x", nbins=6)


def _draw_maps(figure: Figure, panels: list[Axes], groups: list[list[Survival]], across: str, up: str) -> None:
    results = [result for group in groups for result in group]
    seen = [result.probability for result in results if result.probability] or [results[0].ci_high or 1.0]
    norm = LogNorm(min(min(seen), max(seen) / 2), max(seen))
    xs, ys = (sorted({position(result.scenario, name) for result in results}) for name in (across, up))
    for panel, group in zip(panels, groups, strict=True):
        values = np.full((len(ys), len(xs)), np.nan)
        rows = np.searchsorted(ys, [position(result.scenario, up) for result in group])
        columns = np.searchsorted(xs, [position(result.scenario, across) for result in group])
        values[rows, columns] = [result.probability or np.nan for result in group]
        mesh = panel.pcolormesh(xs, ys, values, norm=norm, shading="nearest", rasterized=True)
        panel.set(
            xlabel=axis_label(group[0].scenario, across), ylabel=axis_label(group[0].scenario, up), facecolor="0.88"
        )
        panel.label_outer()
    figure.colorbar(mesh, ax=panels, label="survival probability (grey: no survivor)")


def _panels(
    figure: Figure, groups: list[list[Survival]], names: Sequence[str], of: int, *, of_curves: bool
) -> list[Axes]:
    """One for each group, under a title that says what all have in common. Curves are never from splitting."""
    rows, columns = _layout(len(groups))
    panels: list[Axes] = []
    for index, group in enumerate(groups):
        panels.append(figure.add_subplot(rows, columns, index + 1, sharex=panels[0] if panels else None))
        panels[-1].set_title(caption(group[0].scenario, names))
    results = [result for group in groups for result in group]
    first = results[0]
    stated = ["sigma", "delta", "initial_radius", "final_radius", "deme_size", "migration", "disc_radius"]
    stated += ["size"] * (first.win_fraction is not None)
    stated += [*rate_entries(first.scenario)] * has_own_rates(first.scenario)
    common = [name for name in stated if _value(first, name) is not None and len(_values(results, name)) == 1]
    is_split = first.method == "splitting"
    runs = count_of(first.runs, "direct run" if is_split and of_curves else "run")
    parts = [first.scenario.geometry, caption(first.scenario, common), runs]
    parts += ["splitting"] * (is_split and not of_curves)
    parts += [f"{len(groups)} of {of:,} panels"] * (len(groups) < of)
    figure.suptitle(", ".join(filter(None, parts)), fontsize=7.5, wrap=True)
    return panels


def _layout(count: int) -> tuple[int, int]:
    columns = 2 if count == 4 else min(count, _PANEL_COLUMNS)
    return math.ceil(count / columns), columns


def _figure_size(count: int) -> tuple[float, float]:
    return (ONE_COLUMN, 3.1) if count == 1 else (TWO_COLUMNS, 1.0 + 1.9 * _layout(count)[0])


def _value(result: Survival, name: str) -> Any:
    return value_of(result.scenario, name)


def _values(results: Sequence[Survival], name: str) -> list[Any]:
    return list(dict.fromkeys(_value(result, name) for result in results))


def _by_length(results: Sequence[Survival], swept: Sequence[str]) -> list[str]:
    """The options that vary, those with most values first. Of equals, the one that changes fastest comes first."""
    lengths = {name: len(_values(results, name)) for name in reversed(swept)}
    return sorted((name for name in lengths if lengths[name] > 1), key=lambda name: -lengths[name])


def _grouped(results: Sequence[Survival], names: Sequence[str]) -> list[list[Survival]]:
    groups: dict[tuple[Any, ...], list[Survival]] = {}
    for result in results:
        groups.setdefault(tuple(_value(result, name) for name in names), []).append(result)
    return list(groups.values())


def _floor(results: Sequence[Survival]) -> float:
    """A little under the lowest interval or upper limit."""
    return min((result.ci_low if result.probability else result.ci_high / 3) or 0.1 for result in results) / 2


def _last_change(result: Survival) -> float:
    """Far enough past the last death to show the plateau."""
    curve = result.curve
    settled = curve.generations[np.argmax(curve.probability == curve.probability[-1])]
    return float(max(min(10 * max(settled, 1), curve.generations[-1]), 2))
