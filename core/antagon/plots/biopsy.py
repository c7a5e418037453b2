"""A biopsy's figures: its frequency spectrum, and which passengers its regions share."""

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from antagon.io.outputs import export_write
from antagon.plots.biopsy_map import draw_map, region_colours
from antagon.plots.biopsy_tree import tree_svg
from antagon.plots.style import TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.biopsy.study import CAVEAT, Biopsy

PLOTS = ("tree.svg", *(f"{stem}.{kind}" for stem in ("regions", "spectrum", "sharing") for kind in ("png", "pdf")))

_BINS, _MOST_COLUMNS, _COMMON, _MOST_LABELLED, _DIGITS_PER_ROW = 25, 1000, 0.1, 10, 30


def save_plots(biopsy: Biopsy, folder: Path) -> None:
    with saved_figure(folder / "regions", TWO_COLUMNS, 4.4) as figure:
        draw_map(figure, biopsy)
    with export_write(folder / "tree.svg") as path:
        path.write_text(tree_svg(biopsy), encoding="utf-8")
    caption = f"{CAVEAT} Sequenced at depth {biopsy.depth:,}." if biopsy.depth else CAVEAT
    for stem, draw in (("spectrum", _draw_spectrum), ("sharing", _draw_sharing)):
        with saved_figure(folder / stem, TWO_COLUMNS, 3.0) as figure:
            if biopsy.vaf.any():
                draw(figure, biopsy)
            else:
                figure.text(0.5, 0.5, "No passengers were found.", ha="center")
            figure.supxlabel(caption, fontsize=7)


def _draw_spectrum(figure: Figure, biopsy: Biopsy) -> None:
    within, pooled = figure.subplots(1, 2)
    vaf, most = biopsy.vaf, biopsy.depth or biopsy.cells.shape[1]
    # Every bin spans the same whole number of cells or reads, or else the histogram would show false teeth.
    width = math.ceil(most / _BINS)
    edges = (np.arange(0, most + width, width) + 0.5) / most
    for number, (row, colour) in enumerate(zip(vaf, region_colours(len(vaf)), strict=True), 1):
        within.stairs(np.histogram(row, edges)[0], edges, color=colour, label=str(number))
    within.set(xlabel="variant allele frequency", ylabel="passengers", yscale="log", xlim=(0, edges[-1] + 0.02))
    within.set_ylim(0.7, 4 * within.get_ylim()[1])
    if len(vaf) <= _MOST_LABELLED:
        within.legend(title="region", ncols=6, loc="upper center", columnspacing=1, handlelength=1)

    overall = vaf.mean(axis=0)
    values, counts = np.unique(overall[overall > 0].round(12), return_counts=True)
    pooled.loglog(values, counts[::-1].cumsum()[::-1], "o-", drawstyle="steps-pre", color="0.2", markersize=1.5)
    pooled.set(xlabel="variant allele frequency $f$", ylabel="passengers at $f$ or above")
    pooled.set_xlim(min(values[0] / 1.5, 0.08), 1.2)
    letter_panels([within, pooled], ["In each region", "In all regions together"])


def _draw_sharing(figure: Figure, biopsy: Biopsy) -> None:
    each, pairs = figure.subplots(1, 2, width_ratios=(3, 2))
    vaf, count = biopsy.vaf, len(biopsy.cells)
    least = min(_COMMON, vaf.max())
    common = vaf[:, vaf.max(axis=0) >= least]
    # The most widely shared come first, and those of the same regions stand together.
    common = common[:, np.lexsort((-common.sum(axis=0), *(common[::-1] == 0), -(common > 0).sum(axis=0)))]
    shown = common[:, :: math.ceil(common.shape[1] / _MOST_COLUMNS)]
    bottom, top = count + 0.5, 0.5
    style: dict[str, Any] = {"cmap": "viridis_r", "vmin": 0, "interpolation": "nearest", "aspect": "auto"}
    image = each.imshow(np.ma.masked_equal(shown, 0), extent=(0, common.shape[1], bottom, top), vmax=1, **style)
    figure.colorbar(image, label="variant allele frequency")
    each.set(xlabel=f"passengers that reach {least:.2g} in some region", ylabel="region")

    found = (vaf > 0).astype(np.float64)
    shared = found @ found.T
    image = pairs.imshow(np.ma.masked_equal(shared, 0), extent=(top, bottom, bottom, top), **style)
    pairs.set(xlabel="region", ylabel="region")
    if count <= _MOST_LABELLED and shared.max() < 10 ** (_DIGITS_PER_ROW // count):
        _write_counts(pairs, shared)
    else:
        figure.colorbar(image, label="passengers")
    for axis in (each.xaxis, each.yaxis, pairs.xaxis, pairs.yaxis):
        axis.set_major_locator(MaxNLocator(5 if axis is each.xaxis else 11, integer=True, min_n_ticks=1))
    letter_panels([each, pairs], ["Where each passenger is found", "Passengers found in both"])


def _write_counts(axes: Axes, shared: NDArray[np.float64]) -> None:
    for (row, column), value in np.ndenumerate(shared):
        colour = "white" if value > 0.45 * shared.max() else "black"
        axes.text(column + 1, row + 1, f"{value:.0f}", ha="center", va="center", color=colour, fontsize=6)
