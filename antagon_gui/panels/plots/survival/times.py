"""The view of a clone's times, with the critical radius and the front's speed."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from antagon.analysis.measured import with_error
from antagon.geometry import geometry_of
from antagon.model.scenario import Scenario
from antagon.studies.live.times import Timing, has_clones
from antagon.studies.sweep.grid import rate_entries
from antagon.theory.predictions import doubt_about_droplet
from antagon_gui.panels.plots.plot_panel import Side
from antagon_gui.panels.plots.survival.naming import COLUMNS, doubted, held_values, place
from antagon_gui.widgets.chart.marks import EDGES, Axis, Chart, Figure, Line, Mark, Stroke, Table, Text, decades, guide
from antagon_gui.widgets.chart.ticks import signed

if TYPE_CHECKING:
    from antagon.studies.times import Distribution, Times

_CURVES: dict[str, tuple[str, str, Stroke]] = {
    "extinction": ("extinction", "muted", "dotted"),
    "nucleation": ("critical size", "curve", "solid"),
    "fixation": ("fixation", "contrast", "dashed"),
}
"""The words and the ink of each, and the stroke that tells it apart when the ink is the side's."""
_VALUES = {"critical_radius": "Critical radius", "front_speed": "Front speed"}
_SHARE = Axis("share by t", -0.04, 1.04)
_MAX_STEPS = 300
_TOO_SLOW = "Too slow for the window. Use the command “antagon times”."
_NO_MUTANT = "Infinite demes have no single mutant.\nChoose the Disc pattern to time a clone."
_ADVICE = re.compile(r" [A-Z][^.]*--[^.]*\.$")
"""A last sentence that names an option, which only the command has."""


def empty_chart() -> Chart:
    return Chart(Axis("generation t", 1, 100, log=True), _SHARE)


def figure(timing: Timing, final: bool, side: Side, with_formula: bool) -> Figure:
    scenario = timing.times.scenario
    doubts = doubted(scenario, [doubt_about_droplet(scenario)]) if with_formula else []
    remarks = "\n".join([*_remarks(timing, final), *doubts])
    return Figure([_chart(timing.times, side, with_formula)], _caption(timing.times, final), remarks=remarks)


def table(timing: Timing, final: bool) -> Table:
    """A row for each measured number, and then one for each generation at which some clones met a fate."""
    times, options = timing.times, timing.times.scenario.options()
    lattice = times.scenario.size[0] if geometry_of(times.scenario).is_lattice else None
    rates = rate_entries(times.scenario)
    point = (*map(options.get, COLUMNS), *rates.values(), lattice, times.runs)

    def rows() -> Iterator[tuple[Any, ...]]:
        for name in (*_VALUES, *_CURVES):
            measured, estimate = getattr(times, name), _estimate(times, name)
            statistics = {f"{name}_mean": measured.mean, f"{name}_median": measured.median} if name in _CURVES else {}
            for quantity, number in (statistics or {name: measured}).items():
                yield *point, quantity, number.value, number.error, estimate, _absence(timing, name, final), None, None
        for name in _CURVES:
            timed = getattr(times, name)
            for pair in zip(timed.generations.tolist(), timed.counts.tolist(), strict=True):
                yield *point, name, None, None, None, None, *pair
            if timed.undecided:
                yield *point, f"{name}_undecided", None, None, None, None, None, timed.undecided

    measures = ("quantity", "value", "error", "paper_estimate", "missing", "generation", "count")
    return Table((*COLUMNS, *rates, "size", "runs", *measures), rows())


def _estimate(times: "Times", name: str) -> float:
    if name in _CURVES and not has_clones(times.scenario):
        return math.nan
    return times.paper.get(f"{name}_time" if name in _CURVES else name, math.nan)


def _theorist(scenario: Scenario) -> str:
    return "paper" if geometry_of(scenario).published_fit else "theory"


def _chart(times: "Times", side: Side, with_formula: bool) -> Chart:
    if not has_clones(times.scenario):
        return replace(empty_chart(), marks=[Text(10, 0.5, "No clone to time")])
    timed: dict[str, Distribution] = {name: getattr(times, name) for name in _CURVES if getattr(times, name).count}
    estimates = {name: value for name in _CURVES if with_formula and 1 <= (value := _estimate(times, name)) < 1e9}
    x = decades("generation t", [*(each.generations[-1] for each in timed.values()), *estimates.values()], 1, 100)
    marks: list[Mark] = []
    for name, (words, ink, stroke) in _CURVES.items():
        curve = Line([], [], side.ink, stroke=stroke, name=words) if side.compared else Line([], [], ink, name=words)
        if name in estimates:
            marks.append(guide([estimates[name]] * 2, EDGES, curve.ink, stroke if side.compared else "dashed"))
        if name in timed:
            t, share = _steps(timed[name])
            marks.append(replace(curve, x=t, y=share))
        elif name in estimates:
            marks.append(curve)  # so that the key explains the upright line
    if estimates:
        marks.append(guide([], [], "text", name=_theorist(times.scenario) + " (upright)" * side.compared))
    return Chart(x, _SHARE, marks)


def _steps(timed: "Distribution") -> tuple[ArrayLike, ArrayLike]:
    """The share that has finished, against time. Late steps are merged, and generation 0 is drawn at 1."""
    kept = np.unique(np.geomspace(1, len(timed.counts), _MAX_STEPS).round().astype(int)) - 1
    shares = np.cumsum(timed.counts)[kept] / (timed.count + timed.undecided)
    return np.r_[np.maximum(timed.generations[kept], 1).repeat(2), EDGES[1]], np.r_[0, shares.repeat(2)]


def _absence(timing: Timing, name: str, final: bool) -> str:
    """Why the quantity has no value. Empty if it has one."""
    times = timing.times
    if name in _CURVES and not has_clones(times.scenario):
        return _NO_MUTANT.splitlines()[0]
    if geometry_of(times.scenario).is_lattice or name not in ("fixation", "front_speed"):
        if name in timing.too_slow or (name == "nucleation" and "critical_radius" in timing.too_slow):
            return _TOO_SLOW
        if name in timing.awaited:
            return _TOO_SLOW if final else "Measuring…"
    return _ADVICE.sub("", times.missing.get(name, ""))


def _remarks(timing: Timing, final: bool) -> Iterator[str]:
    times, on_sphere = timing.times, not geometry_of(timing.times.scenario).is_lattice
    for name in ("critical_radius",) if on_sphere else _VALUES:
        estimate = _estimate(times, name)
        beside = f" ({_theorist(times.scenario)} {_rounded(estimate)})" if math.isfinite(estimate) else ""
        if absence := _absence(timing, name, final):
            yield f"{_VALUES[name]}{beside if times.scenario.delta > 0 else ''}: {_after_colon(absence)}"
        else:
            measured = getattr(times, name)
            yield f"{_VALUES[name]} {with_error(measured.value, measured.error)}{beside}"
    if on_sphere:
        yield "A sphere has no straight front and no fixation."
    elif times.runs and (times.survived or times.undecided) and (absence := _absence(timing, "fixation", final)):
        yield f"Fixation: {_after_colon(absence)}"


def _after_colon(absence: str) -> str:
    return absence[0].lower() + absence[1:]


def _rounded(value: float) -> str:
    return signed(float(f"{value:.3g}"))


def _caption(times: "Times", final: bool) -> str:
    scenario = times.scenario
    if not has_clones(scenario):
        return _NO_MUTANT
    lattice = " {} × {}".format(*scenario.size) if geometry_of(scenario).is_lattice else ""
    where = place(scenario).replace(scenario.geometry, scenario.geometry + lattice)
    counts = _counts(times, final) if times.runs else _TOO_SLOW if final else "Following clones…"
    return f"{where[0].upper()}{where[1:]}, {held_values(scenario)}.\n{counts}"


def _counts(times: "Times", final: bool) -> str:
    scenario, plural = times.scenario, "s" * (times.runs > 1)
    starts = f"disc{plural} (r = {scenario.disc_radius:.3g})" if scenario.start == "disc" else f"mutant{plural}"
    fates = [f"{times.survived:,} survived" if times.survived else "none survived"]
    if undecided := max(times.undecided, times.fixation.undecided):
        fates.append(f"{undecided:,} undecided")
    if times.fixation.count:
        fates.append(f"{times.fixation.count:,} run to fixation")
    return f"{times.runs:,} {starts}{'' if final else ' so far'}: {', '.join(fates)}."
