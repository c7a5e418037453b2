"""The live survival probability: against time in two geometries, or against a parameter."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from antagon.model.scenario import Scenario, is_deterministic
from antagon_gui.panels.chart.marks import Area, Axis, Chart, Dots, Figure, Line, Mark, Table, Text, decades, guide
from antagon_gui.panels.chart.ticks import signed
from antagon_gui.panels.plot import PlotPanel
from antagon_gui.session import Session
from antagon_gui.theme import Theme
from antagon_gui.workers.ensemble import FOLLOWING, Ensemble
from antagon_gui.workers.survival_jobs import Curve, Sweep, against_option, against_time
from antagon_gui.workers.worker import Activity

_INKS = {"flat": "curve", "sphere": "accent", "demes": "accent"}
_LABELS = {
    "delta": "selective advantage δ",
    "sigma": "antagonism σ",
    "disc_radius": "disc radius (cell diameters)",
    "migration": "migration m",
}
_SWEPT = "Bars are 95% intervals. A triangle is an upper limit: no run has survived there."
_NO_MUTANT = "Infinite demes have no single mutant. Start from a disc, or choose P against disc radius."
_CURVE_COLUMNS = (
    *("geometry", "sigma", "delta", "start", "disc_radius", "initial_radius", "final_radius", "seed"),
    *("deme_size", "migration"),
)


class SurvivalPanel(PlotPanel):
    VIEWS: ClassVar = {
        "time": (
            "P against time",
            "The chance that one yellow mutant among blue cells (or the disc, if the run starts from one) still has "
            "descendants after t generations, from many background runs with the present σ and δ. The band is the 95% "
            "interval. Dashes are the published fit, or for demes the theory with no fit. Neither is exact.",
        ),
        "delta": ("P against advantage δ", f"The chance of lasting, at the present σ. {_SWEPT}"),
        "sigma": ("P against antagonism σ", f"The chance of lasting, at the present δ. {_SWEPT}"),
        "disc_radius": (
            "P against disc radius",
            f"The chance that a yellow disc lasts. The critical nucleus is the one that does half the time. {_SWEPT}",
        ),
        "migration": (
            "P against migration m",
            f"The chance of lasting among demes, whose cells move, at the present σ and δ. {_SWEPT}",
        ),
    }
    STEM = "survival"
    REDRAW_MS = 200

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(theme)
        self._session = session
        self._asked: tuple[Scenario, float, str] | None = None
        self._packed: dict[int, float] = {}
        """How far each packing seed is known to be cached."""
        self._wait = "Starting the background runs…"
        self.ensemble = Ensemble()
        self.own(self.ensemble.worker)
        self.ensemble.changed.connect(self.redraw)
        self.ensemble.worker.activity.connect(self._explain_wait)
        self.ensemble.worker.failed.connect(self._explain_failure)
        for signal in (session.scenario_changed, session.restarted, session.view_changed, session.playing_changed):
            signal.connect(lambda *_: self._ask())

    def choice_changed(self) -> None:
        self._ask()
        super().choice_changed()

    def watching_changed(self) -> None:
        self._ask()
        self.ensemble.set_wanted(self.watched)
        super().watching_changed()

    def figure(self) -> Figure:
        estimate, scenario = self.ensemble.estimate, self._session.scenario
        answer, so_far = estimate.answer, "" if estimate.final else " so far"
        if isinstance(answer, Sweep):
            return Figure([_sweep(answer, scenario)], _describe_sweep(answer, so_far))
        if answer:
            return Figure([_curves(answer)], _describe_curves(answer, so_far))
        x = Axis("generation t", 1, 100, log=True) if self.chosen == "time" else Axis(_LABELS[self.chosen], 0, 1)
        lacks_mutant = is_deterministic(scenario) and scenario.start != "disc"
        refusal = _NO_MUTANT if lacks_mutant and estimate.refusal else estimate.refusal
        return Figure([Chart(x, decades("survival P", [], 0.01, 1))], refusal or self._wait)

    def table(self) -> Table:
        answer = self.ensemble.estimate.answer
        if isinstance(answer, Sweep):
            rows = [
                point.row() | {"published_probability": published}
                for point, published in zip(answer.points, answer.published_points, strict=True)
            ]
            return Table(list(rows[0]), [list(row.values()) for row in rows])
        lines = (
            (*map(options.get, _CURVE_COLUMNS), measured.runs, *values, curve.published_limit)
            for curve in answer or ()
            for options, measured in [(curve.scenario.options(), curve.measured)]
            for values in zip(
                measured.generations, measured.probability, measured.ci_low, measured.ci_high, strict=True
            )
        )
        counts = ("runs", "generation", "probability", "ci_low", "ci_high", "published_limit")
        return Table((*_CURVE_COLUMNS, *counts), lines)

    def _ask(self) -> None:
        session, view = self._session, self._session.view
        if view is not None:
            seed = view.scenario.packing_seed
            self._packed[seed] = max(self._packed.get(seed, 0.0), view.packed_radius)
        if not self.watched:
            return
        scenario, packed = session.scenario, self._packed.get(session.scenario.packing_seed, 0.0)
        if self._asked != (scenario, packed, self.chosen):
            self._asked = scenario, packed, self.chosen
            timed = self.chosen == "time"
            self.ensemble.ask(against_time(scenario, packed) if timed else against_option(*self._asked))
            self.redraw()
        self.ensemble.yielding = session.playing
        self.ensemble.hold(view is None or (session.playing and view.frame.generation == 0))

    def _explain_wait(self, activity: Activity | None) -> None:
        if activity is not None and (self.ensemble.estimate.answer is None or activity.task != FOLLOWING):
            self._wait = f"{activity.task}…"
            self.redraw()

    def _explain_failure(self) -> None:
        self._wait = "The background runs have failed."
        self.redraw()


def _place(scenario: Scenario) -> str:
    if scenario.geometry == "sphere":
        return f"sphere, R {scenario.initial_radius:g} to {scenario.final_radius:g}"
    if scenario.geometry == "demes":
        return f"demes, N = {'∞' if is_deterministic(scenario) else format(scenario.deme_size, ',')}"
    return scenario.geometry


def _source(scenario: Scenario) -> str:
    """Demes' constants follow from N and m."""
    return "theory" if scenario.geometry == "demes" else "published fit"


def _clone(scenario: Scenario) -> str:
    return f"a disc of radius {scenario.disc_radius:g}" if scenario.start == "disc" else "one mutant"


def _curves(curves: Sequence[Curve]) -> Chart:
    x = Axis("generation t", 1, max(10, *(curve.scenario.generations for curve in curves)), log=True)
    lowest = [max(curve.measured.ci_low.min(), 1 / curve.measured.runs) for curve in curves]
    limits = [curve.published_limit for curve in curves if min(lowest) / 100 < curve.published_limit < 1]
    y = decades("survival P(t)", lowest + limits, 0.1, 1)
    marks: list[Mark] = []
    published = False
    for curve in curves:
        measured, ink = curve.measured, _INKS[curve.scenario.geometry]
        t, low, high = measured.generations[1:], measured.ci_low[1:], measured.ci_high[1:]
        marks.append(Area(np.r_[t, t[::-1]], np.r_[low, high[::-1]], ink))
        marks.append(Line(t, measured.probability[1:], ink, name=_place(curve.scenario)))
        if curve.published_decay is not None:
            marks.append(guide(t[t >= 5], curve.published_decay[1:][t >= 5], ink))
        if y.low <= curve.published_limit <= y.high:
            marks.append(guide([x.low, x.high], [curve.published_limit] * 2, ink))
        published |= curve.published_decay is not None or y.low <= curve.published_limit <= y.high
    return Chart(x, y, [*marks, guide([], [], name=_source(curves[0].scenario))] if published else marks)


def _describe_curves(curves: Sequence[Curve], so_far: str) -> str:
    own = curves[0].measured
    runs = ", ".join(f"{curve.measured.runs:,} {curve.scenario.geometry}" for curve in curves)
    return (
        f"P({own.generations[-1]:,}) = {own.probability[-1]:.2g} ({own.ci_low[-1]:.2g} to {own.ci_high[-1]:.2g}) for "
        f"{_clone(curves[0].scenario)}.\nRuns{so_far}: {runs}."
    )


def _sweep(sweep: Sweep, present: Scenario) -> Chart:
    scenario, (along, published) = sweep.points[0].scenario, sweep.published
    values, chance, low, high = np.transpose(
        [(getattr(each.scenario, sweep.across), each.probability, each.ci_low, each.ci_high) for each in sweep.points]
    )
    margin = 0.04 * (along[-1] - along[0]) or 0.05
    label = _LABELS[sweep.across]
    label = label.replace("cell diameters", "demes") if scenario.geometry == "demes" else label
    x = Axis(label, along[0] - margin, along[-1] + margin)
    seen, ink = (chance > 0) | (high == 0), _INKS[scenario.geometry]
    if sweep.across == "disc_radius" or is_deterministic(scenario):
        y = Axis("survival P", -0.06, 1.06)
    else:
        y = decades("survival P", np.where(seen, low, high / 2), 0.1, 1)
    bars = np.stack([low, high, np.full_like(low, np.nan)], axis=1)[seen].ravel()
    marks: list[Mark] = [
        Line(values[seen].repeat(3), bars, ink, 1.1),
        Dots(values[seen], chance[seen], ink, name=_place(scenario)),
        Dots(values[~seen], high[~seen], ink, shape="limit", name="" if seen.all() else "upper limit"),
    ]
    if (published > 0).any():
        marks.insert(0, guide(along, np.where(published > 0, published, np.nan), "text", name=_source(scenario)))
    if sweep.across == "disc_radius" and x.low < sweep.critical_radius < x.high:
        name = "theory's r*" if scenario.geometry == "demes" else "published r*"
        marks.insert(0, guide([sweep.critical_radius] * 2, [y.low, y.high], "text", name=name))
    if sweep.across in present.options():
        now = getattr(present, sweep.across)
        marks += [guide([now] * 2, [y.low, y.high], stroke="dotted"), Text(now, y.high, "now", side=(1, -1))]
    return Chart(x, y, marks)


def _describe_sweep(sweep: Sweep, so_far: str) -> str:
    scenario = sweep.points[0].scenario
    symbols = {"sigma": "σ", "delta": "δ"} | ({"migration": "m"} if scenario.geometry == "demes" else {})
    fixed = [f"{sign} = {signed(getattr(scenario, name))}" for name, sign in symbols.items() if name != sweep.across]
    clone = "a disc" if sweep.across == "disc_radius" else _clone(scenario)
    undecided = sum(point.undecided for point in sweep.points)
    counts = f"{min(point.runs for point in sweep.points):,} runs a point{so_far}"
    counts = "Without drift, one run decides each point" if is_deterministic(scenario) else counts
    counts += f", {undecided:,} undecided in all" if undecided else ""
    return f"Chance that {clone} lasts at {', '.join(fixed)}.\n{counts}."
