"""The views of the final probability against one option."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from antagon.model.scenario import Scenario, is_deterministic
from antagon.model.symbols import long_name
from antagon.studies.live.sweeps import Sweep
from antagon.theory.predictions import doubt_about_droplet, doubt_about_survival, source_of
from antagon_gui.panels.plots.plot_panel import Side
from antagon_gui.panels.plots.survival.naming import birth, clone, doubted, held_values, place
from antagon_gui.widgets.chart.marks import (
    EDGES,
    Area,
    Axis,
    Chart,
    Dots,
    Figure,
    Line,
    Mark,
    Table,
    Text,
    decades,
    guide,
)

_SHADE = 0.18


def axis_label(option: str, unit: str) -> str:
    return long_name(option) + f" ({unit}s)" * (option == "disc_radius")


def figure(sweep: Sweep, present: Scenario, so_far: str, side: Side, with_formula: bool, unit: str) -> Figure:
    chart = _chart(sweep, present, so_far, side, with_formula, unit)
    return Figure([chart], _caption(sweep, so_far), remarks="\n".join(_remarks(sweep, with_formula)))


def table(sweep: Sweep) -> Table:
    rows = [
        point.row() | {"published_probability": published}
        for point, published in zip(sweep.points, sweep.published_points, strict=True)
    ]
    return Table(list(rows[0]), [list(row.values()) for row in rows])


def _chart(sweep: Sweep, present: Scenario, so_far: str, side: Side, with_formula: bool, unit: str) -> Chart:
    scenario, (along, published) = sweep.points[0].scenario, sweep.published
    values, chance, low, high = np.transpose(
        [(getattr(each.scenario, sweep.across), each.probability, each.ci_low, each.ci_high) for each in sweep.points]
    )
    margin = 0.04 * (along[-1] - along[0]) or 0.05
    x = Axis(axis_label(sweep.across, unit), along[0] - margin, along[-1] + margin)
    seen, ink = (chance > 0) | (high == 0), side.ink
    line_ink, shade_ink = (ink, ink) if side.compared else ("text", "muted")
    split = seen & np.array([point.method == "splitting" for point in sweep.points])
    # A limit above what splitting has measured would look like a rise in survival.
    too_rare = ~seen & (np.array(sweep.given_up) | (high > chance[split].min(initial=1)))
    limited = ~seen & ~too_rare
    if sweep.across == "disc_radius" or is_deterministic(scenario):
        y = Axis("survival P", -0.06, 1.06)
    else:
        y = decades("survival P", np.r_[chance, low[seen], high[limited] / 2], 0.1, 1)
    bars = np.stack([low, high, np.full_like(low, np.nan)], axis=1)[seen].ravel()
    marks: list[Mark] = [
        Line(values[seen].repeat(3), bars, ink, 1.1),
        Dots(values[seen & ~split], chance[seen & ~split], ink, name="" if side.compared else place(scenario)),
        Dots(values[split], chance[split], ink, shape="diamond", name="by splitting" if split.any() else ""),
        Dots(values[limited], high[limited], ink, shape="limit", name="upper limit" if limited.any() else ""),
    ]
    if too_rare.any():
        name = "not measured yet" if so_far and not any(sweep.given_up) else "too rare to measure here"
        marks = [
            *_shading(values, too_rare, x, shade_ink),
            *marks,
            Line([], [], shade_ink, 9, opacity=2 * _SHADE, name=name),
        ]
    if with_formula and (published > 0).any():
        marks.insert(0, guide(along, np.where(published > 0, published, np.nan), line_ink, name=source_of(scenario)))
    if with_formula and sweep.across == "disc_radius" and x.low < sweep.critical_radius < x.high:
        name = f"r* by the {source_of(scenario)}"
        marks.insert(0, guide([sweep.critical_radius] * 2, EDGES, line_ink, name=name))
    if sweep.across in present.options():
        now = getattr(present, sweep.across)
        marks += [guide([now] * 2, EDGES, shade_ink, "dotted"), Text(now, EDGES[1], "now", shade_ink, (1, -1))]
    return Chart(x, y, marks)


def _shading(values: NDArray[np.float64], chosen: NDArray[np.bool_], x: Axis, ink: str) -> list[Area]:
    """A band over each stretch of chosen points. It has the chart's full height, and so claims no probability."""
    edges = np.r_[x.low, (values[1:] + values[:-1]) / 2, x.high]
    stretches = edges[np.flatnonzero(np.diff(np.r_[False, chosen, False]))].reshape(-1, 2)
    return [Area(ends.repeat(2), [*EDGES, *EDGES[::-1]], ink, _SHADE) for ends in stretches]


def _caption(sweep: Sweep, so_far: str) -> str:
    scenario = sweep.points[0].scenario
    start = "a disc" if sweep.across == "disc_radius" else clone(scenario)
    direct = [point.runs for point in sweep.points if point.method == "direct"]
    counts = [f"{min(direct):,}{'+' if max(direct) > min(direct) else ''} runs a point"] if direct else []
    if split := sum(point.method == "splitting" and point.probability > 0 for point in sweep.points):
        counts.append(f"{split} {'point' if split == 1 else 'points'} by splitting")
    words = "Without drift, one run decides each point" if is_deterministic(scenario) else ", ".join(counts) + so_far
    if undecided := sum(point.undecided for point in sweep.points):
        words += f", {undecided:,} undecided"
    return f"Chance that {start} lasts at {held_values(scenario, sweep.across)}.\n{words}."


def _remarks(sweep: Sweep, with_formula: bool) -> Iterator[str]:
    scenario, of_discs = sweep.points[0].scenario, sweep.across == "disc_radius"
    if with_formula and of_discs:
        yield from doubted(scenario, [doubt_about_droplet(scenario)])
        if sweep.published[0][-1] < sweep.critical_radius < np.inf:
            yield f"In theory the critical radius is {sweep.critical_radius:,.0f}, beyond this range."
    elif with_formula:
        doubts = (doubt_about_survival(point.scenario) for point in sweep.points)
        yield from doubted(scenario, ["none for a disc"] if scenario.start == "disc" else doubts)
    if of_discs:
        yield from birth(scenario, of_discs=True)
    if given_up := sum(sweep.given_up):
        yield f"Splitting gave up on {given_up} {'point' if given_up == 1 else 'points'}."
