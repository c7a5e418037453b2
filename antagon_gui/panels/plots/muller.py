"""The view of the strains and their largest founders as a Muller plot."""

from collections.abc import Sequence

import numpy as np

from antagon.analysis.muller import COLUMNS, Muller, shade
from antagon.model.numerals import count_of
from antagon.model.scenario import strains_of
from antagon.model.strains import Strain, hex_code
from antagon_gui.panels.plots.plot_panel import Side
from antagon_gui.session.session import Session
from antagon_gui.widgets.chart.marks import EDGES, Area, Axis, Chart, Figure, Line, Mark, Table, guide

_SWATCH_WIDTH = 9


def figure(muller: Muller | None, side: Side, changes: Sequence[int], in_key: Sequence[Strain]) -> Figure:
    """`in_key` are the strains that the other side has named already."""
    strains, last = strains_of(side.session.scenario), side.session.generation
    marks: list[Mark] = [
        Line([], [], hex_code(strain.colour), _SWATCH_WIDTH, name=strain.name)
        for strain in strains
        if strain not in in_key
    ]
    if muller is not None:
        marks += [Area(t, share, hex_code(shade(band, strains)), 1) for band, t, share in muller.outlines()]
    if shown := [change for change in changes if change < last]:
        name = "" if side.compared else "rule changes"
        marks.append(guide(np.repeat(shown, 3), [*EDGES, np.nan] * len(shown), "text", "dotted", name))
    x = Axis("generation t", 0, max(last, 3) if last else 1, named=() if last else [(0, "0")])
    return Figure([Chart(x, Axis("share of the frontier", 0, 1), marks, opaque=True)], _caption(muller, last))


def table(muller: Muller | None, session: Session) -> Table:
    return Table(COLUMNS, muller.rows(strains_of(session.scenario)) if muller else ())


def _caption(muller: Muller | None, last: int) -> str:
    if muller is None:
        return "Tracing the founders…"
    if muller.limitation:
        return muller.limitation
    if not last:
        return "Play the run to see which founders take over."
    clones = np.array([band.origin is not None for band in muller.bands])
    founders = len({band.number for band in muller.bands if band.origin is not None})
    held = f"{muller.shares[clones, -1].sum():.1%} at generation {muller.generations[-1]:,}"
    return f"Shades are founders. Small ones are pooled.\n{count_of(founders, 'founder')}: {held}."
