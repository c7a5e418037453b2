"""A stored run's Muller plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from antagon.analysis.muller import Muller, shade
from antagon.model.strains import Strain
from antagon.plots.style import TWO_COLUMNS, saved_figure

_KEY = "A shade is one founder, or one mutant clone inside its parent. Plain colour pools a strain's small founders."
_OUTLINED: dict[str, Any] = {"edgecolor": (0, 0, 0, 0.3)}
_HATCHED: dict[str, Any] = _OUTLINED | {"hatch": "////////"}
"""Without it, many small mutants would look like one large clone."""


def plot_muller(muller: Muller, strains: Sequence[Strain], changes: Sequence[int], stem: Path) -> None:
    """`changes` are the generations at which the rule changed."""
    with saved_figure(stem, TWO_COLUMNS, 3.8) as figure:
        matplotlib.rcParams["hatch.linewidth"] = 0.3  # until the figure is saved
        axes = figure.add_subplot()
        for band, t, share in muller.outlines():
            look = _HATCHED if band.kind == "small mutants" else _OUTLINED
            axes.fill(t, share, facecolor=shade(band, strains), linewidth=0 if band.origin is None else 0.2, **look)
        handles: list[Patch | Line2D] = [Patch(facecolor=each.colour, edgecolor="0.3", lw=0.4) for each in strains]
        names = [strain.title for strain in strains]
        if any(band.kind == "small mutants" for band in muller.bands):
            handles, names = [*handles, Patch(facecolor="white", lw=0.4, **_HATCHED)], [*names, "small mutants, pooled"]
        if lines := [axes.axvline(generation, color="black", linestyle=":") for generation in changes]:
            handles, names = [*handles, lines[0]], [*names, "rule changes"]
        axes.set(xlabel="$t$ (generations)", xlim=(0, max(muller.generations[-1], 1)))
        axes.set(ylabel="share of the frontier", ylim=(0, 1))
        axes.locator_params("x", integer=True)
        axes.tick_params(direction="out", top=False, right=False)
        axes.set_title(muller.limitation or _KEY, loc="left", fontsize=7)
        legend = figure.legend(handles, [""] * len(names), loc="outside lower center", ncols=min(len(names), 5))
        # Given to the legend as labels, names that begin with an underscore would be left out.
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set(text=name, parse_math=False)
