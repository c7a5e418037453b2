"""Asks a background ensemble about each side's scenario, and shows the answers in the chosen view."""

from dataclasses import replace
from functools import partial
from typing import ClassVar

from PyQt6.QtWidgets import QCheckBox

from antagon.model.scenario import Scenario
from antagon.progress import REPLICATING
from antagon.studies.live.questions import question_for
from antagon.studies.live.sweeps import Sweep
from antagon.studies.live.times import Timing, has_clones
from antagon_gui.panels.plots.pair import ChosenPair, PairChoice
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side
from antagon_gui.panels.plots.survival import curves, sweeps, times
from antagon_gui.panels.plots.survival.naming import COLUMNS
from antagon_gui.session.ensemble import Ensemble
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.worker import Activity
from antagon_gui.widgets.chart.drawing import chart_font
from antagon_gui.widgets.chart.marks import Axis, Chart, Figure, Table, decades
from antagon_gui.widgets.fields import in_plain_words
from antagon_gui.widgets.theme import Theme

_BARS = "Bars are 95% intervals. A triangle is an upper limit: no run has survived there."
_SWEPT = (
    "Dots count survivors. Where those are too few, a diamond is measured by splitting, which copies lucky clones and "
    f"shares out their weight. {_BARS} In a shaded band, survival is too rare to measure here."
)
_NO_MUTANT = "Infinite demes have no single mutant. Choose the Disc pattern, or P against disc radius."


class SurvivalPanel(PlotPanel):
    VIEWS: ClassVar = {
        "curve": (
            "P against time",
            "The chance that one mutant among resident cells (or the disc, if the run starts from one) still has "
            "descendants after t generations, from many background runs with the present σ and δ. The band is the 95% "
            "interval.",
        ),
        "delta": ("P against advantage δ", f"The chance of lasting, at the present σ. {_SWEPT}"),
        "sigma": ("P against antagonism σ", f"The chance of lasting, at the present δ. {_SWEPT}"),
        "disc_radius": (
            "P against disc radius",
            f"The chance that a disc of mutants lasts. The critical nucleus does so half the time. {_BARS}",
        ),
        "migration": (
            "P against migration m",
            f"The chance of lasting among demes, whose cells move, at the present σ and δ. {_SWEPT}",
        ),
        "times": (
            "Times",
            "How long the clone of one mutant (or of the disc) takes to die, to reach the critical size, and to fill "
            "the small periodic lattice that the caption names. Each curve is the share that have done so by "
            "generation t, of those that ever do. Formula adds the paper's estimates. The critical radius is that of "
            "the disc that survives half the time, and the speed is that of a straight front, each ± a standard error.",
        ),
    }
    STEM = "survival"
    REDRAW_MS = 200

    def __init__(self, sides: Sides, theme: Theme, pair: ChosenPair) -> None:
        super().__init__(sides, theme)
        self._pair, self.pair_choice = pair, PairChoice(pair, self.rows)
        pair.changed.connect(self.sides_changed)
        self.formula = QCheckBox("Formula")
        self.formula.setFont(chart_font())
        self.formula.setToolTip("Draw the paper's formula, and say where it is known not to hold")
        self.formula.toggled.connect(lambda _: self.redraw(at_once=True))
        self.header.insertWidget(1, self.formula)
        self.ensembles = {session: Ensemble() for session in sides.both}
        self._asked: dict[Session, tuple[Scenario, float, str, bool]] = {}
        self._packed: dict[int, float] = {}
        """How far each packing seed is known to be cached."""
        self._waits = dict.fromkeys(sides.both, "Starting the background runs…")
        for session, ensemble in self.ensembles.items():
            self.own(ensemble.worker)
            ensemble.changed.connect(self.redraw)
            ensemble.worker.activity.connect(partial(self._explain_wait, session))
            ensemble.worker.failed.connect(partial(self._explain_failure, session))
            for signal in (session.restarted, session.view_changed, session.playing_changed):
                signal.connect(lambda *_: self._ask())

    def choice_changed(self) -> None:
        self._ask()
        super().choice_changed()

    def sides_changed(self) -> None:
        self._ask()
        super().sides_changed()

    def watching_changed(self) -> None:
        self._ask()
        super().watching_changed()

    def figure_of(self, side: Side) -> Figure:
        figure, remark = self._figure_of_answer(side), self._pair.remark(side.session)
        return replace(figure, remarks="\n".join(filter(None, (remark, figure.remarks))))

    def table_of(self, session: Session) -> Table:
        return self._pair.labelled(self._table_of_answer(session), session.scenario)

    def _figure_of_answer(self, side: Side) -> Figure:
        estimate, with_formula = self.ensembles[side.session].estimate, self.formula.isChecked()
        answer, so_far = estimate.answer, "" if estimate.final else " so far"
        if isinstance(answer, Sweep):
            return sweeps.figure(
                answer, self._pair.alone(side.session.scenario), so_far, side, with_formula, self.length_unit
            )
        if isinstance(answer, Timing):
            return times.figure(answer, estimate.final, side, with_formula)
        if answer:
            return curves.figure(answer, so_far, side, with_formula)
        words = in_plain_words(estimate.refusal) if estimate.refusal else self._waits[side.session]
        if self.chosen == "times":
            return Figure([times.empty_chart()], words)
        if estimate.refusal and not has_clones(side.session.scenario):
            words = _NO_MUTANT
        swept = Axis(sweeps.axis_label(self.chosen, self.length_unit), 0, 1)
        x = Axis("generation t", 1, 100, log=True) if self.chosen == "curve" else swept
        return Figure([Chart(x, decades("survival P", [], 0.01, 1))], words)

    def _table_of_answer(self, session: Session) -> Table:
        estimate = self.ensembles[session].estimate
        if isinstance(estimate.answer, Sweep):
            return sweeps.table(estimate.answer)
        if isinstance(estimate.answer, Timing):
            return times.table(estimate.answer, estimate.final)
        return curves.table(estimate.answer) if estimate.answer else Table(COLUMNS, ())

    def _ask(self) -> None:
        for session, ensemble in self.ensembles.items():
            if (view := session.view) is not None:
                seed = view.scenario.packing_seed
                self._packed[seed] = max(self._packed.get(seed, 0.0), view.packed_radius)
            wanted = self.watched and session in self.sides.shown
            if wanted:
                self._ask_about(session, ensemble)
            ensemble.set_wanted(wanted)

    def _ask_about(self, session: Session, ensemble: Ensemble) -> None:
        scenario, view = self._pair.alone(session.scenario), session.view
        playing = self.sides.first.playing  # the second only follows
        asked = scenario, self._packed.get(scenario.packing_seed, 0.0), self.chosen, self.sides.comparing
        if self._asked.get(session) != asked:
            self._asked[session] = asked
            ensemble.ask(question_for(*asked[:3], own_only=self.sides.comparing))
            self.redraw()
        ensemble.yielding = playing
        ensemble.hold(view is None or (playing and view.frame.generation == 0))

    def _explain_wait(self, session: Session, activity: Activity | None) -> None:
        if activity is not None and (
            self.ensembles[session].estimate.answer is None or activity.task not in REPLICATING
        ):
            self._waits[session] = f"{activity.task}…"
            self.redraw()

    def _explain_failure(self, session: Session, message: str) -> None:
        self._waits[session] = "The background runs have failed."
        self.redraw()
