"""Asks the background ensemble about the present scenario, and shows its answer in the chosen view."""

from typing import ClassVar

from antagon.model.scenario import Scenario
from antagon.progress import REPLICATING
from antagon.studies.live.questions import question_for
from antagon.studies.live.sweeps import Sweep
from antagon.studies.live.times import Timing, has_clones
from antagon_gui.panels.plots.plot_panel import PlotPanel
from antagon_gui.panels.plots.survival import curves, sweeps, times
from antagon_gui.session.ensemble import Ensemble
from antagon_gui.session.session import Session
from antagon_gui.session.worker import Activity
from antagon_gui.widgets.chart.marks import Axis, Chart, Figure, Table, decades
from antagon_gui.widgets.fields import in_plain_words
from antagon_gui.widgets.theme import Theme

_BARS = "Bars are 95% intervals. A triangle is an upper limit: no run has survived there."
_SWEPT = (
    "Dots count survivors. Where those are too few, a diamond is measured by splitting, which copies lucky clones and "
    f"shares out their weight. {_BARS} In a grey band, survival is too rare to measure here."
)
_NO_MUTANT = "Infinite demes have no single mutant. Choose the Disc pattern, or P against disc radius."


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
            f"The chance that a yellow disc lasts. The critical nucleus is the one that does half the time. {_BARS}",
        ),
        "migration": (
            "P against migration m",
            f"The chance of lasting among demes, whose cells move, at the present σ and δ. {_SWEPT}",
        ),
        "times": (
            "Times",
            "How long the clone of one mutant (or of the disc) takes to die, to reach the critical size, and to fill "
            "the small periodic lattice that the caption names. Each curve is the share that have done so by "
            "generation t, of those that ever do. Dashes are the paper's estimates. The critical radius is that of the "
            "disc that survives half the time, and the speed is that of a straight front, each ± a standard error.",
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
            return sweeps.figure(answer, scenario, so_far)
        if isinstance(answer, Timing):
            return times.figure(answer, estimate.final)
        if answer:
            return curves.figure(answer, so_far)
        words = in_plain_words(estimate.refusal) if estimate.refusal else self._wait
        if self.chosen == "times":
            return Figure([times.empty_chart()], words)
        if estimate.refusal and not has_clones(scenario):
            words = _NO_MUTANT
        swept = Axis(sweeps.axis_label(scenario, self.chosen), 0, 1)
        x = Axis("generation t", 1, 100, log=True) if self.chosen == "time" else swept
        return Figure([Chart(x, decades("survival P", [], 0.01, 1))], words)

    def table(self) -> Table:
        estimate = self.ensemble.estimate
        if isinstance(estimate.answer, Sweep):
            return sweeps.table(estimate.answer)
        if isinstance(estimate.answer, Timing):
            return times.table(estimate.answer, estimate.final)
        return curves.table(estimate.answer or ())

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
            self.ensemble.ask(question_for(*self._asked))
            self.redraw()
        self.ensemble.yielding = session.playing
        self.ensemble.hold(view is None or (session.playing and view.frame.generation == 0))

    def _explain_wait(self, activity: Activity | None) -> None:
        if activity is not None and (self.ensemble.estimate.answer is None or activity.task not in REPLICATING):
            self._wait = f"{activity.task}…"
            self.redraw()

    def _explain_failure(self) -> None:
        self._wait = "The background runs have failed."
        self.redraw()
