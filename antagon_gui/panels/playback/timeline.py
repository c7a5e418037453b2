"""The run from its first generation to its last: drag to go to any of them."""

from PyQt6.QtCore import QPointF, QRectF, QSignalBlocker, QSize, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from antagon.model.frame import strains_in
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView
from antagon_gui.widgets.actions import action
from antagon_gui.widgets.chart.ticks import round_up

_MARGIN = 8
_TRACK_Y = 17
_SNAP_PIXELS = 4
_MAX_MARKS = 500
_LONGEST_WHOLE, _SHORTEST_SPAN = 1000, 100


class Track(QSlider):
    """The part that has been grown is bright. Triangles mark changes of the rule, and dots mark paint."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName("Generation")
        self.view: RunView | None = None

    def sizeHint(self) -> QSize:
        return QSize(200, _TRACK_Y + 9)

    def x_of(self, generation: int) -> float:
        return _MARGIN + (self.width() - 2 * _MARGIN) * generation / max(self.maximum(), 1)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is not None and event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None or not self.isSliderDown():
            return
        x = event.position().x()
        generation = round((x - _MARGIN) / max(self.width() - 2 * _MARGIN, 1) * self.maximum())
        if self.view is not None:  # a pixel may span many generations, so the marks attract the handle
            marks = [self.view.furthest, *(change.generation for change in self.view.changes)]
            marks += [stroke.generation for stroke in self.view.strokes]
            nearest = min(marks, key=lambda mark: abs(mark - generation))
            generation = nearest if abs(self.x_of(nearest) - x) <= _SNAP_PIXELS else generation
        self.setValue(generation)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event is not None and event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        palette, view = self.palette(), self.view
        ink, accent = palette.windowText().color(), palette.highlight().color()
        faint, grown = QColor(ink), QColor(ink)
        faint.setAlphaF(0.14)
        grown.setAlphaF(0.45)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for end, colour in ((self.maximum(), faint), (view.furthest if view else 0, grown), (self.value(), accent)):
                painter.setBrush(colour)
                painter.drawRoundedRect(QRectF(_MARGIN, _TRACK_Y - 2, self.x_of(end) - _MARGIN, 4), 2, 2)
            if view is not None:
                self._draw_marks(painter, view, ink)
            painter.setPen(QPen(palette.window().color(), 1))
            painter.setBrush(accent if self.hasFocus() else ink)
            painter.drawEllipse(QPointF(self.x_of(self.value()), _TRACK_Y), 7, 7)

    def _draw_marks(self, painter: QPainter, view: RunView, ink: QColor) -> None:
        painter.setPen(QPen(ink, 0.8))
        changed = [change.generation for change in view.changes if change.generation <= self.maximum()]
        for x, is_ahead in {round(self.x_of(when)): when > view.furthest for when in changed[-_MAX_MARKS:]}.items():
            painter.setBrush(Qt.BrushStyle.NoBrush if is_ahead else ink)
            painter.drawPolygon(QPolygonF([QPointF(x - 4, 2), QPointF(x + 4, 2), QPointF(x, 10)]))
        for x, strain in {round(self.x_of(one.generation)): one.strain for one in view.strokes[-_MAX_MARKS:]}.items():
            painter.setBrush(QColor.fromRgbF(*strains_in(view.frame)[strain].colour))
            painter.drawEllipse(QPointF(x, 5.5), 3.5, 3.5)


class Timeline(QWidget):
    """A run that is playing waits while the handle is held."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._resume = False
        self.setToolTip(
            "<p>Drag to any generation. Playing on repeats what happened; changing the rule, or painting, starts a "
            "new branch from there, which Undo takes back. Triangles mark changes of the rule, hollow while they are "
            "still to come, and dots mark paint.</p>"
        )
        self.slider = Track()
        self.label, self.end = QLabel(), QLabel()
        for label in (self.label, self.end):
            label.setProperty("role", "muted")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 2, 10, 2)
        layout.addWidget(self.label)
        layout.addWidget(self.slider, 1)
        layout.addWidget(self.end)

        self.menu_actions = [
            action(self, "Step back", ",", "", lambda: self._pause_at(session.generation - 1)),
            action(self, "Go to the start", "Ctrl+Home", "", lambda: self._pause_at(0)),
            action(self, "Go to the latest generation", "Ctrl+End", "", lambda: self._pause_at(session.furthest)),
        ]
        self.addActions(self.menu_actions)

        self.slider.valueChanged.connect(self._seek)
        self.slider.sliderPressed.connect(self._hold)
        self.slider.sliderReleased.connect(self._let_go)
        for signal in (session.view_changed, session.restarted, session.scenario_changed, session.failed):
            signal.connect(self._follow_session)
        self._follow_session()

    def _pause_at(self, generation: int) -> None:
        self._session.set_playing(False)
        self._seek(generation)

    def _seek(self, generation: int) -> None:
        view, now = self._session.view, self._session.generation
        if view is not None and generation < view.earliest and not self.slider.isSliderDown():
            # A key must reach the next saved surface, though the present one is nearer.
            beyond = [saved for saved in view.saved_surfaces if (saved - now) * (generation - now) > 0]
            generation = min(beyond, key=lambda saved: abs(saved - generation), default=now)
        self._session.seek(generation)
        self._follow_session()

    def _hold(self) -> None:
        self._resume = self._session.playing
        self._session.set_playing(False)

    def _let_go(self) -> None:
        if self._resume and not self._session.ended:
            self._session.set_playing(True)
        self._follow_session()

    def _follow_session(self) -> None:
        session, slider = self._session, self.slider
        last = slider.maximum() if slider.isSliderDown() else _span(session)
        slider.view = session.view
        slider.setEnabled(session.runner is not None)
        with QSignalBlocker(slider):
            slider.setRange(0, last)
            slider.setPageStep(max(last // 20, 1))
            if not slider.isSliderDown():
                slider.setValue(session.generation)
        slider.update()
        self.end.setText(f"{last:,}")
        self.label.setFixedWidth(self.fontMetrics().horizontalAdvance(f"t = {session.scenario.generations:,}") + 8)
        self.label.setText(f"t = {session.generation:,}")


def _span(session: Session) -> int:
    """A long run's timeline ends a little past what has grown, or the next change, so that generations lie apart."""
    length = session.scenario.generations
    if length <= _LONGEST_WHOLE:
        return length
    reached = max(session.furthest, session.generation)
    changes = session.view.changes if session.view else ()
    next_change = next((change.generation for change in changes if reached < change.generation < length), reached)
    return min(int(round_up(max(1.1 * next_change, _SHORTEST_SPAN))), length)
