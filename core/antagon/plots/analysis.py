"""The figures of `antagon analyze`."""

import math
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from antagon.analysis.picture import CLASS_COLOURS, Classes
from antagon.io.images.classes import save_classes
from antagon.model.lattice import ROW_SPACING
from antagon.plots.style import COLOURS, ONE_COLUMN, TWO_COLUMNS, letter_panels, saved_figure
from antagon.studies.analyze import Analysis, pixel_length, preview_of

PLOTS = ("structure_factor.png", "structure_factor.pdf")
IMAGE_PLOTS = ("classification.png", "classification.pdf", "classes.png")

_UNITS = {"cell": "cell diameter", "deme": "deme spacing", "pixel": "pixel", "um": "µm"}
_DECADES_SHOWN = 8


def save_plots(folder: Path, analysis: Analysis, overlay: Analysis | None, cell_diameter: float) -> None:
    """`cell_diameter` is in the unit of `analysis`. It puts the overlaid run on the same axes."""
    with saved_figure(folder / "structure_factor", 1.3 * ONE_COLUMN, 3.2) as figure:
        panel = figure.add_subplot()
        _draw_first(panel, analysis)
        if overlay is not None:
            # S grows with the number of sites in a given area.
            sites = 1 if analysis.classes is None else ROW_SPACING * (cell_diameter / pixel_length(analysis)) ** 2
            _draw_spectrum(panel, overlay, COLOURS[1], cell_diameter, sites)
        for text in figure.legend(loc="outside lower left").get_texts():
            text.set_parse_math(False)
    preview = preview_of(analysis)
    if analysis.classes is not None and preview is not None:
        _save_classification(folder, analysis, analysis.classes, preview)
        save_classes(folder / "classes.png", analysis.classes)


def draw(axes: Axes, analysis: Analysis) -> None:
    _draw_first(axes, analysis)
    for text in axes.legend(fontsize="small").get_texts():
        text.set_parse_math(False)


def _draw_first(panel: Axes, analysis: Analysis) -> None:
    panel.set(xscale="log", yscale="log", xlabel=f"$k$ (radians per {_UNITS[analysis.unit]})", ylabel="$S(k)$")
    panel.axhline(1, color="0.75", linewidth=0.5)
    _draw_spectrum(panel, analysis, COLOURS[0], 1, 1)


def _draw_spectrum(panel: Axes, analysis: Analysis, colour: str, length: float, sites: float) -> None:
    k, power = analysis.spectrum.k / length, analysis.spectrum.power * sites
    label = _shortened(analysis.name) + ("" if analysis.generation is None else f", generation {analysis.generation:,}")
    for value, style, words in ((analysis.k_hwhm, "--", "dashed: half-width"), (analysis.k_peak, ":", "dotted: peak")):
        if math.isfinite(value):
            panel.axvline(value / length, color=colour, linestyle=style, linewidth=0.7)
            label += f" ({words} {value / length:.3g})"
    shown = power > power.max(initial=0) / 10**_DECADES_SHOWN
    # A label that begins with an underscore would be left out of the legend.
    panel.plot(k[shown], power[shown], ".-", color=colour, markersize=2, linewidth=0.7, label=f" {label}")


def _save_classification(folder: Path, analysis: Analysis, classes: Classes, preview: NDArray[Any]) -> None:
    height, width = classes.shape
    stride = math.ceil(width / preview.shape[1])
    with saved_figure(folder / "classification", TWO_COLUMNS, 0.9 + 3.2 * min(max(height / width, 0.2), 1.4)) as figure:
        panels = figure.subplots(1, 2, sharex=True, sharey=True)
        for panel, pixels in zip(panels, (preview, CLASS_COLOURS[classes[::stride, ::stride]]), strict=True):
            panel.imshow(pixels, extent=(0, width, height, 0))
            panel.set_xlabel("pixels")
            panel.tick_params(direction="out", top=False, right=False)
        letter_panels(
            panels,
            [
                "Original, with contrast stretched",
                "As classified" + ", but poorly separated" * (not analysis.separated),
            ],
        )
        labels = [f"Blue: {analysis.blue_is}", f"Yellow: {analysis.yellow_is}", "Background, left out"]
        labels += [f"Third strain: {analysis.third_is}"] if analysis.third_is else []
        keys = [Patch(color=tuple(rgb / 255), label=label) for rgb, label in zip(CLASS_COLOURS, labels, strict=False)]
        for text in figure.legend(handles=keys, loc="outside lower center", ncols=len(keys)).get_texts():
            text.set_parse_math(False)


def _shortened(name: str) -> str:
    printable = "".join(filter(str.isprintable, name))
    return printable if len(printable) <= 36 else f"{printable[:20]}…{printable[-15:]}"
