"""The view of P(t) in two geometries, or under Compare in a side's own."""

from collections.abc import Sequence

import numpy as np

from antagon.model.scenario import is_deterministic
from antagon.studies.live.questions import Curve
from antagon.studies.sweep.grid import rate_entries
from antagon.theory.predictions import doubt_about_survival, source_of
from antagon_gui.panels.plots.plot_panel import Side
from antagon_gui.panels.plots.survival.naming import COLUMNS, birth, clone, doubted, place
from antagon_gui.widgets.chart.marks import EDGES, Area, Axis, Chart, Figure, Line, Mark, Table, decades, guide


def figure(curves: Sequence[Curve], so_far: str, side: Side, with_formula: bool) -> Figure:
    remarks = []
    for scenario in (curve.scenario for curve in curves if with_formula):
        remarks += doubted(
            scenario, [doubt_about_survival(scenario) if scenario.start == "single" else "none for a disc"]
        )
    remarks += birth(curves[0].scenario)
    return Figure([_chart(curves, side, with_formula)], _caption(curves, so_far), remarks="\n".join(remarks))


def table(curves: Sequence[Curve]) -> Table:
    names = (*COLUMNS, *rate_entries(curves[0].scenario))
    lines = (
        (*map(options.get, names), measured.runs, *values, curve.published_limit)
        for curve in curves
        for options, measured in [(curve.scenario.options() | rate_entries(curve.scenario), curve.measured)]
        for values in zip(measured.generations, measured.probability, measured.ci_low, measured.ci_high, strict=True)
    )
    counts = ("runs", "generation", "probability", "ci_low", "ci_high", "published_limit")
    return Table((*names, *counts), lines)


def _chart(curves: Sequence[Curve], side: Side, with_formula: bool) -> Chart:
    x = Axis("generation t", 1, max(10, *(curve.scenario.generations for curve in curves)), log=True)
    lowest = [max(curve.measured.ci_low.min(), 1 / curve.measured.runs) for curve in curves]
    limits = [curve.published_limit for curve in curves if min(lowest) / 100 < curve.published_limit < 1]
    y = decades("survival P(t)", lowest + limits * with_formula, 0.1, 1)
    if is_deterministic(curves[0].scenario):  # its P is 0 or 1
        y = Axis(y.label, -0.06, 1.06)
    marks: list[Mark] = []
    sources = set()
    for curve, ink in zip(curves, (side.ink, "contrast"), strict=False):
        measured = curve.measured
        t, low, high = measured.generations[1:], measured.ci_low[1:], measured.ci_high[1:]
        marks.append(Area(np.r_[t, t[::-1]], np.r_[low, high[::-1]], ink))
        width = 5 if is_deterministic(curve.scenario) else Line.width  # the other curve may run along it, at P = 1
        name = "" if side.compared else place(curve.scenario)
        marks.append(Line(t, measured.probability[1:], ink, width, name=name))
        if curve.exact_decay is not None:
            marks.append(guide(t[t >= 5], curve.exact_decay[1:][t >= 5], ink, "dotted", name="exact late decay"))
        if with_formula and y.low <= curve.published_limit <= y.high:
            marks.append(guide(EDGES, [curve.published_limit] * 2, ink))
            sources.add(source_of(curve.scenario))
    return Chart(x, y, [*marks, *(guide([], [], name=source) for source in sorted(sources))])


def _caption(curves: Sequence[Curve], so_far: str) -> str:
    own = curves[0].measured
    runs = ", ".join(f"{curve.measured.runs:,} {curve.scenario.geometry}" for curve in curves)
    if is_deterministic(curves[0].scenario):
        lost = own.generations[own.probability == 0]
        fate = f"is lost by generation {lost[0]:,}" if lost.size else f"lasts {own.generations[-1]:,} generations"
        others = "".join(f" Flat: {curve.measured.runs:,} runs{so_far}." for curve in curves[1:])
        return f"{clone(curves[0].scenario).capitalize()} {fate}.\nWithout drift, one run decides.{others}"
    return (
        f"P({own.generations[-1]:,}) = {own.probability[-1]:.2g} ({own.ci_low[-1]:.2g} to {own.ci_high[-1]:.2g}) for "
        f"{clone(curves[0].scenario)}.\nRuns{so_far}: {runs}."
    )
