"""The main window: it lays the panels out round a session, and holds no state of its own."""

import time
from pathlib import Path
from typing import cast

from PyQt6.QtCore import QMimeData, QSize, Qt
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QMainWindow, QSplitter, QToolBar, QVBoxLayout, QWidget

from antagon_gui.export.ui.manager import Exports
from antagon_gui.export.ui.recorder import Exporter
from antagon_gui.export.ui.render_job import Rendering
from antagon_gui.panels.painting.tools import PaintTools
from antagon_gui.panels.playback.speed_control import SpeedControl
from antagon_gui.panels.playback.timeline import Timeline
from antagon_gui.panels.plots.catalogue import analysis_panels
from antagon_gui.panels.plots.frontier_map import FrontierMap
from antagon_gui.panels.plots.plot_panel import PlotPanel
from antagon_gui.panels.scenario.form import ScenarioForm
from antagon_gui.panels.viewport.view_controls import ViewControls
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.session.session import Session
from antagon_gui.widgets.banner import Banner
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.theme import THEMES, Theme
from antagon_gui.window.actions import Commands
from antagon_gui.window.comparison import Comparison
from antagon_gui.window.docking import Docking
from antagon_gui.window.documents import Documents
from antagon_gui.window.menus import Menus
from antagon_gui.window.preferences import Preferences
from antagon_gui.window.status_bar import StatusBar

_USUAL_SIZE = QSize(1440, 860)


class Window(QMainWindow):
    def __init__(self, session: Session, theme: Theme, preferences: Preferences | None = None) -> None:
        """It keeps `preferences` up to date, and leaves saving them to the caller."""
        super().__init__()
        self.setWindowTitle("antagon[*]")
        self.setWindowIcon(theme.icon("antagon"))
        self.setAcceptDrops(True)
        self.session = session
        self.theme = theme
        self.preferences = preferences or Preferences()
        self._leaving = False
        self.chooser = FileChooser(self, self.preferences)
        self.documents = Documents(self, session, self.chooser, self.preferences)
        self.banner = Banner()
        self.viewport = Viewport(session)
        self.timeline = Timeline(session)
        self.form = ScenarioForm(session, self.documents)
        self.speed = SpeedControl(session)
        self.view_controls = ViewControls(session, self.viewport, theme)
        self.paint_tools = PaintTools(session, self.viewport, theme)
        self.comparison = Comparison(session, self.viewport, theme)
        self.panels = analysis_panels(session, theme) | {"Frontier map": FrontierMap(session, theme)}
        self.exporter = Exporter(session, self.viewport.canvas)
        self.exports = Exports(self, session, self.viewport.canvas, self.chooser)
        self.status = StatusBar(session, self.exporter)
        self.toolbar = QToolBar("Toolbar")
        self.docking = Docking(self, self.form, self.panels, self.comparison)
        self.docks = self.docking.docks
        self.commands = Commands(self)

        self._build_centre()
        self._build_toolbars()
        self.menus = Menus(self)
        self.setMenuBar(self.menus)
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own could hide the toolbar for good
        self._connect()
        if screen := self.screen():
            self.resize(_USUAL_SIZE.boundedTo(screen.availableSize() - QSize(0, 40)))  # room for the title bar
        self.restoreGeometry(self.preferences.geometry)
        self.docking.restore(self.preferences.layout)
        self._spread_theme()
        self.viewport.canvas.native.setFocus()

    def choose_theme(self, name: str) -> None:
        self.preferences.theme, self.theme = name, THEMES[name]
        self.theme.apply(cast(QApplication, QApplication.instance()))
        self._spread_theme()

    def close_without_asking(self) -> None:
        self._leaving = True
        self.close()

    def join(self, timeout: float) -> bool:
        """After closing: wait for files to be written, and this long for other work. Says whether all has ended."""
        self.exporter.join()
        self.exports.join()
        deadline = time.monotonic() + timeout
        joins = [self.session.join, self.comparison.join, self.documents.reader.join]
        joins += [panel.join for panel in self.panels.values()]
        return all(join(max(deadline - time.monotonic(), 0)) for join in joins)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event is not None and (self.session.unsaved or self.exports.renderings) and not self._leaving:
            event.ignore()
            self.exports.confirm(lambda: self.documents.confirm(self.close_without_asking))
            return
        if self.isVisible():
            self.preferences.geometry, self.preferences.layout = self.saveGeometry().data(), self.docking.state()
        self.exporter.stop_recording()
        self.documents.reader.cancel()
        self.exports.stop()
        self.comparison.stop()
        for panel in self.panels.values():
            panel.stop()
        self.session.stop()
        super().closeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event is not None and _files_in(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event is None or not (files := _files_in(event.mimeData())):
            return
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete the file
        event.accept()
        if len(files) > 1:
            self.banner.report(f"The window shows one file at a time, and {len(files)} were dropped. Drop just one.")
        else:
            self.documents.open(files[0])

    def _build_centre(self) -> None:
        views = QSplitter()
        views.setChildrenCollapsible(False)
        views.setHandleWidth(1)
        views.addWidget(self.viewport)
        views.addWidget(self.comparison.widget)
        self.comparison.action.toggled.connect(lambda: views.setSizes([views.width()] * 2))
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(views, 1)
        layout.addWidget(self.timeline)
        self.timeline.setMinimumHeight(32)  # the style sheet's minimum for sliders would let it be cut off
        self.setCentralWidget(centre)

    def _build_toolbars(self) -> None:
        commands, toolbar = self.commands, self.toolbar
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toolbar.addActions([commands.play, commands.step, commands.reset])
        toolbar.addSeparator()
        toolbar.addWidget(self.speed)
        toolbar.addActions([self.comparison.action, commands.fit, commands.snapshot, commands.movie, commands.record])
        if play_button := toolbar.widgetForAction(commands.play):
            play_button.setObjectName("play")
        for name, bar in {"Toolbar": toolbar, "Paint": self.paint_tools, "Look": self.view_controls}.items():
            bar.setObjectName(name)
            bar.setMovable(False)
            bar.setIconSize(QSize(18, 18))
            self.addToolBar(bar)
        self.insertToolBarBreak(self.paint_tools)

    def _connect(self) -> None:
        for failed in (self.session.failed, self.exporter.failed, self.documents.failed, self.chooser.failed):
            failed.connect(self.banner.report)
        self.session.restarted.connect(self.banner.hide)
        for panel in self.panels.values():
            panel.failed.connect(self.banner.report)
            if isinstance(panel, PlotPanel):
                panel.saved.connect(self.status.tell)
        tools = self.paint_tools.brush, self.paint_tools.disc
        for tool in tools:
            tool.toggled.connect(lambda: self.status.set_painting(any(held.isChecked() for held in tools)))
        self.documents.told.connect(self.status.tell)
        self.documents.reader.activity.connect(self.status.activity.show_activity)
        self.exports.started.connect(self._follow_rendering)
        for signal in (self.session.view_changed, self.session.restarted, self.documents.told):
            signal.connect(self._mark_unsaved)

    def _follow_rendering(self, rendering: Rendering) -> None:
        rendering.failed.connect(self.banner.report)
        self.status.follow(rendering)

    def _mark_unsaved(self) -> None:
        self.setWindowModified(self.session.unsaved)

    def _spread_theme(self) -> None:
        for part in (self.commands, self.comparison, *self.findChildren(QWidget)):
            if set_theme := getattr(part, "set_theme", None):
                set_theme(self.theme)


def _files_in(data: QMimeData | None) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
