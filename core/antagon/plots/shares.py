"""Each strain's share in a coarsening study: over time, and at the end against what was swept."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from antagon.analysis.structure_factor import Floats
from antagon.model.scenario import strains_of, value_of
from antagon.model.strains import Strain
from antagon.plots.labels import axis_label, evenly_spaced, position
from antagon.plots.style import MARKERS, ONE_COLUMN, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.coarsening.result import Coarsening
from antagon.studies.coarsening.tables import point_caption

_MAX_PANELS = 6


def plot_shares(results: Sequence[Coarsening], swept: Sequence[str], stem: Path) -> None:
    """A panel for each of a few results, spread over them. A sweep of one option also gets the last shares."""
    varied = [name for name in swept if len({value_of(result.scenario, name) for result in results}) > 1]
    has_trend = len(varied) == 1 and all(np.isfinite(position(result.scenario, varied[0])) for result in results)
    shown = evenly_spaced(list(results), _MAX_PANELS - has_trend)
    count = len(shown) + has_trend
    columns = 2 if count == 4 else min(count, 3)
    rows = -(-count // columns)
    strains = strains_of(results[0].scenario)
    looks = _looks(strains)
    with saved_figure(stem, ONE_COLUMN if count == 1 else TWO_COLUMNS, 0.7 + 2.1 * rows) as figure:
        panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
        for panel, result in zip(panels, shown, strict=False):
            _draw_over_time(panel, result, looks)
        titles = [point_caption(result.scenario, swept) for result in shown]
        if has_trend:
            _draw_last(panels[-1], results, varied[0], looks)
        letter_panels(panels, [*titles, "At the end"])
        names = [strain.title for strain in strains]
        handles = [Line2D([], [], **look) for look in looks]
        if results[0].scenario.change:
            names, handles = [*names, "rule changes"], [*handles, Line2D([], [], color="0.5", linestyle=":")]
        legend = figure.legend(handles, names, loc="outside lower center", ncols=2 if count == 1 else 4)
        for text in legend.get_texts():
            text.set_parse_math(False)


def draw_shares(axes: Axes, result: Coarsening) -> None:
    strains = strains_of(result.scenario)
    _draw_over_time(axes, result, _looks(strains))
    name_strains(axes, strains, _looks(strains))


def name_strains(axes: Axes, strains: Sequence[Strain], looks: list[dict[str, Any]]) -> None:
    legend = axes.legend([Line2D([], [], **look) for look in looks], [""] * len(strains))
    # Given to the legend as labels, names that begin with an underscore would be left out.
    for text, strain in zip(legend.get_texts(), strains, strict=True):
        text.set(text=strain.title, parse_math=False)


def _looks(strains: Sequence[Strain]) -> list[dict[str, Any]]:
    return [strain_look(strain.colour, MARKERS[number % len(MARKERS)]) for number, strain in enumerate(strains)]


def strain_look(colour: Any, marker: str) -> dict[str, Any]:
    """With an outline, since a strain may be white."""
    return {"color": colour, "marker": marker, "path_effects": [withStroke(linewidth=1.6, foreground="0.3")]}


def _draw_over_time(panel: Axes, result: Coarsening, looks: list[dict[str, Any]]) -> None:
    _draw_shares(panel, result.generations, result.fractions.value, result.fractions.error, looks)
    for change in result.scenario.change:
        panel.axvline(change["generation"], color="0.5", linestyle=":")
    panel.set_xscale("symlog", linthresh=1, linscale=0.3)
    panel.set(xlabel="$t$ (generations)", xlim=(-0.2, 1.2 * max(result.generations[-1], 1)))


def _draw_last(panel: Axes, results: Sequence[Coarsening], across: str, looks: list[dict[str, Any]]) -> None:
    results = sorted(results, key=lambda result: position(result.scenario, across))
    x = [position(result.scenario, across) for result in results]
    last = np.array([(result.fractions.value[-1], result.fractions.error[-1]) for result in results])
    _draw_shares(panel, x, last[:, 0], last[:, 1], looks)
    panel.set_xlabel(axis_label(results[0].scenario, across))
    if 0 < 100 * x[0] <= x[-1]:
        panel.set_xscale("log")
    else:
        panel.locator_params("x", nbins=4)


def _draw_shares(panel: Axes, x: ArrayLike, shares: Floats, errors: Floats, looks: list[dict[str, Any]]) -> None:
    """With bands of one standard error."""
    for share, error, look in zip(shares.T, errors.T, looks, strict=True):
        panel.plot(x, share, **look)
        panel.fill_between(x, share - error, share + error, color=look["color"], alpha=0.3, linewidth=0)
    panel.set(ylabel="share", ylim=(-0.03, 1.03))
