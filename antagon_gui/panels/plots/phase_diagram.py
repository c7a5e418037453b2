"""The phase diagram, which steers the run, and the potential V(φ) beside it."""

import math
from typing import ClassVar

import numpy as np
from PyQt6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PyQt6.QtGui import QMouseEvent

from antagon.errors import InputError
from antagon.model.rule import Rule
from antagon.model.scenario import strains_of
from antagon.model.strains import hex_code
from antagon.theory.droplet import potential
from antagon_gui.panels.plots.pair import ChosenPair, PairChoice
from antagon_gui.panels.plots.phase_plane import expectation, held_inside, nearest_rule, plane_chart
from antagon_gui.panels.plots.plot_panel import PlotPanel, Side
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.session.spectra import Floats
from antagon_gui.widgets.chart.marks import Axis, Chart, Dots, Figure, Line, Table
from antagon_gui.widgets.chart.ticks import round_up, signed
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
    "Beside it, the mixture φ rolls down the potential V. Under Compare, the first side is steered. "
    "With more than two strains it only shows where the chosen pair lies."
)
_SYMBOLS = (
    "α, β: gain of a rare mutant, a rare resident\n"
    "φ: from all resident (−1) to all mutant (+1)\n"
    "Dashes: the limits of metastability"
)


class PhaseDiagram(PlotPanel):
    VIEWS: ClassVar = {
        "usual": ("Drag to steer: four regimes", _HOW),
        "close": ("Drag to steer: close up", _HOW),
        "whole": ("Drag to steer: all valid rules", _HOW),
    }
    STEM = "phase_diagram"
    REDRAW_MS = 15

    def __init__(self, sides: Sides, theme: Theme, pair: ChosenPair) -> None:
        super().__init__(sides, theme)
        self._pair, self.pair_choice = pair, PairChoice(pair, self.rows)
        pair.changed.connect(self.sides_changed)
        self._session = sides.first
        self._centre, self._reach = (0.0, 0.0), _USUAL_REACH
        self._pointed: Rule | None = None
        """Chosen by the user, and not yet passed on."""
        self._dragging = False
        self._steering = QTimer(self)
        self._steering.setSingleShot(True)
        self._steering.timeout.connect(self._steer)
        self.sheet.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        QObject.installEventFilter(self.sheet, self)
        self.choice.activated.connect(self.choice_changed)  # choosing the same view again undoes a zoom
        self.sides_changed()

    @property
    def rule(self) -> Rule:
        return self._pointed or self._pair.alone(self._session.scenario).rule

    @property
    def _steers(self) -> bool:
        return len(self._session.scenario.strains) == 2

    def choice_changed(self) -> None:
        self._centre, self._reach = {
            "usual": ((0.0, 0.0), _USUAL_REACH),
            "close": ((self.rule.alpha, self.rule.beta), _CLOSE_REACH),
            "whole": (_WHOLE_CENTRE, _WHOLE_REACH),
        }[self.chosen]
        self._follow()

    def watching_changed(self) -> None:
        self._follow()

    def sides_changed(self) -> None:
        for view, (words, _) in self.VIEWS.items():
            self.reword(view, words if self._steers else words.replace("Drag to steer", "The pair"))
        self.sheet.setCursor(Qt.CursorShape.CrossCursor if self._steers else Qt.CursorShape.ArrowCursor)
        self._follow()

    def stop(self) -> None:
        self._steering.stop()
        super().stop()

    def figure_of(self, side: Side) -> Figure:
        rule, ink = self._rule_of(side.session), side.ink if side.compared else "text"
        charts = [
            plane_chart(rule, ink, self._colours_of(side.session), self._centre, self._reach),
            self._potential_chart(side.session, ink),
        ]
        scenario = self._pair.alone(side.session.scenario).replace(sigma=rule.sigma, delta=rule.delta)
        values = f"σ = −(α + β)/2 = {signed(rule.sigma)}, δ = α − β = {signed(rule.delta)}"
        remarks = self._pair.remark(side.session), _SYMBOLS, "" if side.compared else values
        return Figure(charts, expectation(scenario), may_stack=True, remarks="\n".join(filter(None, remarks)))

    def table_of(self, session: Session) -> Table:
        rule, values = self._rule_of(session), self._potential(session)
        rows = [(rule.sigma, rule.delta, rule.alpha, rule.beta, *pair) for pair in zip(_PHI, values, strict=True)]
        table = Table(("sigma", "delta", "alpha", "beta", "phi", "potential"), rows)
        return self._pair.labelled(table, session.scenario)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not self.sheet.figure.charts:
            return False
        if is_mouse(event) and self._steers:
            self._drag(event)
        elif is_wheel(event):
            self._zoom(event.position(), _ZOOM_PER_NOTCH ** (-event.angleDelta().y() / 120))
        elif is_pinch(event):
            # The event's own position can be wrong (QTBUG-59595).
            self._zoom(self.sheet.mapFromGlobal(event.globalPosition()), math.exp(-event.value()))
        elif is_key(event) and event.key() in _ARROWS and self._steers:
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
        if rule is not None and self._steers:
            try:
                self._session.edit(sigma=rule.sigma, delta=rule.delta)
            except InputError as error:
                self.failed.emit(str(error))
            self._follow()

    def _follow(self) -> None:
        """Bring the present points into view. The close-up follows only the one that it steers."""
        if not self.watched:
            return
        rules = [self.rule] if self.chosen == "close" else map(self._rule_of, self.sides.shown)
        points = np.array([(rule.alpha, rule.beta) for rule in rules])
        # After a zoom the user has chosen what to see, and the second side may lie outside it.
        watched = points if self._reach >= _USUAL_REACH else points[0]
        if np.abs(watched - self._centre).max() > 1.02 * self._reach and not self._dragging:
            if self.chosen == "close":
                self._centre = self.rule.alpha, self.rule.beta
            else:
                self._centre, self._reach = (0, 0), max(1.3 * float(np.abs(points).max()), _USUAL_REACH)
        self.redraw()

    def _rule_of(self, session: Session) -> Rule:
        return self.rule if session is self._session else self._pair.alone(session.scenario).rule

    def _colours_of(self, session: Session) -> list[str]:
        strains = strains_of(session.scenario)
        return [hex_code(strains[number].colour) for number in self._pair.numbers_in(session.scenario)]

    def _potential(self, session: Session) -> Floats:
        rule = self._rule_of(session)
        return np.asarray(potential(_PHI, rule.sigma, rule.delta))

    def _potential_chart(self, session: Session, ink: str) -> Chart:
        values, label = self._potential(session), "potential V(φ)"
        if 0 < np.ptp([self._potential(each) for each in self.sides.shown]) < _SHALLOW:
            values, label = 1000 * values, "1000 V(φ)"
        ends = [
            Dots([_PHI[end]], [values[end]], strain, 3.5)
            for end, strain in zip((0, -1), self._colours_of(session), strict=True)
        ]
        margin = 0.15 * max(float(np.ptp(values)), 0.02)
        y = Axis(label, values.min() - margin, values.max() + margin)
        return Chart(Axis("φ", -1.2, 1.2), y, [Line(_PHI, values, ink, 1.5), *ends])
