"""One look for all figures: a journal's column widths and type sizes, with fonts embedded as text."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from antagon.io.outputs import atomic_write

ONE_COLUMN, TWO_COLUMNS = 3.4, 7.0
"""Widths, in inches."""

COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#555555")
"""Okabe and Ito's, which colour-blind readers tell apart."""
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

_SETTINGS: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "errorbar.capsize": 0,
    "font.size": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.labelspacing": 0.25,
    "lines.linewidth": 1.0,
    "lines.markersize": 3,
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
    **{f"{axis}tick.{name}": value for axis in "xy" for name, value in (("direction", "in"), ("labelsize", 7))},
    "xtick.top": True,
    "ytick.right": True,
}


@contextmanager
def saved_figure(stem: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure to draw on, in inches. It is saved as `stem`.png and `stem`.pdf when the block ends."""
    with matplotlib.style.context(["default", _SETTINGS]):
        figure = Figure((width, height), layout="constrained")
        yield figure
        for kind in ("png", "pdf"):
            with atomic_write(stem.with_name(f"{stem.name}.{kind}")) as temporary:
                figure.savefig(temporary, metadata={"CreationDate": None} if kind == "pdf" else None)


def ordered_colours(count: int) -> list[Any]:
    """For curves that follow one another, in time or in a parameter."""
    return [matplotlib.colormaps["viridis"](0.88 * index / max(count - 1, 1)) for index in range(count)]


def letter_panels(panels: Sequence[Axes], titles: Sequence[str] = ()) -> None:
    for index, panel in enumerate(panels):
        title = titles[index] if index < len(titles) else ""
        panel.set_title(rf"$\bf({chr(ord('a') + index)})$ {title}", loc="left")
