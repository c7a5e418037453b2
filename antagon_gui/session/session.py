"""The state of one simulation on screen, apart from the widgets that show it. All of it is for the GUI thread."""

import itertools
import math
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QObject, Qt, pyqtSignal, pyqtSlot

from antagon.geometry import geometry_of
from antagon.locations import user_path
from antagon.model.community import LABELS
from antagon.model.frame import Frame
from antagon.model.rule import is_rule_option
from antagon.model.scenario import Scenario, length_of
from antagon.model.schedule import scheduled_changes
from antagon_gui.scene.look import DEFAULT_LOOK, Look
from antagon_gui.session.communities import beginning, labels_of, with_constant_rule
from antagon_gui.session.pace import extends, prolonged, suited_speed, usual_speed
from antagon_gui.session.paint import Paint
from antagon_gui.session.requests import Dab, Extend, Follow, Redo, Relabel, Request, Save, Seek, Steer, Step, Undo
from antagon_gui.session.runner import Runner
from antagon_gui.session.view import RunView
from antagon_gui.session.worker import Worker

_GESTURE_SECONDS = 0.7
"""Changes of the rule that follow each other this closely are one drag of a slider."""
_gestures = itertools.count(1)
"""Shared, so that the edits of two sessions can be undone in order."""


class Session(QObject):
    """The scenario that the user has asked for, and the run that follows it. Every method returns at once."""

    scenario_changed = pyqtSignal(arguments=[])
    restarted = pyqtSignal(arguments=[])
    """A new run has replaced the old one. Its first view is still to come."""
    view_changed = pyqtSignal(object, arguments=["view"])
    look_changed = pyqtSignal(object, arguments=["look"])
    playing_changed = pyqtSignal(bool, arguments=["playing"])
    speed_changed = pyqtSignal(float, arguments=["speed"])
    activity = pyqtSignal(object, arguments=["activity"])
    failed = pyqtSignal(str, arguments=["message"])
    """The run has stopped if `runner` is None. Otherwise only one request was refused."""
    told = pyqtSignal(str, arguments=["message"])
    edited = pyqtSignal(arguments=[])
    """The rule was steered, or an edit undone or redone."""
    _replied = pyqtSignal(object, object, arguments=["request", "problem"])

    def __init__(self, scenario: Scenario, *, preset: str | None = None, threads: int | None = None) -> None:
        """Nothing runs until `restart`."""
        super().__init__()
        self.scenario = with_constant_rule(scenario, scenario.rule)
        """What the controls say: the rule in force at the generation shown, and no schedule."""
        self._loaded = scenario
        self.preset = preset
        """The name of the preset that `initial` still equals."""
        self.threads = threads
        self.view: RunView | None = None
        self.look = DEFAULT_LOOK
        self.playing = False
        self.runner: Runner | None = None
        self.path: Path | None = None
        """The file that the run was opened from."""
        self._gate: Callable[[RunView], None] | None = None
        self._speeds = {scenario.geometry: suited_speed(scenario)}
        self._sought: int | None = None
        self._parents_asked: Frame | None = None
        self._dab: Dab | None = None
        self._steering = 0, -math.inf
        """The gesture that last changed the rule, and when."""
        self._saves = self._painted_at_request = 0
        self._worker = Worker("The simulation")
        self._worker.result.connect(self._receive)
        self._worker.activity.connect(self.activity)
        self._worker.failed.connect(self._end_run)
        self._replied.connect(self._take_reply, Qt.ConnectionType.QueuedConnection)

    @property
    def initial(self) -> Scenario:
        """What a new run follows: the rule in force, or if there is a schedule, that and its first rule."""
        if not self._loaded.change:
            return self.scenario
        first = beginning(self.view.scenario, self.view.changes) if self.view else self._loaded
        return first.replace(seed=self.scenario.seed, **labels_of(self.scenario), **length_of(self.scenario))

    @property
    def speed(self) -> float:
        """Each geometry keeps its own."""
        return self._speeds.get(self.scenario.geometry, usual_speed(geometry_of(self.scenario)))

    @property
    def generation(self) -> int:
        """The generation that is shown, or is being sought."""
        return self._sought if self._sought is not None else self.view.frame.generation if self.view else 0

    @property
    def furthest(self) -> int:
        return self.view.furthest if self.view else 0

    @property
    def ended(self) -> bool:
        """Whether the run can go no further: it is finished, or has failed."""
        return self.runner is None or (self.view is not None and self.generation >= self.scenario.generations)

    @property
    def undoable(self) -> int:
        """The number of the gesture that `undo` would take back, or 0."""
        return self.view.undoable if self.runner and self.view else 0

    @property
    def redoable(self) -> int:
        return self.view.redoable if self.runner and self.view else 0

    @property
    def unsaved(self) -> bool:
        """Whether there is painted or steered work that is not in a file."""
        view = self.view
        return (
            self.runner is not None and view is not None and (view.unsaved or view.requests < self._painted_at_request)
        )

    def load(self, scenario: Scenario, preset: str | None = None, *, fit_speed: bool = False) -> None:
        if fit_speed or preset is not None:
            self._speeds[scenario.geometry] = suited_speed(scenario)
        self._begin(scenario, preset)

    def open_run(self, path: Path) -> None:
        """Show a stored run where it ended. `scenario` changes with its first view."""
        self.set_playing(False)
        self._start(user_path(path))

    def save_run(self, path: Path, done: Callable[[Path], object] | None = None) -> None:
        """Write all that has been grown. Nothing cancels it. It ends with `done(path)` or with `failed`."""
        if self.runner is None or self.view is None:
            self.failed.emit("There is no run to save yet. Start one, and save it once its cells are shown.")
        else:
            self._saves += 1
            self._request(Save(user_path(path), done))

    def edit(self, **changes: Any) -> None:
        """The rule steers the run, names and colours relabel it, a later end extends it, and all else restarts it.

        An `InputError` changes nothing.
        """
        scenario = self.outcome_of(changes)
        if self._steers(changes):
            if scenario != self.scenario:
                (gesture, then), now = self._steering, time.monotonic()
                self._steering = gesture if now - then < _GESTURE_SECONDS else next(_gestures), now
                self._request(Steer(self._steering[0], scenario.rule))
                self._set_scenario(scenario, None)
                self.edited.emit()
        elif self.restarts_for(changes):
            self.load(scenario)
        elif scenario != self.initial:
            self._request(Relabel(scenario) if changes.keys() <= {*LABELS} else Extend(scenario))
            self._set_scenario(with_constant_rule(scenario, self.scenario.rule), None)

    def outcome_of(self, changes: Mapping[str, Any]) -> Scenario:
        """Of an `edit`. Raises the `InputError` that it would."""
        if not self._steers(changes):
            return self.initial.replace(**changes)
        steered = self.scenario.replace(**changes)
        scheduled_changes(self._loaded.change, steered.rule, self.generation)
        return steered

    def restarts_for(self, changes: Mapping[str, Any]) -> bool:
        if self._steers(changes) or (scenario := self.outcome_of(changes)) == self.initial:
            return False
        is_extension = self.view is not None and extends(scenario, self.initial)
        return self.runner is None or not (changes.keys() <= {*LABELS} or is_extension)

    def restart(self, seed: int | None = None) -> None:
        """Begin `initial` at generation 0. `seed` is for this one run."""
        self._begin(self.initial, self.preset, seed)

    def reset(self) -> None:
        self.set_playing(False)
        if self.view is not None and self.scenario.seed is None:
            self.told.emit(f"This run has a new seed. For the last one, type the seed {self.view.scenario.seed}")
        self.restart()

    def set_playing(self, playing: bool) -> None:
        """A run that has ended plays again from its start, unless it was opened or edited by hand: that one goes on."""
        if playing and self.runner is None:
            self.restart()
        elif playing and self.ended:
            is_edited = self.unsaved or self.path or (self.view and self.view.strokes)
            if is_edited and (longer := prolonged(self.scenario)):
                self.told.emit(f"The run had ended. It goes on to generation {longer.generations:,}")
                self.edit(**length_of(longer))
            else:
                self.told.emit("Playing the same run again. Reset starts a new one")
                self.seek(0)
        if self.runner is not None:
            self.runner.play(playing)
        if playing != self.playing:
            self.playing = playing
            self.playing_changed.emit(playing)

    def step(self) -> None:
        self.set_playing(False)
        self._request(Step())

    def seek(self, generation: int) -> None:
        """Go back or ahead. What lies ahead is kept until the rule or the cells are changed."""
        if self.runner is not None:
            self._end_gestures()
            self._sought = min(max(generation, 0), self.scenario.generations)
            self._request(Seek(self._sought))

    def paint(self, cell: int, radius: float, strain: int, continues: bool = False, *, lifted: bool = False) -> None:
        """Paint round a cell of the frame shown. If it `continues` a stroke, also the way there, unless `lifted`."""
        if continues and (last := self._dab) is not None and last.strain == strain:
            self._press(Dab(last.gesture, last.generation, cell, None if lifted else last.cell, radius, strain))
        else:
            self._press(Dab(next(_gestures), self.generation, cell, None, radius, strain))

    def place_disc(self, cell: int, radius: float, strain: int) -> None:
        """Paint whose outline stays, and whose fate is followed."""
        self._press(Dab(next(_gestures), self.generation, cell, None, radius, strain, is_disc=True))

    def undo(self) -> None:
        """Take back the latest stroke or change of the rule, with all that it dropped, and pause where it was made."""
        self._change_version(Undo())

    def redo(self) -> None:
        self._change_version(Redo())

    def ask_for_parents(self) -> None:
        """Have the view's `previous` filled in, unless the run is playing or that would take long."""
        if (
            self.runner is not None
            and self.view is not None
            and not self.playing
            and self._parents_asked is not self.view.frame
        ):
            self._parents_asked = self.view.frame
            self.runner.show_parents(self.generation)

    def set_look(self, look: Look) -> None:
        if look != self.look:
            self.look = look
            if self.runner is not None:
                self.runner.set_look(look)
            self.look_changed.emit(look)

    def set_speed(self, generations_per_second: float) -> None:
        self._speeds[self.scenario.geometry] = generations_per_second
        if self.runner is not None:
            self.runner.set_speed(generations_per_second)
        self.speed_changed.emit(generations_per_second)

    def set_gate(self, gate: Callable[[RunView], None] | None) -> None:
        """Hand each view to `gate` instead of showing it. The run then waits for `release`."""
        self._gate = gate
        self.release(None)

    def release(self, view: RunView | None) -> None:
        """Show a view that the gate has held, or drop it, and let the run go on."""
        runner = self.runner
        if view is not None:
            self._show(view)
        if runner is not None:
            runner.go_on(in_step=self._gate is not None)

    def follow(self, generation: int, paints: tuple[Paint, ...]) -> None:
        """Go to a generation of another session's run, with its paint."""
        self._request(Follow(generation, paints))

    def is_current(self, view: RunView) -> bool:
        """Whether a view reflects all that has been asked of the run."""
        return self.runner is not None and view.requests == self.runner.requests_made

    def stop(self) -> None:
        """Cancel all work but saving, without waiting for it."""
        self.runner = self.view = self._parents_asked = None
        self._worker.cancel()

    def join(self, timeout: float) -> bool:
        """After `stop`, wait for the thread and say whether it has ended. One that is compiling may not have."""
        return self._worker.join(None if self._saves else timeout)

    def _steers(self, changes: Mapping[str, Any]) -> bool:
        if self.runner is None or not all(map(is_rule_option, changes)):
            return False
        return len(self.scenario.replace(**changes).strains) == len(self.scenario.strains)

    def _begin(self, scenario: Scenario, preset: str | None, seed: int | None = None) -> None:
        self._loaded, self.view = scenario, None
        self._set_scenario(with_constant_rule(scenario, scenario.rule), preset)
        self._start(scenario if seed is None else scenario.replace(seed=seed))

    def _press(self, dab: Dab) -> None:
        if self.runner is not None and self.view is not None:
            self._end_gestures()
            self._request(dab)
            self._dab, self._sought, self._painted_at_request = dab, dab.generation, self.runner.requests_made

    def _change_version(self, request: Undo | Redo) -> None:
        self.set_playing(False)
        self._end_gestures()
        self._request(request)
        self.edited.emit()

    def _end_gestures(self) -> None:
        self._dab, self._steering = None, (0, -math.inf)

    def _start(self, source: Scenario | Path) -> None:
        self.view = self._sought = self._dab = self._parents_asked = None
        self.path = source if isinstance(source, Path) else None
        self._painted_at_request = 0
        self.runner = Runner(self._worker, source, self.threads, self.speed, self.look, self._replied.emit)
        self.release(None)
        self.restarted.emit()
        self.runner.play(self.playing)

    def _request(self, request: Request) -> None:
        if self.runner is not None:
            self.runner.request(request)

    def _set_scenario(self, scenario: Scenario, preset: str | None) -> None:
        self.scenario, self.preset = scenario, preset
        self.scenario_changed.emit()
        self.set_speed(self.speed)

    def _receive(self, view: RunView) -> None:
        (self._gate or self._show)(view)

    def _show(self, view: RunView) -> None:
        opened, self.view = self.view is None and self.path is not None, view
        if opened or self.is_current(view):
            self._sought = None
            if opened:
                self._loaded = view.scenario
                self._set_scenario(with_constant_rule(view.scenario, view.rule), None)
            elif self.scenario.rule != view.rule or length_of(self.scenario) != length_of(view.scenario):
                self._set_scenario(
                    with_constant_rule(self.scenario.replace(**length_of(view.scenario)), view.rule), self.preset
                )
            if view.finished:
                self.set_playing(False)
        self.view_changed.emit(view)

    @pyqtSlot(object, object)
    def _take_reply(self, request: Request, problem: str | None) -> None:
        self._saves -= isinstance(request, Save)
        if problem is not None:
            self.failed.emit(problem)
        elif isinstance(request, Save) and request.done is not None:
            request.done(request.path)

    def _end_run(self, message: str) -> None:
        self.runner = self._sought = None
        self.set_playing(False)
        self.failed.emit(message)
