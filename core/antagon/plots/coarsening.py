"""Plots of coarsening. Each `draw_…` fills the axes it is given; `save_plots` arranges them into files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.ticker import LogLocator, NullFormatter

from antagon.analysis.measured import Measured
from antagon.analysis.power_laws import TAIL
from antagon.analysis.structure_factor import ZONE_CORNER, Floats
from antagon.geometry import geometry_of
from antagon.model.scenario import deme_size_of, is_plain_pair
from antagon.plots.shares import draw_shares, plot_shares
from antagon.plots.style import COLOURS, MARKERS, ONE_COLUMN, TWO_COLUMNS, letter_panels, ordered_colours, saved_figure
from antagon.studies.coarsening.result import Coarsening
from antagon.studies.coarsening.tables import has_chosen_strain, point_caption

_TIME = "$t$ (generations)"
_MAX_LEGEND_ENTRIES = 8
_MAX_ROWS = 4


def draw(axes: Axes, result: Coarsening) -> None:
    (draw_spectra if is_plain_pair(result.scenario) else draw_shares)(axes, result)


def draw_sweep(axes: Axes, results: Sequence[Coarsening], swept: Sequence[str]) -> None:
    draw_interface_densities(axes, results, [point_caption(result.scenario, swept) for result in results])


def draw_spectra(axes: Axes, result: Coarsening, generations: Sequence[int] | None = None) -> None:
    """S(k) with bands of one standard error, at the powers of ten and the end unless told, and the two tails' laws."""
    times = result.generations.tolist()
    if generations is None:
        generations = [time for time in times if str(time).rstrip("0") == "1" or time == times[-1]]
    spectra = [result.spectra[times.index(time)] for time in generations]
    for time, rings, colour in zip(generations, spectra, ordered_colours(len(spectra)), strict=True):
        power = _positive(rings.power)
        axes.plot(rings.k, power, color=colour, label=f"$t$ = {time:,}")
        axes.fill_between(rings.k, _positive(power - rings.error), power + rings.error, color=colour, alpha=0.3, lw=0)
    k = np.array([TAIL[0], 2 * TAIL[1]])
    tails = _positive(np.array([np.interp(k, rings.k, rings.power) for rings in spectra]))
    if np.isfinite(tails[-1]).all():
        _draw_guide(axes, k, 2.5 * np.nanmax(tails * k**2) * k**-2, "$k^{-2}$", "--", above=True)
        _draw_guide(axes, k, 0.4 * np.min(tails[-1] * k**3) * k**-3, "$k^{-3}$", ":", above=False)
    _finish(axes, f"$k$ (1 / {geometry_of(result.scenario).length_unit})", "$S(k, t)$", "upper right")


def draw_zone(axes: Axes, result: Coarsening, generation: int | None = None) -> None:
    """S over the hexagonal zone, at the last generation unless told, with a colour bar. Not for a sphere."""
    zone, times = result.zone, result.generations.tolist()
    if zone is None:
        raise ValueError("A sphere has no Brillouin zone.")
    generation = times[-1] if generation is None else generation
    power = _positive(zone.power[times.index(generation)])
    angles = np.radians(np.arange(0, 360, 60))
    outline = Polygon(ZONE_CORNER * np.stack([np.cos(angles), np.sin(angles)], axis=1), fill=False, linewidth=0.6)
    axes.add_patch(outline)
    if np.isfinite(power).any():
        mesh = axes.pcolormesh(zone.kx, zone.ky, power, norm=LogNorm(), cmap="magma", rasterized=True)
        mesh.set_clip_path(outline)
        bar = axes.inset_axes((1.04, 0, 0.05, 1))
        axes.figure.colorbar(mesh, cax=bar, label=rf"$S(\mathbf{{k}})$ at $t$ = {generation:,}")
    axes.set(xlabel="$k_x$", ylabel="$k_y$", aspect="equal", xlim=(-4.4, 4.4), ylim=(-4, 4))


def draw_half_widths(axes: Axes, results: Sequence[Coarsening], labels: Sequence[str]) -> None:
    """k_HWHM against time, beside the law 1/√t."""
    curves = _draw_series(axes, results, [result.k_hwhm for result in results], labels)
    if curves:
        times, values = max(curves, key=lambda curve: curve[0][-1])
        _draw_guide(axes, times, 1.6 * np.median(values * times**0.5) * times**-0.5, "$t^{-1/2}$", "--", above=True)
    _finish(axes, _TIME, rf"$k_\mathrm{{HWHM}}$ (1 / {geometry_of(results[0].scenario).length_unit})")


def draw_interface_densities(axes: Axes, results: Sequence[Coarsening], labels: Sequence[str]) -> None:
    _draw_decay(axes, results, [result.interface_density for result in results], labels, r"Interface density $\rho$")


def draw_n_s(axes: Axes, results: Sequence[Coarsening], labels: Sequence[str]) -> None:
    _draw_decay(axes, results, [result.n_s for result in results], labels, "$N_S$")


def save_plots(folder: Path, results: Sequence[Coarsening], swept: Sequence[str]) -> None:
    """`coarsening` compares all the results. `structure_factor` has a row for each of a few, spread over them."""
    labels = [point_caption(result.scenario, swept) for result in results]
    with saved_figure(folder / "coarsening", TWO_COLUMNS, 2.7) as figure:
        panels = figure.subplots(1, 3)
        key: dict[str, Any] = {}
        for fill, panel in zip((draw_half_widths, draw_interface_densities, draw_n_s), panels, strict=True):
            fill(panel, results, labels)
            # A result may be undefined in one panel and drawn in another, so they share one legend.
            key |= {label: handle for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)}
            if legend := panel.get_legend():
                legend.remove()
        if named := [label for label in labels if label in key]:
            figure.legend([key[label] for label in named], named, loc="outside lower center", ncols=min(len(named), 4))
        letter_panels(panels)
        _name_strain(figure, results[0])
    shown = np.linspace(0, len(results) - 1, min(len(results), _MAX_ROWS)).round().astype(int)
    flat = results[0].zone is not None
    with saved_figure(folder / "structure_factor", TWO_COLUMNS if flat else ONE_COLUMN, 2.7 * len(shown)) as figure:
        rows = figure.subplots(len(shown), 1 + flat, squeeze=False)
        for index, row in zip(shown, rows, strict=True):
            draw_spectra(row[0], results[index])
            if flat:
                draw_zone(row[1], results[index])
        letter_panels(rows.ravel().tolist(), [labels[index] for index in shown.repeat(1 + flat)])
        _name_strain(figure, results[0])
    if not all(is_plain_pair(result.scenario) for result in results):
        plot_shares(results, swept, folder / "shares")


def _name_strain(figure: Figure, result: Coarsening) -> None:
    if has_chosen_strain(result):
        name = result.scenario.strains[result.strain]
        figure.suptitle(f"S(k) is that of {name} against the rest", fontsize=8, parse_math=False)


def _draw_decay(
    axes: Axes, results: Sequence[Coarsening], series: Sequence[Measured[Floats]], labels: Sequence[str], name: str
) -> None:
    """With 1/√t below the lowest curve that decays, and 1/ln(t/t0), its t0 fitted, above the voter model's."""
    curves = _draw_series(axes, results, series, labels)
    decaying = [curve for curve in curves if curve[0][-1] >= 100 and curve[1][-1] < 0.7 * curve[1][0]]
    if decaying:
        times, values = min(decaying, key=lambda curve: curve[1][-1])
        late = times >= times[-1] / 10
        law = times[late] ** -0.5
        _draw_guide(axes, times[late], 0.8 * np.min(values[late] / law) * law, "$t^{-1/2}$", "--", above=False)
    for result, measured in zip(results, series, strict=True):
        late = (result.generations >= 10) & (measured.value > 0)
        drifts = result.zone is not None and deme_size_of(result.scenario) != np.inf
        if (
            result.scenario.sigma == result.scenario.delta == 0
            and is_plain_pair(result.scenario)
            and drifts
            and late.sum() > 3
        ):
            times = result.generations[late].astype(np.float64)
            inverse = np.polyval(np.polyfit(np.log(times), 1 / measured.value[late], 1), np.log(times))
            _draw_guide(axes, times, _positive(1.1 / inverse), r"$1 / \ln(t / t_0)$", ":", above=True)
            break
    _finish(axes, _TIME, name)


def _draw_series(
    axes: Axes, results: Sequence[Coarsening], series: Sequence[Measured[Floats]], labels: Sequence[str]
) -> list[tuple[Floats, Floats]]:
    """Returns the times and values of the curves that logarithmic axes can show."""
    colours = COLOURS if len(results) <= len(COLOURS) else ordered_colours(len(results))
    stride = -(-len(results) // _MAX_LEGEND_ENTRIES)
    curves = []
    for index, (result, measured, label) in enumerate(zip(results, series, labels, strict=True)):
        shown = (result.generations > 0) & (measured.value > 0)
        if shown.any():
            curves.append((result.generations[shown].astype(np.float64), measured.value[shown]))
            look: dict[str, Any] = {"color": colours[index], "marker": MARKERS[index % len(MARKERS)], "linewidth": 0.6}
            errors = np.nan_to_num(measured.error[shown])
            axes.errorbar(*curves[-1], errors, label="" if index % stride else label, markersize=2.5, **look)
    return curves


def _draw_guide(axes: Axes, x: Floats, y: Floats, label: str, dashes: str, *, above: bool) -> None:
    axes.plot(x, y, dashes, color="black", linewidth=0.7)
    along = x[0] * (x[-1] / x[0]) ** (0.5 if above else 0.85)  # below, curves cross the first part
    place = (along, float(np.exp(np.interp(np.log(along), np.log(x), np.log(y)))))
    across, up = ("left", "bottom") if above else ("right", "top")
    axes.annotate(label, place, (1, 0) if above else (-1, -1), textcoords="offset points", ha=across, va=up)


def _finish(axes: Axes, x_name: str, y_name: str, legend_place: Any = "lower left") -> None:
    axes.set(xlabel=x_name, ylabel=y_name)
    if not any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.text(0.5, 0.5, "Undefined or zero throughout", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    axes.set(xscale="log", yscale="log")
    if (ends := axes.get_xlim())[1] < 10 * ends[0]:  # minor ticks are then labelled, and powers of ten would collide
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    low, high = axes.get_ylim()
    if 4 < high / low < 100:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif high / low <= 4:
        axes.yaxis.set_minor_formatter("{x:.4g}")
    if high / low < 100:
        axes.yaxis.set_major_formatter("{x:g}")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=legend_place)


def _positive(values: Floats) -> Floats:
    return np.where(values > 0, values, np.nan)
