"""The middle of the window: a session's cells, and their numbers underneath."""

from PyQt6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PyQt6.QtGui import QColor, QMouseEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from antagon.model.frame import DemeFrame, TumorFrame
from antagon.model.rule import mutates
from antagon.theory.predictions import Regime, regime_of
from antagon_gui.panels.viewport.overlay import Inspected, Overlay
from antagon_gui.panels.viewport.readout import Readout
from antagon_gui.panels.viewport.selection import Selection
from antagon_gui.scene import palette
from antagon_gui.scene.canvas import CellCanvas
from antagon_gui.session.communities import with_constant_rule
from antagon_gui.session.session import Session
from antagon_gui.session.view import RunView
from antagon_gui.session.worker import Activity
from antagon_gui.widgets.input_events import is_key, is_mouse
from antagon_gui.widgets.theme import DARK, Theme

_HOVER_MS = 250
_CLICK_PIXELS = 4


class Viewport(QWidget):
    """It must stay out of the docks: floating one would destroy the GL context.

    A pointer that rests on a cell shows its card. A click keeps the card, and draws the cell's line of descent.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._framed: object = None
        self._parents_asked_at: int | None = None
        self._pointer = QPointF()
        self._pressed_at: QPointF | None = None
        """Where the button went down, for as long as this may still be a plain click."""
        self._hover = QTimer(self)
        self._hover.setSingleShot(True)
        self._hover.timeout.connect(self._inspect)
        self.canvas = CellCanvas(app="pyqt6")
        self.canvas.events.draw.ignore_callback_errors = False  # so that the window reports a failed draw
        self.canvas.native.setMinimumSize(190, 160)
        self.canvas.native.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.canvas.native.installEventFilter(self)
        self.readout = Readout()
        self.selection = Selection(session)
        self.overlay = Overlay(self.canvas, self.selection, DARK)
        for owner, widgets in ((self.canvas.native, [self.overlay]), (self, [self.canvas.native, self.readout])):
            layout = QVBoxLayout(owner)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
            for index, widget in enumerate(widgets):
                layout.addWidget(widget, int(index == 0))
        # Qt repaints nothing that lies over a GL widget when that widget alone changes.
        self.canvas.events.camera_changed.connect(lambda event: self.overlay.update())
        session.view_changed.connect(self._show_view)
        session.restarted.connect(lambda: self._show_card(None))
        session.playing_changed.connect(self._ask_for_parents)
        session.activity.connect(self._explain_emptiness)

    def fit(self) -> None:
        """Bring all the cells into view."""
        if self._session.view is not None:
            self.canvas.fit(self._session.view.scenario.final_radius)

    def set_theme(self, theme: Theme) -> None:
        self.overlay.theme = theme
        self.canvas.background = (1.0, 1.0, 1.0) if QColor(theme.well).lightnessF() > 0.5 else palette.BACKGROUND
        self.overlay.update()

    def cell_under(self, point: QPointF) -> int | None:
        """The index of the cell that is drawn at this point of the canvas."""
        drawable, view = self.canvas.drawable, self.canvas.view
        if drawable is None or view is None:
            return None
        return drawable.cell_at(view, (point.x(), self.canvas.native.height() - point.y()))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if is_mouse(event):
            self._follow_mouse(event)
        elif is_key(event) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self._select(None)
        elif event is not None and event.type() in (QEvent.Type.Leave, QEvent.Type.Hide):
            self.end_hover()
        return False

    def _follow_mouse(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        looking = self.canvas.left_drag_enabled  # or else a tool has the pointer
        if self._pressed_at is not None and (self._pointer - self._pressed_at).manhattanLength() > _CLICK_PIXELS:
            self._pressed_at = None
        is_left = looking and event.button() == Qt.MouseButton.LeftButton
        if event.type() == QEvent.Type.MouseButtonPress:
            self._pressed_at = self._pointer
            self._hover.stop()
        elif event.type() == QEvent.Type.MouseButtonDblClick and is_left:  # it fits the view, and chooses nothing
            self._select(None)
        elif event.type() == QEvent.Type.MouseButtonRelease and is_left:
            if self._pressed_at is not None:
                self._select(self.cell_under(self._pointer))
        elif event.type() == QEvent.Type.MouseMove and not self._is_pinned:
            self.end_hover()
            if looking and event.buttons() == Qt.MouseButton.NoButton:
                self._hover.start(_HOVER_MS)

    def _select(self, cell: int | None) -> None:
        self._pressed_at = None
        self._show_card(None if cell is None else Inspected(cell, self._pointer, pinned=True))
        self.selection.choose(cell)

    @property
    def _is_pinned(self) -> bool:
        return self.overlay.inspected is not None and self.overlay.inspected.pinned

    def end_hover(self) -> None:
        self._hover.stop()
        if not self._is_pinned:
            self._show_card(None)

    def _inspect(self) -> None:
        cell = self.cell_under(self._pointer)
        self._show_card(None if cell is None else Inspected(cell, self._pointer, pinned=False))

    def _show_card(self, inspected: Inspected | None) -> None:
        if inspected != self.overlay.inspected:
            self.overlay.inspected, self._parents_asked_at = inspected, None
            self.overlay.update()
            self._ask_for_parents()

    def _ask_for_parents(self) -> None:
        """Once for each card and generation, since the answer may be a view that still lacks them."""
        view, inspected = self._session.view, self.overlay.inspected
        if view is None or inspected is None or self._session.playing or isinstance(view.frame, TumorFrame | DemeFrame):
            return
        frame = view.frame
        if view.previous is None and frame.generation not in (0, self._parents_asked_at):
            self._parents_asked_at = frame.generation
            self._session.ask_for_parents()

    def _show_view(self, view: RunView) -> None:
        if view.drawable is not self.canvas.drawable or view.previous is not self.overlay.previous:
            self.overlay.previous = view.previous
            self.overlay.update()
        self.canvas.show_cells(view.drawable)
        frame = view.frame
        # The user's camera outlives a reset, unless the tumor's size or the place of its mutant is new.
        subject = (view.scenario.final_radius, frame.focus) if isinstance(frame, TumorFrame) else frame.cells.shape[:2]
        if subject != self._framed:
            self._framed = subject
            self.fit()
        if self.overlay.inspected is not None and not self._is_pinned:
            self._inspect()
        self._ask_for_parents()
        self.readout.show_view(view)
        if (remark := _extinction_remark(view)) != self.overlay.remark:
            self.overlay.remark = remark
            self.overlay.update()

    def _explain_emptiness(self, activity: Activity | None) -> None:
        notice = f"{activity.task}…" if activity else ""
        if self.canvas.drawable is None and notice != self.overlay.notice:
            self.overlay.notice = notice
            self.overlay.update()


def _extinction_remark(view: RunView) -> str:
    """A σ that suits single cells wipes yellow out among demes, and an all-blue field looks like a fault."""
    frame, scenario = view.frame, view.scenario
    painted = any(stroke.generation < frame.generation for stroke in view.strokes)
    had_yellow = painted or scenario.start != "mixed" or scenario.fraction > 0
    if not isinstance(frame, DemeFrame) or view.yellow_fraction or not (frame.generation and had_yellow):
        return ""
    if len(scenario.strains) > 2 or mutates(view.rule):
        return ""
    present = with_constant_rule(scenario, frame.rule)
    if not (frame.migration and present.delta > 0 and regime_of(present) is Regime.NUCLEATION):
        return "The mutant is extinct."
    return (
        "The mutant is extinct. Antagonism is a far higher barrier among demes.\n"
        "Try a much smaller σ or migration, or the preset “Motile cells”."
    )
