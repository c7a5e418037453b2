"""A second run beside the first, seen through the same camera at the same generation."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from antagon.errors import InputError
from antagon.geometry import geometry_of
from antagon.model.community import LABELS
from antagon.model.rule import is_rule_option
from antagon.model.scenario import Scenario, length_of
from antagon_gui.panels.painting.outlines import DiscOutlines
from antagon_gui.panels.scenario.form import ScenarioForm
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.session.communities import beginning, labels_of, without_interactions
from antagon_gui.session.memory import ConfirmSize, memory_needed
from antagon_gui.session.pace import extends
from antagon_gui.session.sides import Sides
from antagon_gui.session.view import RunView
from antagon_gui.widgets.actions import Act, action
from antagon_gui.widgets.fact_line import FactLine
from antagon_gui.widgets.theme import Theme

_PAPERS_SIGMA = 0.675


def contrast(scenario: Scenario) -> Scenario:
    """The same without antagonism, or with it if there is none. Beside an extreme δ, as much as is allowed.

    More than two strains lose their interactions.
    """
    if len(scenario.strains) > 2:
        with suppress(InputError):
            return without_interactions(scenario)
        return scenario
    for sigma in (0.0,) if scenario.sigma else (_PAPERS_SIGMA, 0.2, -0.2):
        with suppress(InputError):
            return scenario.replace(sigma=sigma)
    return scenario


class Comparison(QObject):
    """The first session leads. Each of its views is held until the second has that generation, and both are shown."""

    def __init__(
        self,
        sides: Sides,
        viewport: Viewport,
        theme: Theme,
        confirm_size: ConfirmSize,
        confirm_loss: Callable[[Act, Act], None],
    ) -> None:
        super().__init__()
        self._confirm_size, self._confirm_loss = confirm_size, confirm_loss
        self._sides, self._first_viewport, self._theme = sides, viewport, theme
        self._first, self.second = sides.both
        self.viewport: Viewport | None = None
        """Like `form`, it is made on first use."""
        self.form: ScenarioForm | None = None
        self.widget, self.controls = QWidget(), QWidget()
        for holder in (self.widget, self.controls):
            QVBoxLayout(holder).setContentsMargins(0, 0, 0, 0)
        self.widget.hide()
        self.captions = (FactLine(), FactLine())
        self._held: RunView | None = None
        self._copied: Scenario | None = None  # what the second was given, before the user's changes to it
        self._copy_is_due = False
        self._wanted: dict[str, Any] = {}

        tip = "Run a second scenario beside this one, at first with or without antagonism"
        self.action = action(self, "Compare", "Ctrl+K", tip, checkable=True)
        self.action.toggled.connect(self._ask_to_switch)
        self.set_theme(theme)

        self._first.restarted.connect(self._first_restarted)
        self._first.look_changed.connect(self.second.set_look)
        for signal in (self.second.restarted, self.second.edited):
            signal.connect(self._sync_second)
        self.second.playing_changed.connect(self._hand_over_playing)
        self.second.failed.connect(self._second_failed)
        self.second.set_gate(self._receive_second)
        sides.changed.connect(self._write_captions)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.action.setIcon(theme.icon("compare"))
        if self.viewport is not None:
            self.viewport.set_theme(theme)

    def canvases(self) -> list[CellCanvas]:
        """One for each side that is shown."""
        viewports = [self._first_viewport, self.viewport][: len(self._sides.shown)]
        return [viewport.canvas for viewport in viewports if viewport is not None]

    def stop(self) -> None:
        self._sides.comparing = False
        self.second.stop()

    def join(self, timeout: float) -> bool:
        return self.second.join(timeout)

    def end(self) -> None:
        """Without asking."""
        self.second.stop()
        self.action.setChecked(False)

    def start_with(self, changes: dict[str, Any]) -> None:
        """Compare with a copy of the first run that has these changes, in place of more or less antagonism."""
        self.end()
        self._wanted = changes
        self.action.setChecked(True)

    def _confirm_second(self, act: Act, declined: Act, scenario: Scenario, *, ends_run: bool = True) -> None:
        self._confirm_size(
            memory_needed(scenario), partial(self._confirm_loss, act, declined) if ends_run else act, declined
        )

    def _ask_to_switch(self, active: bool) -> None:
        if active == self._sides.comparing:
            return
        act, declined = partial(self._switch, active), partial(self.action.setChecked, not active)
        if active:
            self._confirm_size(memory_needed(self._first.scenario), act, declined)
        else:
            self._confirm_loss(act, declined)

    def _switch(self, active: bool) -> None:
        if active and self.viewport is None:
            self._build()
        held, self._held, self._copied = self._held, None, None
        self._sides.comparing = self._copy_is_due = active
        for widget in (self.widget, *self.captions):
            widget.setVisible(active)
        self._first.set_gate(self._receive_first if active else None)
        if active:
            self.second.set_look(self._first.look)
            self._sync_second()
        else:
            self._wanted = {}
            self.second.stop()
            if self.viewport is not None:
                self.viewport.canvas.clear()
            self._first.release(held)
        self._sides.changed.emit()

    def _build(self) -> None:
        self.viewport, self.form = Viewport(self.second), ScenarioForm(self.second, self._confirm_second)
        self.form.entered.connect(self._first_viewport.canvas.native.setFocus)
        DiscOutlines(self.second, self.viewport.canvas)
        self.viewport.set_theme(self._theme)
        for holder, content in ((self.widget, self.viewport), (self.controls, self.form)):
            if (layout := holder.layout()) is not None:
                layout.addWidget(content)
        for viewport, caption in zip((self._first_viewport, self.viewport), self.captions, strict=True):
            if isinstance(layout := viewport.layout(), QVBoxLayout):
                layout.insertWidget(0, caption)
        self._first_viewport.canvas.events.camera_changed.connect(self._lend_camera)
        self.viewport.canvas.events.camera_changed.connect(self._borrow_camera)

    def _hand_over_playing(self, playing: bool) -> None:
        """Choosing a preset plays it, but the second run moves only when the first does."""
        if playing:
            self.second.set_playing(False)
            self._first.seek(0)
            self._first.set_playing(True)

    def _first_restarted(self) -> None:
        self._held, self._copy_is_due = None, True

    def _receive_first(self, view: RunView) -> None:
        self._held = view
        self._sync_second()

    def _sync_second(self) -> None:
        """Send the second run to the generation that the first shows, or waits to."""
        view, second = self._held or self._first.view, self.second
        if not self._sides.comparing or view is None:
            return
        if self._copy_is_due:
            self._copy_is_due = False
            second.load(self._copy_of(view))  # comes back here
            return
        if second.runner is None:
            self._show_held()
            return
        self._lend_labels(view.scenario)
        if _same_space(second.scenario, view.scenario) and second.scenario.generations < view.frame.generation:
            with suppress(InputError):
                longer = second.scenario.replace(generations=view.scenario.generations)
                restarts = second.view is None or not extends(longer, second.scenario)
                second.edit(**length_of(longer))
                if restarts:
                    return
        if second.scenario.generations < view.frame.generation:  # a tumor's life is shorter than a monolayer's
            self._held = None
            self._first.set_playing(False)
            self._first.seek(second.scenario.generations)
            if self._first.runner is not None and view.take is not None:
                self._first.runner.recorded(view.take)  # or a recording would wait for the dropped view
            self._first.release(None)
        else:
            fits, count = _same_cells(view.scenario, second.scenario), len(second.scenario.strains)
            left_out = any(not fits or paint.strain >= count for paint in view.paints)
            second.follow(view.frame.generation, () if left_out else view.paints)
            if left_out != self._sides.paint_left_out:
                self._sides.paint_left_out = left_out
                self._sides.changed.emit()

    def _lend_labels(self, first: Scenario) -> None:
        """A strain that is renamed or recoloured stays the same strain on both sides."""
        if self._copied is not None and (labels := labels_of(first)) != labels_of(self._copied):
            with suppress(InputError):  # the second has other strains by now
                self._copied = self._copied.replace(**labels)
                self.second.edit(**labels)

    def _copy_of(self, view: RunView) -> Scenario:
        """The user's own changes to the second scenario outlive a restart of the first, where they still fit."""
        given, present = self._copied.options() if self._copied else {}, self.second.initial.options()
        own: dict[str, Any] = {name: value for name, value in present.items() if given and given.get(name) != value}
        start = beginning(view.scenario, view.changes)
        if self._copied and len(self._copied.strains) != len(start.strains):
            of_old_strains = (*LABELS, "fractions", "change")
            own = {name: value for name, value in own.items() if not (is_rule_option(name) or name in of_old_strains)}
        self._copied, wanted, self._wanted = contrast(start), self._wanted, {}
        with suppress(InputError):
            if wanted:
                self._copied = start.replace(**wanted)
            return self._copied.replace(**own)
        return self._copied

    def _receive_second(self, view: RunView) -> None:
        first = self._held or self._first.view
        if first is None or view.frame.generation != first.frame.generation:
            self.second.release(None)
            return
        fresh = self.second.view is None
        camera = self._first_viewport.canvas.camera
        self.second.release(view)
        if fresh:  # the new cells were fitted into view, which must not move the first camera
            self._first_viewport.canvas.camera = camera
        self._show_held()
        if fresh:
            self._lend_camera()

    def _show_held(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            self._first.release(held)

    def _second_failed(self, message: str) -> None:
        self._first.failed.emit(f"In the second scenario: {message}")
        if self.second.runner is None:
            self._show_held()

    def _lend_camera(self, _: object = None) -> None:
        if self.viewport is not None and self._cameras_are_linked():
            self.viewport.canvas.glide(self._first_viewport.canvas.camera)

    def _borrow_camera(self, _: object = None) -> None:
        if self.viewport is not None and self._cameras_are_linked():
            self._first_viewport.canvas.glide(self.viewport.canvas.camera)

    def _cameras_are_linked(self) -> bool:
        first, second = self._first.view, self.second.view
        return bool(self._sides.comparing and first and second and _same_space(first.scenario, second.scenario))

    def _write_captions(self) -> None:
        for session, caption in zip(self._sides.both, self.captions, strict=True):
            caption.show_facts(self._sides.facts(session))


def _same_space(one: Scenario, other: Scenario) -> bool:
    """Two tumors, or two lattices of cells or demes."""
    return geometry_of(one).dimensions == geometry_of(other).dimensions


def _same_cells(one: Scenario, other: Scenario) -> bool:
    """Whether a cell's index means the same place in both."""
    if all(geometry_of(side).is_packed for side in (one, other)):
        return (one.packing_seed, one.initial_radius) == (other.packing_seed, other.initial_radius)
    return all(geometry_of(side).is_lattice for side in (one, other)) and one.size == other.size
