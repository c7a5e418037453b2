"""Each strain's share in one run."""

from matplotlib.axes import Axes

from antagon.model.history import Series
from antagon.plots.shares import name_strains, strain_look


def draw(axes: Axes, series: Series) -> None:
    strains = series._strains[: series.fractions.shape[1]]
    looks = [strain_look(strain.colour, "o" if len(series.generation) == 1 else "") for strain in strains]
    for share, look in zip(series.fractions.T, looks, strict=True):
        axes.plot(series.generation, share, **look)
    axes.set(xlabel="$t$ (generations)", ylabel="share", ylim=(-0.03, 1.03))
    name_strains(axes, strains, looks)
