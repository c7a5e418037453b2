"""Pieces that several figures use."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from numpy.typing import NDArray

from antagon.analysis.measured import Measured
from antagon.studies.fit import Fit
from antagon.studies.survival import Survival
from antagon_cli.paper.findings import Claim

MONOLAYER_PICTURE = (800, 693)


def show_picture(axes: Axes, pixels: NDArray[np.uint8], title: str = "") -> None:
    axes.imshow(pixels, interpolation="antialiased")
    axes.set_title(title, pad=2)
    axes.set_axis_off()


def draw_points(axes: Axes, x: Sequence[float], results: Sequence[Survival], scale: Any = 1.0, **style: Any) -> None:
    """Probabilities with their 95% intervals. Where no run survived, an arrowhead marks the upper limit."""
    at = np.array(x)
    value, low, high = np.array([(one.probability, one.ci_low, one.ci_high) for one in results]).T * scale
    seen = value > 0
    axes.errorbar(at[seen], value[seen], [(value - low)[seen], (high - value)[seen]], linestyle="none", **style)
    axes.plot(at[~seen], high[~seen], "v", color=style["color"], markerfacecolor="none", markeredgewidth=0.6)


def surface_axes(figure: FigureBase, place: Any) -> Any:
    axes: Any = figure.add_subplot(place, projection="3d", computed_zorder=False)
    axes.view_init(22, -38)
    axes.set_box_aspect((1, 1, 0.75), zoom=0.88)
    axes.set_xlabel("σ", labelpad=-4)
    axes.set_ylabel("δ", labelpad=-2)
    axes.set_xticks([0, 0.3, 0.6])
    axes.set_yticks([0, 0.05, 0.1])
    axes.tick_params(pad=-1)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_pane_color((1, 1, 1, 0))
    return axes


def draw_surface(axes: Any, sigmas: Sequence[float], deltas: Sequence[float], values: Any, **style: Any) -> None:
    """`values` has a row for each σ."""
    sigma, delta = np.meshgrid(sigmas, deltas, indexing="ij")
    axes.plot_surface(sigma, delta, np.array(values), edgecolor="#333333", linewidth=0.3, **style)


def rows_of(results: Iterable[Survival], published: Iterable[float]) -> list[dict[str, Any]]:
    return [one.row() | {"published_theory": float(value)} for one, value in zip(results, published, strict=True)]


def constant_claims(fit: Fit, names: dict[str, str]) -> list[Claim]:
    claims = []
    for key, name in names.items():
        estimate = fit.estimates[key]
        published = f"{estimate.published:g} ± {estimate.published_error:g}"
        claims.append(
            Claim(
                "The theory's fitted constants",
                f"{name} from the same fit; its error allows for misfit",
                published,
                Measured(estimate.value, estimate.scaled_error),
            )
        )
    return claims
