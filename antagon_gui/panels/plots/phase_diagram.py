"""The phase diagram, which steers the run, and the potential V(φ) beside it."""

import math
from functools import partial
from typing import ClassVar

import numpy as np
from PyQt6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PyQt6.QtGui import QMouseEvent

from antagon.errors import InputError
from antagon.model.rule import Rule
from antagon.model.scenario import caption
from antagon_gui.panels.plots.phase_plane import (
    BLUE_INK,
    YELLOW_INK,
    expectation,
    held_inside,
    nearest_rule,
    plane_chart,
)
from antagon_gui.panels.plots.plot_panel import PlotPanel
from antagon_gui.session.session import Session
from antagon_gui.session.spectra import Floats
from antagon_gui.session.worker import JobHandle, Worker
from antagon_gui.widgets.chart.marks import Axis, Chart, Dots, Figure, Line, Mark, Table
from antagon_gui.widgets.chart.ticks import round_up
from antagon_gui.widgets.input_events import is_key, is_mouse, is_pinch, is_wheel
from antagon_gui.widgets.theme import Theme

_PHI = np.linspace(-1, 1, 81)
_USUAL_REACH, _CLOSE_REACH, _LEAST_REACH, _WHOLE_REACH = 1.2, 0.12, 0.02, 7.2
_WHOLE_CENTRE = (2.25, 2.25)
_ZOOM_PER_NOTCH = 1.25
_STEERING_MS = 60
_SHALLOW = 0.05
"""A flatter potential is magnified, since its ticks would have too many decimals to fit."""
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Up: (1, 0),
    Qt.Key.Key_Down: (-1, 0),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Left: (0, -1),
}
_HOW = (
    "Click or drag to set σ = −(α + β)/2 and δ = α − β. Scroll to zoom. Up and down arrows nudge σ, left and right δ. "
    "Beside it, the mixture φ rolls down the potential V, from all blue (−1) to all yellow (+1)."
)


class PhaseDiagram(PlotPanel):
    VIEWS: ClassVar = {
        "usual": ("Drag to steer: four regimes", _HOW),
        "close": ("Drag to steer: close up", _HOW),
        "whole": ("Drag to steer: all valid rules", _HOW),
    }
    STEM = "phase_diagram"
    REDRAW_MS = 15

    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__(theme)
        self._session = session
        self._centre, self._reach = (0.0, 0.0), _USUAL_REACH
        self._pointed: Rule | None = None
        """Chosen by the user, and not yet passed on."""
        self._dragging = False
        self._potential: tuple[Rule, Floats] | None = None
        self._worker = self.own(Worker("The potential"))
        self._worker.result.connect(self._receive)
        self._steering = QTimer(self)
        self._steering.setSingleShot(True)
        self._steering.timeout.connect(self._steer)
        self.sheet.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.sheet.setCursor(Qt.CursorShape.CrossCursor)
        QObject.installEventFilter(self.sheet, self)
        self.choice.activated.connect(self.choice_changed)  # choosing the same view again undoes a zoom
        session.scenario_changed.connect(self._follow)

    @property
    def rule(self) -> Rule:
        return self._pointed or self._session.scenario.rule

    def choice_changed(self) -> None:
        self._centre, self._reach = {
            "usual": ((0.0, 0.0), _USUAL_REACH),
            "close": ((self.rule.alpha, self.rule.beta), _CLOSE_REACH),
            "whole": (_WHOLE_CENTRE, _WHOLE_REACH),
        }[self.chosen]
        self._follow()

    def watching_changed(self) -> None:
        self._follow()

    def stop(self) -> None:
        self._steering.stop()
        super().stop()

    def figure(self) -> Figure:
        rule = self.rule
        charts = [plane_chart(rule, self._centre, self._reach), self._potential_chart()]
        scenario = self._session.scenario.replace(sigma=rule.sigma, delta=rule.delta)
        return Figure(charts, f"{caption(scenario, ('sigma', 'delta'))}\n{expectation(scenario)}", may_stack=True)

    def table(self) -> Table:
        rows = []
        if self._potential is not None:
            rule, values = self._potential
            rows = [(rule.sigma, rule.delta, rule.alpha, rule.beta, *pair) for pair in zip(_PHI, values, strict=True)]
        return Table(("sigma", "delta", "alpha", "beta", "phi", "potential"), rows)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not self.sheet.figure.charts:
            return False
        if is_mouse(event):
            self._drag(event)
        elif is_wheel(event):
            self._zoom(event.position(), _ZOOM_PER_NOTCH ** (-event.angleDelta().y() / 120))
        elif is_pinch(event):
            # The event's own position can be wrong (QTBUG-59595).
            self._zoom(self.sheet.mapFromGlobal(event.globalPosition()), math.exp(-event.value()))
        elif is_key(event) and event.key() in _ARROWS:
            event.accept()  # which also keeps the key from the window's shortcuts
            if event.type() == QEvent.Type.KeyPress:
                (up, right), step = _ARROWS[event.key()], round_up(self._reach / 250)
                self._point_at(held_inside(self.rule.sigma + up * step, self.rule.delta + right * step))
        else:
            return False
        return True

    def _drag(self, event: QMouseEvent) -> None:
        plane, left = self.sheet.placed()[0], event.button() == Qt.MouseButton.LeftButton
        if left and event.type() == QEvent.Type.MouseButtonRelease:
            self._dragging = False
            self._steer()
        elif left:
            self._dragging = plane.box.contains(event.position())
        if self._dragging:
            # The point stays in sight, however far the pointer goes.
            alpha, beta = (
                min(max(value, middle - self._reach), middle + self._reach)
                for value, middle in zip(plane.value(event.position()), self._centre, strict=True)
            )
            self._point_at(nearest_rule(alpha, beta, 2 * self._reach / plane.box.width()))

    def _zoom(self, pixel: QPointF, factor: float) -> None:
        plane = self.sheet.placed()[0]
        if plane.box.contains(pixel):
            reach = min(max(self._reach * factor, _LEAST_REACH), _WHOLE_REACH)
            (x, y), kept = plane.value(pixel), reach / self._reach
            centre = x + (self._centre[0] - x) * kept, y + (self._centre[1] - y) * kept
            self._centre, self._reach = _WHOLE_CENTRE if reach == _WHOLE_REACH else centre, reach
            self.redraw()

    def _point_at(self, rule: Rule) -> None:
        self._pointed = rule
        self._follow()
        if not self._steering.isActive():
            self._steering.start(_STEERING_MS)

    def _steer(self) -> None:
        rule, self._pointed = self._pointed, None
        if rule is not None:
            try:
                self._session.edit(sigma=rule.sigma, delta=rule.delta)
            except InputError as error:
                self.failed.emit(str(error))
            self._follow()

    def _follow(self) -> None:
        """Bring the present point into view, and its potential up to date."""
        if not self.watched:
            return
        rule = self.rule
        distance = max(abs(rule.alpha - self._centre[0]), abs(rule.beta - self._centre[1]))
        if distance > 1.02 * self._reach and not self._dragging:
            if self.chosen == "close":
                self._centre = rule.alpha, rule.beta
            else:
                self._centre, self._reach = (0, 0), max(1.3 * abs(rule.alpha), 1.3 * abs(rule.beta), _USUAL_REACH)
        self._worker.submit(partial(_work_out_potential, rule))
        self.redraw()

    def _receive(self, potential: tuple[Rule, Floats]) -> None:
        self._potential = potential
        self.redraw()

    def _potential_chart(self) -> Chart:
        marks: list[Mark] = []
        values, label = np.zeros(1), "potential V(φ)"
        if self._potential is not None:
            _, values = self._potential
            if 0 < np.ptp(values) < _SHALLOW:
                values, label = 1000 * values, "potential 1000 V(φ)"
            ends = [Dots([_PHI[end]], [values[end]], ink, 3.5) for end, ink in ((0, BLUE_INK), (-1, YELLOW_INK))]
            marks = [Line(_PHI, values, "text", 1.5), *ends]
        margin = 0.15 * max(float(np.ptp(values)), 0.02)
        y = Axis(label, values.min() - margin, values.max() + margin)
        return Chart(Axis("φ", -1.2, 1.2), y, marks)


def _work_out_potential(rule: Rule, handle: JobHandle) -> None:
    from antagon import theory  # slow to import, for scipy

    handle.publish((rule, theory.potential(_PHI, rule.sigma, rule.delta)))
