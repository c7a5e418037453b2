"""Each strain's share in one run, and a rough tumor's width."""

from typing import Any

from matplotlib.axes import Axes

from antagon.model.history import Series
from antagon.plots.shares import name_strains, strain_look


def draw(axes: Axes, series: Series) -> None:
    strains = series._strains[: series.fractions.shape[1]]
    looks = [strain_look(strain.colour, "o" if len(series.generation) == 1 else "") for strain in strains]
    for share, look in zip(series.fractions.T, looks, strict=True):
        axes.plot(series.generation, share, **look)
    axes.set(xlabel="$t$ (generations)", ylabel="share", ylim=(-0.03, 1.03))
    if series.surface_width is not None:
        width: dict[str, Any] = {"color": "0.4", "linestyle": "--", "marker": looks[0]["marker"]}
        beside = axes.twinx()
        beside.plot(series.generation, series.surface_width, **width)
        beside.set(ylabel="surface width (diameters; dashed)", ylim=(0, 1.5 * series.surface_width.max()))
        beside.spines["right"].set_visible(True)
    name_strains(axes, strains, looks)
