"""The main window: it lays the panels out round a session, and holds no state of its own."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import (
    QDockWidget,
    QFrame,
    QLabel,
    QMainWindow,
    QMenu,
    QMenuBar,
    QScrollArea,
    QStatusBar,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from antagon_gui.commands import Commands
from antagon_gui.exporter import Exporter
from antagon_gui.panels.activity_bar import ActivityBar
from antagon_gui.panels.banner import Banner
from antagon_gui.panels.scenario_form import ScenarioForm
from antagon_gui.panels.speed_control import SpeedControl
from antagon_gui.panels.structure_factor import StructureFactorPanel
from antagon_gui.panels.survival import SurvivalPanel
from antagon_gui.panels.viewport import Viewport
from antagon_gui.session import Session
from antagon_gui.theme import Theme

_USUAL_SIZE = QSize(1440, 860)
_MESSAGE_MS = 15_000
_MOUSE_HINTS = {
    "sphere": "Drag to turn  ·  Right-drag to pan  ·  Scroll to zoom  ·  Double-click to fit",
    "flat": "Drag to pan  ·  Scroll to zoom  ·  Double-click to fit",
}


class Window(QMainWindow):
    def __init__(self, session: Session, theme: Theme) -> None:
        super().__init__()
        self.setWindowTitle("antagon")
        self.setWindowIcon(theme.icon("antagon"))
        self.session = session
        self.banner = Banner()
        self.viewport = Viewport(session)
        self.form = ScenarioForm(session)
        self.structure_factor = StructureFactorPanel(session, theme)
        self.survival = SurvivalPanel(session, theme)
        self.speed = SpeedControl(session)
        self.activity = ActivityBar()
        self.exporter = Exporter(session, self.viewport.canvas)
        self.commands = Commands(self, session, self.viewport, self.exporter, theme)
        self.docks: dict[str, QDockWidget] = {}
        self.toolbar = QToolBar("Toolbar")
        self.status = QStatusBar()
        self._hint = QLabel()

        self._build_centre()
        self._build_docks()
        self._build_toolbar()
        self._build_menus()
        self._build_status_bar()
        session.failed.connect(self.banner.report)
        self.exporter.failed.connect(self.banner.report)
        if screen := self.screen():
            self.resize(_USUAL_SIZE.boundedTo(screen.availableSize() - QSize(0, 40)))  # room for the title bar
        self.viewport.canvas.native.setFocus()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self.exporter.stop_recording()
        self.session.stop()
        super().closeEvent(event)

    def join(self, timeout: float) -> bool:
        """After closing: wait for files to be written, and this long for other work. Says whether all has ended."""
        self.exporter.join()
        return self.session.join(timeout)

    def _build_centre(self) -> None:
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self.viewport, 1)
        self.setCentralWidget(centre)

    def _build_docks(self) -> None:
        controls = QScrollArea()
        controls.setFrameShape(QFrame.Shape.NoFrame)
        controls.setWidgetResizable(True)
        controls.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        controls.setWidget(self.form)
        controls.setMinimumWidth(self.form.minimumSizeHint().width() + 12)
        left, right = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
        scenario = self._dock("Scenario", controls, left)
        spectrum = self._dock("Structure factor", self.structure_factor, right)
        survival = self._dock("Survival", self.survival, right)
        spectrum.visibilityChanged.connect(self.session.spectra.set_wanted)
        survival.visibilityChanged.connect(self.session.ensemble.set_wanted)
        self.resizeDocks([scenario, spectrum], [290, 360], Qt.Orientation.Horizontal)

    def _dock(self, title: str, panel: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        self.docks[title] = dock = QDockWidget(title)
        dock.setObjectName(title)
        dock.setWidget(panel)
        self.addDockWidget(area, dock)
        return dock

    def _build_toolbar(self) -> None:
        commands, toolbar = self.commands, self.toolbar
        toolbar.setObjectName("Toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.addActions([commands.play, commands.step, commands.reset])
        toolbar.addSeparator()
        toolbar.addWidget(self.speed)
        toolbar.addActions([commands.fit, commands.snapshot, commands.record])
        if play_button := toolbar.widgetForAction(commands.play):
            play_button.setObjectName("play")
        self.addToolBar(toolbar)

    def _build_menus(self) -> None:
        commands, bar = self.commands, QMenuBar()
        panels = [action for dock in self.docks.values() if (action := dock.toggleViewAction())]
        for title, groups in {
            "&File": [[commands.snapshot, commands.record], [commands.quit]],
            "&Run": [[commands.play, commands.step, commands.reset]],
            "&View": [[commands.fit], panels],
        }.items():
            menu = QMenu(title, bar)
            for group in groups:
                menu.addActions(group)
                menu.addSeparator()
            bar.addMenu(menu)
        self.setMenuBar(bar)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own could hide the toolbar for good

    def _build_status_bar(self) -> None:
        self._hint.setProperty("role", "muted")
        self._hint.setIndent(9)
        self.status.setSizeGripEnabled(False)
        self.status.addWidget(self._hint)
        self.status.addPermanentWidget(self.activity)
        self.setStatusBar(self.status)
        self.session.activity.connect(self.activity.show_activity)
        self.session.restarted.connect(lambda: self._hint.setText(_MOUSE_HINTS[self.session.scenario.geometry]))
        self.exporter.saved.connect(lambda message: self.status.showMessage(message, _MESSAGE_MS))
        self.exporter.recording_changed.connect(self._show_recording)

    def _show_recording(self) -> None:
        if recording := self.exporter.recording:
            self.status.showMessage(f"Recording {recording.path.name}: {recording.frames:,} frames")
        else:
            self.status.clearMessage()
