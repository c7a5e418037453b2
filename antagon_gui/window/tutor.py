"""Offers the guided experiments, and sets the window up for each step of one."""

from dataclasses import replace
from functools import partial
from string import Template

from PyQt6.QtCore import QObject

from antagon.geometry import geometry_of
from antagon.model.scenario import schedule_of
from antagon.model.strains import MUTANT
from antagon_gui.panels.experiments.file import Experiment, Step, bundled_experiments
from antagon_gui.panels.experiments.strip import Strip
from antagon_gui.session.paint import Paint
from antagon_gui.session.sides import Sides
from antagon_gui.session.view import RunView
from antagon_gui.widgets.actions import Act, action
from antagon_gui.window.comparison import Comparison
from antagon_gui.window.documents import Documents
from antagon_gui.window.preferences import Preferences

_OFFERS = {
    "launch": "New here? Each of these experiments takes under a minute. They are also in the Help menu.",
    "tumor": "Your first tumor has grown. Why did a few mutants spread, while most vanished? Find out:",
}


class Tutor(QObject):
    def __init__(self, sides: Sides, comparison: Comparison, documents: Documents, preferences: Preferences) -> None:
        super().__init__()
        self.strip = Strip()
        self._experiments, self.faults = bundled_experiments()
        self.actions = [action(self, one.title, "", "", partial(self.begin, one)) for one in self._experiments]
        self._sides, self._comparison, self._documents, self._preferences = sides, comparison, documents, preferences
        self._is_offering = False
        self._place: tuple[Experiment, int] | None = None
        self._prediction: str | None = None
        self._discs_due = False
        self._own_paints: tuple[Paint, ...] | None = None
        """The experiment's own discs, which may be discarded without asking."""
        self.strip.close_button.clicked.connect(self._end)
        documents.experiment_opened.connect(self.begin)
        sides.first.restarted.connect(self._end)
        sides.first.view_changed.connect(self._follow)

    def start_offering(self) -> None:
        """Once on the first launch, and once when the first tumor has grown."""
        self._is_offering = True
        self._offer("launch")

    def begin(self, experiment: Experiment, index: int = 0) -> None:
        show = partial(self._show_step, experiment, index)
        if (scenario := experiment.steps[index].scenario) is None:
            show()
        else:
            self._documents.confirm(show, scenario=scenario, ends_run=not self._is_untouched())

    def _is_untouched(self) -> bool:
        """Whether the runs are still those that the experiment set up."""
        views = [side.view for side in self._sides.shown if side.view]
        is_unsteered = all(list(view.changes) == schedule_of(view.scenario) for view in views)
        return bool(views) and is_unsteered and views[0].paints == self._own_paints

    def _offer(self, occasion: str) -> None:
        if self._is_offering and occasion not in self._preferences.offered:
            self._preferences.offered.append(occasion)
            self.strip.say(_OFFERS[occasion], {one.title: partial(self.begin, one) for one in self._experiments})

    def _show_step(self, experiment: Experiment, index: int) -> None:
        session, step = self._sides.first, experiment.steps[index]
        self._preferences.offered = list(_OFFERS)
        if step.scenario is not None:
            self._comparison.end()
            session.set_playing(False)
            session.load(step.scenario, fit_speed=True)
            self._discs_due = True
            if step.compare:
                self._comparison.start_with(dict(step.compare))
        session.set_look(replace(session.look, view=step.view, colouring="strain"))
        self._place, self._prediction = (experiment, index), None
        choices: dict[str, Act] = {choice: partial(self._predict, choice) for choice in step.choices}
        self.strip.say(f"{index + 1} of {len(experiment.steps)}. {step.text}", choices or self._onward())

    def _onward(self) -> dict[str, Act]:
        assert self._place is not None
        experiment, index = self._place
        if index + 1 < len(experiment.steps):
            return {"Next": partial(self.begin, experiment, index + 1)}
        following = (
            self._experiments[self._experiments.index(experiment) + 1 :] if experiment in self._experiments else ()
        )
        return {f"Next: {one.title}": partial(self.begin, one) for one in following[:1]}

    def _predict(self, choice: str) -> None:
        self._prediction = choice
        self.strip.say(f"You predicted: {choice}. Watch what happens.", {})
        self._sides.first.seek(0)
        self._sides.first.set_playing(True)

    def _follow(self, view: RunView) -> None:
        if self._place is None:
            if view.finished and view.frame.generation and geometry_of(view.scenario).grows:
                self._offer("tumor")
            return
        step = self._place[0].steps[self._place[1]]
        if self._discs_due:
            self._place_discs(step)
        if not self._sides.first.is_current(view):
            return
        if self._own_paints is None:
            self._own_paints = view.paints
        if self._prediction is None or not view.finished:
            return
        if self._is_untouched() and self._sides.comparing >= bool(step.compare):
            result = Template(step.result).safe_substitute(self._measures(view))
            self.strip.say(f"You predicted: {self._prediction}. {result}", self._onward())
        else:
            again: dict[str, Act] = {"Start this step again": partial(self.begin, *self._place)}
            self.strip.say("You have changed the run, so this is an experiment of your own.", again | self._onward())

    def _place_discs(self, step: Step) -> None:
        session, self._discs_due = self._sides.first, False
        width, height = session.scenario.size
        for x, y, radius in step.discs:
            session.place_disc(round(y * (height - 1)) * width + round(x * (width - 1)), radius, MUTANT)

    def _measures(self, view: RunView) -> dict[str, str]:
        measures = {}
        for prefix, side in zip(("", "second_"), self._sides.shown, strict=False):
            if side.view is not None:
                series, is_whole = side.view.series, side.view.frame.generation in side.view.series.generation[-1:]
                measures[f"{prefix}mutants"] = f"{side.view.yellow_fraction:.0%}"
                measures[f"{prefix}borders"] = f"{series.interface_density[-1]:.1%}" if is_whole else "…"
        for name, is_gone in (("discs_gone", True), ("discs_left", False)):
            radii = sorted(fate.disc.radius for fate in view.discs if (fate.radius == 0) == is_gone)
            measures[name] = ", ".join(f"{radius:g}" for radius in radii) or "none"
        return measures

    def _end(self) -> None:
        """Another run has replaced the experiment's, or the user has closed it."""
        if self._place is not None:
            self.strip.hide()
        self._place = self._prediction = self._own_paints = None
