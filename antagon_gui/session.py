"""The state of one simulation on screen, apart from the widgets that show it. All of it is for the GUI thread."""

import time
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.model.scenario import Scenario
from antagon_gui.workers.ensemble import Ensemble, survival_question
from antagon_gui.workers.growth import UNLIMITED, Growth, View
from antagon_gui.workers.spectra import Spectra
from antagon_gui.workers.worker import Worker

SPEEDS = (1, 2, 3, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 3000, UNLIMITED)
"""The notches of the speed control, in generations a second."""

_USUAL_SPEEDS = {"flat": 60, "sphere": 5}
_USUAL_SECONDS = 35
_STEERABLE = {"sigma", "delta"}


class Session(QObject):
    """The scenario that the user has asked for, the run that follows it, and the analyses that follow the run."""

    scenario_changed = pyqtSignal(arguments=[])
    restarted = pyqtSignal(arguments=[])
    """A new run has replaced the old one. Its first view is still to come."""
    view_changed = pyqtSignal(object, arguments=["view"])
    playing_changed = pyqtSignal(bool, arguments=["playing"])
    speed_changed = pyqtSignal(float, arguments=["speed"])
    activity = pyqtSignal(object, arguments=["activity"])
    failed = pyqtSignal(str, arguments=["message"])

    def __init__(self, scenario: Scenario, *, preset: str | None = None, threads: int | None = None) -> None:
        """Nothing runs until `restart`."""
        super().__init__()
        self.scenario = scenario
        """What the controls say. σ and δ may have changed since the run began."""
        self.preset = preset
        """The name of the preset that `scenario` still equals."""
        self.view: View | None = None
        self.playing = False
        self.growth: Growth | None = None
        self.spectra = Spectra()
        self.ensemble = Ensemble()
        self._threads = threads
        self._speeds: dict[str, float] = dict(_USUAL_SPEEDS)
        self._suit_speed(scenario)
        self._packed_radius = 0.0
        self._worker = Worker("The simulation")
        self._worker.result.connect(self._receive)
        self._worker.activity.connect(self.activity)
        self._worker.failed.connect(self._end_run)
        self._workers = (self._worker, self.spectra.worker, self.ensemble.worker)
        for worker in self._workers:
            worker.failed.connect(self.failed)

    @property
    def speed(self) -> float:
        """Each geometry keeps its own, since a tumor lives tens of generations and a monolayer thousands."""
        return self._speeds[self.scenario.geometry]

    @property
    def ended(self) -> bool:
        """Whether the run can go no further: it is finished, or has failed."""
        return self.growth is None or (self.view is not None and self.view.finished)

    def load(self, scenario: Scenario, preset: str | None = None) -> None:
        if preset is not None:
            self._suit_speed(scenario)
        self._set_scenario(scenario, preset)
        self.restart()

    def edit(self, **changes: Any) -> None:
        """σ and δ steer the run, and any other option starts it again. An `InputError` changes nothing."""
        scenario = self.scenario.replace(**changes)
        if scenario == self.scenario:
            return
        if changes.keys() <= _STEERABLE and self.growth is not None:
            self._set_scenario(scenario, None)
            self.growth.set_rule(scenario.rule)
            self._ask_survival()
        else:
            self.load(scenario)

    def restart(self, seed: int | None = None) -> None:
        """Begin at generation 0 with the present σ and δ. `seed` is for this one run."""
        self.view = None
        self.spectra.clear()
        scenario = self.scenario if seed is None else self.scenario.replace(seed=seed)
        self.growth = Growth(self._worker, scenario, self._threads, self.speed)
        self._ask_survival()
        self.restarted.emit()
        self.growth.play(self.playing)

    def reset(self) -> None:
        self.set_playing(False)
        self.restart()

    def set_playing(self, playing: bool) -> None:
        """Playing a run that has ended starts it again."""
        if playing and self.ended:
            self.restart()
        if self.growth is not None:
            self.growth.play(playing)
        self.ensemble.yielding = playing
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit(playing)
            self._ask_survival()

    def step(self) -> None:
        self.set_playing(False)
        if self.growth is not None:
            self.growth.step()

    def set_speed(self, generations_per_second: float) -> None:
        self._speeds[self.scenario.geometry] = generations_per_second
        if self.growth is not None:
            self.growth.set_speed(generations_per_second)
        self.speed_changed.emit(generations_per_second)

    def stop(self) -> None:
        """Cancel all work, without waiting for it."""
        self.growth = None
        self._worker.cancel()
        self.spectra.clear()
        self.ensemble.ask(None)

    def join(self, timeout: float) -> bool:
        """After `stop`, wait for the threads and say whether all have ended. One that is compiling may not have."""
        deadline = time.monotonic() + timeout
        return all(worker.join(max(deadline - time.monotonic(), 0)) for worker in self._workers)

    def _suit_speed(self, scenario: Scenario) -> None:
        """The usual speed, or up to five times that if the run would otherwise take too long to watch."""
        usual = _USUAL_SPEEDS[scenario.geometry]
        needed = min(max(usual, scenario.generations / _USUAL_SECONDS), 5 * usual)
        self._speeds[scenario.geometry] = next(notch for notch in SPEEDS if notch >= needed)

    def _set_scenario(self, scenario: Scenario, preset: str | None) -> None:
        self.scenario, self.preset = scenario, preset
        self.scenario_changed.emit()
        self.speed_changed.emit(self.speed)

    def _receive(self, view: View) -> None:
        self.view = view
        self.spectra.offer(view.frame)
        self._packed_radius = view.packed_radius
        self._ask_survival()
        if view.finished:
            self.set_playing(False)
        self.view_changed.emit(view)

    def _end_run(self) -> None:
        self.growth = None
        self.set_playing(False)

    def _ask_survival(self) -> None:
        self.ensemble.ask(survival_question(self.scenario, self._packed_radius))
        self.ensemble.hold(self.view is None or (self.playing and self.view.frame.generation == 0))
