"""The brush and the disc tool. While one is held, the left button paints instead of moving the camera."""

import math
from dataclasses import dataclass, replace

from PyQt6.QtCore import QEvent, QObject, QPointF, QSignalBlocker, QSize, Qt
from PyQt6.QtGui import QActionGroup, QKeySequence, QMouseEvent
from PyQt6.QtWidgets import QLabel, QSlider, QToolBar, QToolButton

from antagon.model.scenario import strains_of
from antagon.model.strains import MUTANT, hex_code
from antagon_gui.panels.painting.critical_radius import CriticalRadius
from antagon_gui.panels.painting.cursor import PaintCursor
from antagon_gui.panels.painting.outlines import DiscOutlines
from antagon_gui.panels.painting.surface import Surface
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.actions import action
from antagon_gui.widgets.input_events import is_key, is_mouse
from antagon_gui.widgets.strain_menu import StrainMenu
from antagon_gui.widgets.theme import Theme

RADII = (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 25, 30, 40, 50, 70, 100, 150, 200)
"""The notches of the size slider, in cell diameters."""

_SHORTEST_DRAG_PIXELS = 5


@dataclass
class _Drag:
    start: QPointF
    """Where the disc's centre is, or where the brush last painted."""
    cell: int | None
    """Where it began, or for the brush where it last was. None if that is off the cells."""
    resume: bool
    begun: bool = False
    """The brush has painted, or the disc is being sized."""


class PaintTools(QToolBar):
    """A run that is playing waits while the button is down."""

    def __init__(self, sides: Sides, viewport: Viewport, theme: Theme) -> None:
        super().__init__("Paint")
        self.setObjectName("Paint")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._sides, self._viewport = sides, viewport
        self._session = session = sides.first
        self.radius = 4.0
        self.strain = MUTANT
        self._strains = strains_of(session.scenario)
        self.strain_menu = StrainMenu("Paint", self.choose_strain)
        self._pointer: QPointF | None = None
        self._drag: _Drag | None = None
        self.discs = DiscOutlines(session, viewport.canvas)
        self.outline = PaintCursor(viewport.canvas.native)
        self.critical_radius = CriticalRadius()
        self.critical_radius.changed.connect(self._show_outline, Qt.ConnectionType.QueuedConnection)

        self.brush = action(self, "Brush", "B", "Drag to paint cells", self._take_tool)
        self.disc = action(
            self, "Disc", "D", "Click to place a disc, or drag out its radius. Will it grow or shrink?", self._take_tool
        )
        self.next_strain = action(self, "Yellow", "X", "Change the strain to paint", self._swap_strain)
        self.smaller = action(self, "Smaller tool", "[", "Paint fewer cells", lambda: self._resize(-1))
        self.larger = action(self, "Larger tool", "]", "Paint more cells", lambda: self._resize(1))
        tip = "Take back the last stroke or change of the rule, and bring back all that it dropped"
        self.undo = action(self, "Undo", "Ctrl+Z", tip, sides.undo)
        self.redo = action(self, "Redo", "Ctrl+Shift+Z", "Make the edit that was last undone", sides.redo)
        self.redo.setShortcuts([self.redo.shortcut(), QKeySequence("Ctrl+Y")])
        self.menu_actions = [self.undo, self.redo, self.brush, self.disc, self.next_strain, self.smaller, self.larger]
        self._tools = QActionGroup(self)
        self._tools.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        for tool in (self.brush, self.disc):
            tool.setCheckable(True)
            self._tools.addAction(tool)

        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Tool radius")
        self.slider.setToolTip("<p>The tool's radius in cell diameters ([ and ])</p>")
        self.slider.setRange(0, len(RADII) - 1)
        self.slider.setPageStep(2)
        self.slider.setFixedWidth(80)
        self.slider.valueChanged.connect(lambda notch: self.set_radius(RADII[notch]))
        self._size = QLabel()
        self._size.setProperty("role", "muted")
        self._size.setFixedWidth(self.fontMetrics().horizontalAdvance("r = 188.8"))
        self.addActions([self.brush, self.disc, self.next_strain])
        self.addWidget(self.slider)
        self.addWidget(self._size)
        self.addActions([self.undo, self.redo])
        viewport.addActions([self.smaller, self.larger])

        viewport.canvas.native.installEventFilter(self)
        viewport.canvas.events.camera_changed.connect(self._show_outline)
        for signal in (session.view_changed, session.restarted, sides.second.view_changed, sides.changed):
            signal.connect(self._follow_session)
        session.restarted.connect(self._forget_drag)
        session.scenario_changed.connect(self._follow_strains)
        session.look_changed.connect(self._follow_look)
        self.set_theme(theme)
        self.set_radius(self.radius)
        self._follow_session()

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        for button_action, icon in (
            (self.brush, "brush"),
            (self.disc, "disc"),
            (self.undo, "undo"),
            (self.redo, "redo"),
        ):
            button_action.setIcon(theme.icon(icon))
        strains, menu = self._strains, self.strain_menu
        strain, following = strains[self.strain], strains[(self.strain + 1) % len(strains)]
        menu.show_strains(strains, theme)
        self.next_strain.setIcon(theme.icon("strain", hex_code(strain.colour)))
        self.next_strain.setText(f"Paint {menu.label(following.name)} instead")
        # Qt escapes the ampersands of an icon's text by itself.
        self.next_strain.setIconText((strain.role.capitalize() or menu.label(strain.name)).replace("&&", "&"))
        if isinstance(button := self.widgetForAction(self.next_strain), QToolButton):
            button.setMenu(menu if len(strains) > 2 else None)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setMinimumWidth(max(button.minimumWidth(), button.sizeHint().width()))

    def choose_strain(self, strain: int) -> None:
        self.strain = strain
        self.set_theme(self._theme)
        self._show_outline()

    def set_radius(self, radius: float) -> None:
        self.radius = radius
        with QSignalBlocker(self.slider):
            self.slider.setValue(sum(notch < radius for notch in RADII))
        self._size.setText(f"r = {radius:g}")
        self._show_outline()

    def put_down(self) -> None:
        """Give the left button back to the camera."""
        self._end_drag()
        self.brush.setChecked(False)
        self.disc.setChecked(False)
        self._take_tool()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event is None or (not is_mouse(event) and not is_key(event) and event.type() != QEvent.Type.Leave):
            return False
        if self._tools.checkedAction() is None:
            return False
        if is_key(event):
            if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
                self.put_down()
            return False
        self._pointer = event.position() if is_mouse(event) else None
        taken = is_mouse(event) and self._handle(event)
        self._show_outline()
        return taken

    def _handle(self, event: QMouseEvent) -> bool:
        point, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if left and event.type() == QEvent.Type.MouseButtonRelease:
            if self._drag is not None and self._drag.cell is not None and self.disc.isChecked():
                self._session.place_disc(self._drag.cell, self.radius, self.strain)
            elif self._drag is not None and self.brush.isChecked():
                self._move_brush(self._drag, point, ends=True)
            self._end_drag()
            return True
        if left and self._session.view is not None:
            self._drag = _Drag(point, self._viewport.cell_under(point), self._session.playing)
            self._session.set_playing(False)
        if self._drag is not None:
            (self._move_brush if self.brush.isChecked() else self._size_disc)(self._drag, point)
        return left or self._drag is not None

    def _move_brush(self, drag: _Drag, point: QPointF, *, ends: bool = False) -> None:
        # Shorter moves would hardly change the stroke, and on a large tumor would pile up.
        surface = self._surface()
        if drag.begun and not ends and surface and surface.distance(drag.start, point) < self.radius / 2:
            return
        cell, drag.start = self._viewport.cell_under(point), point
        if cell is not None and (cell != drag.cell or not drag.begun):
            self._session.paint(cell, self.radius, self.strain, drag.begun, lifted=drag.cell is None)
            drag.begun = True
        drag.cell = cell

    def _size_disc(self, drag: _Drag, point: QPointF) -> None:
        drag.begun |= math.hypot((point - drag.start).x(), (point - drag.start).y()) >= _SHORTEST_DRAG_PIXELS
        if drag.begun and drag.cell is not None and (surface := self._surface()):
            self.set_radius(max(round(surface.distance(drag.start, point), 1), RADII[0]))

    def _end_drag(self) -> None:
        drag, self._drag = self._drag, None
        if drag is not None and drag.resume:
            self._session.set_playing(True)

    def _forget_drag(self) -> None:
        self._drag = None

    def _take_tool(self) -> None:
        held, canvas = self._tools.checkedAction() is not None, self._viewport.canvas
        canvas.left_drag_enabled = not held
        canvas.native.setCursor(Qt.CursorShape.CrossCursor if held else Qt.CursorShape.ArrowCursor)
        if held:  # paint goes on the cells that still divide, so those must be the ones shown
            self._session.set_look(replace(self._session.look, view="surface"))
            self._viewport.end_hover()
            canvas.native.setFocus()
        self._show_outline()

    def _swap_strain(self) -> None:
        self.choose_strain((self.strain + 1) % len(self._strains))

    def _follow_strains(self) -> None:
        if (strains := strains_of(self._session.scenario)) != self._strains:
            self._strains = strains
            self.choose_strain(self.strain if self.strain < len(strains) else MUTANT)

    def _resize(self, direction: int) -> None:
        beyond = [notch for notch in RADII[::direction] if (notch - self.radius) * direction > 0]
        self.set_radius(beyond[0] if beyond else self.radius)

    def _follow_look(self) -> None:
        if self._session.look.view != "surface" and self._tools.checkedAction() is not None:
            self.put_down()

    def _follow_session(self) -> None:
        self.undo.setEnabled(any(side.undoable for side in self._sides.shown))
        self.redo.setEnabled(any(side.redoable for side in self._sides.shown))
        self._show_outline()

    def _surface(self) -> Surface | None:
        view, seen = self._session.view, self._viewport.canvas.view
        return None if view is None or seen is None else Surface(view.frame, seen)

    def _show_outline(self, _: object = None) -> None:
        centre = self._drag.start if self._drag is not None and self.disc.isChecked() else self._pointer
        view, surface = self._session.view, self._surface()
        if self._tools.checkedAction() is None or view is None or surface is None:
            self.critical_radius.ensemble.set_wanted(False)
            self.outline.hide()
            return
        critical = self.critical_radius.measure_for(self._session.scenario, view, self.strain)
        if centre is None:
            self.outline.hide()
        else:
            self.outline.place(surface, centre, self.radius, *critical)
