"""Plots of a time-lapse. Each `draw…` fills the axes it is given; `save_plots` arranges them into a file."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from antagon.analysis.measured import Measured, with_error
from antagon.analysis.structure_factor import Floats
from antagon.plots.labels import evenly_spaced
from antagon.plots.style import COLOURS, TWO_COLUMNS, letter_panels, ordered_colours, saved_figure
from antagon.studies.time_lapse import TimeLapse

PLOTS = ("time_lapse.png", "time_lapse.pdf")
_UNITS = {"um": "µm", "pixel": "pixels", "frame": "frames", "generation": "generations", "time unit": "time units"}
_MOST_SPECTRA = 5


def draw(ax: Axes, result: TimeLapse) -> None:
    """The domain size against time, with its power law."""
    _draw_power_law(ax, result, result.domain_size, result.growth_exponent)
    ax.set_ylabel(rf"Domain size $\xi$ ({_UNITS[result.unit]})")


def save_plots(folder: Path, result: TimeLapse) -> None:
    with saved_figure(folder / "time_lapse", TWO_COLUMNS, 5.0) as figure:
        shares, sizes, densities, spectra = panels = figure.subplots(2, 2).ravel().tolist()
        _draw_shares(shares, result)
        draw(sizes, result)
        _draw_power_law(densities, result, result.interface_density, result.interface_exponent)
        densities.set_ylabel(r"Interface density $\rho$")
        _draw_spectra(spectra, result)
        letter_panels(panels)
        figure.suptitle(result.name, fontsize=8, parse_math=False)


def _time_label(result: TimeLapse) -> str:
    return f"$t$ ({_UNITS.get(result.time_unit, result.time_unit)})"


def _draw_shares(ax: Axes, result: TimeLapse) -> None:
    shares = {"blue": result.blue_fraction, "yellow": result.yellow_fraction, "third strain": result.third_fraction}
    for (name, values), colour in zip(shares.items(), COLOURS, strict=False):
        if (values > 0).any():
            ax.plot(result.times, values, "o-", color=colour, label=name, markersize=2)
    ax.set(xlabel=_time_label(result), ylabel="Share of the cells", ylim=(-0.03, 1.03))
    ax.legend()


def _draw_power_law(ax: Axes, result: TimeLapse, values: Floats, power: Measured[float]) -> None:
    shown = (result.times > 0) & (values > 0)
    times, values = result.times[shown], values[shown]
    ax.set_xlabel(_time_label(result))
    if not shown.any():
        _say_undefined(ax)
        return
    ax.loglog(times, values, "o", color=COLOURS[0])
    if result.fitted_range and np.isfinite(power.value):
        ends = np.array(result.fitted_range)
        within = (times >= ends[0]) & (times <= ends[1])
        height = np.median(values[within] / times[within] ** power.value)
        label = f"exponent {with_error(power.value, power.error)}"
        ax.plot(ends, height * ends**power.value, color="black", label=label)
        ax.legend()
    for axis, drawn in ((ax.xaxis, times), (ax.yaxis, values)):
        if drawn.max() < 100 * drawn.min():  # powers of ten alone would leave it nearly bare
            axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def _draw_spectra(ax: Axes, result: TimeLapse) -> None:
    measured = [(time, rings) for time, rings in zip(result.times, result.spectra, strict=True) if rings]
    ax.set(xlabel=f"$k$ (1 / {'µm' if result.unit == 'um' else 'pixel'})", ylabel="$S(k, t)$")
    if not measured:
        _say_undefined(ax)
        return
    shown = evenly_spaced(measured, _MOST_SPECTRA)
    for (time, rings), colour in zip(shown, ordered_colours(len(shown)), strict=True):
        ax.loglog(rings.k, np.where(rings.power > 0, rings.power, np.nan), color=colour, label=f"$t$ = {time:g}")
    ax.legend(
        loc="lower left",
        alignment="left",
        title_fontsize=7,
        title=f"tail {with_error(result.tail_exponent.value, result.tail_exponent.error)}",
    )


def _say_undefined(ax: Axes) -> None:
    ax.text(0.5, 0.5, "Undefined or zero throughout", ha="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
