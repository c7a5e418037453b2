"""The main window: it lays the panels out round a session, and holds no state of its own."""

import time
from collections.abc import Iterable
from pathlib import Path
from typing import cast

from PyQt6.QtCore import QMimeData, QSize, Qt
from PyQt6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QMainWindow, QMenu, QSplitter, QVBoxLayout, QWidget

from antagon_gui.export.ui.manager import ExportManager
from antagon_gui.export.ui.recorder import Recorder
from antagon_gui.export.ui.render_job import RenderJob
from antagon_gui.panels.painting.tools import PaintTools
from antagon_gui.panels.playback.speed_control import SpeedControl
from antagon_gui.panels.playback.timeline import Timeline
from antagon_gui.panels.plots.catalogue import analysis_panels
from antagon_gui.panels.plots.plot_panel import PlotPanel
from antagon_gui.panels.scenario.form import ScenarioForm
from antagon_gui.panels.strains.editor import StrainEditor
from antagon_gui.panels.viewport.view_controls import ViewControls
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.banner import Banner
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.theme import THEMES, Theme
from antagon_gui.window.commands import Commands
from antagon_gui.window.comparison import Comparison
from antagon_gui.window.docking import Docking
from antagon_gui.window.documents import Documents
from antagon_gui.window.menus import menu_bar, panel_menu, recent_menu, theme_actions
from antagon_gui.window.preferences import Preferences
from antagon_gui.window.status_bar import StatusBar
from antagon_gui.window.toolbars import add_toolbars
from antagon_gui.window.tutor import Tutor

_USUAL_SIZE = QSize(1440, 860)


class Window(QMainWindow):
    def __init__(self, session: Session, theme: Theme, preferences: Preferences | None = None) -> None:
        """It keeps `preferences` up to date, and leaves saving them to the caller."""
        super().__init__()
        self.setWindowTitle("antagon[*]")
        self.setWindowIcon(theme.icon("antagon"))
        self.setAcceptDrops(True)
        self.session = session
        self.sides = Sides(session)
        self.theme = theme
        self.preferences = preferences or Preferences()
        self._leaving = False
        self.chooser = FileChooser(self, self.preferences.folders)
        self.documents = Documents(self, self.sides, self.chooser, self.preferences)
        self.banner = Banner()
        self.viewport = Viewport(session)
        self.timeline = Timeline(session)
        self.form = ScenarioForm(
            session, self.documents.confirm, self.documents.ask_for_image, lambda: self.docking.show_strains()
        )
        self.strains = StrainEditor(session, self.documents.confirm)
        self.speed = SpeedControl(session)
        self.view_controls = ViewControls(session, self.viewport, theme, self.documents.confirm_size)
        self.paint_tools = PaintTools(self.sides, self.viewport, theme)
        self.comparison = Comparison(
            self.sides, self.viewport, theme, self.documents.confirm_size, self.documents.confirm_second_loss
        )
        self.tutor = Tutor(self.sides, self.comparison, self.documents, self.preferences)
        self.panels = analysis_panels(self.sides, theme)
        self.recorder = Recorder(self.sides, self.comparison.canvases)
        self.exports = ExportManager(self, self.sides, self.comparison.canvases, self.chooser)
        self.status = StatusBar(session, self.recorder)
        self.docking: Docking = Docking(self, session, self.form, self.strains, self.panels, self.comparison)
        self.docks = self.docking.docks
        self.commands = Commands(
            self,
            session,
            viewport=self.viewport,
            documents=self.documents,
            chooser=self.chooser,
            exports=self.exports,
            recorder=self.recorder,
            docking=self.docking,
        )
        self.recent = recent_menu(self, self.preferences, self.documents.open)
        self.themes = theme_actions(self, theme, self.choose_theme)

        self._build_centre()
        self.toolbar = add_toolbars(
            self, self.commands, self.speed, self.comparison.action, self.paint_tools, self.view_controls
        )
        self._build_menus()
        self.setStatusBar(self.status)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own could hide the toolbar for good
        self._connect()
        if screen := self.screen():
            self.resize(_USUAL_SIZE.boundedTo(screen.availableSize() - QSize(0, 40)))  # room for the title bar
        self.restoreGeometry(self.preferences.geometry)
        self.docking.restore(self.preferences.layout)
        self._spread_theme()
        for fault in self.tutor.faults:
            self.banner.report(fault)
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
        self.recorder.join()
        self.exports.join()
        deadline = time.monotonic() + timeout
        joins = [self.session.join, self.comparison.join, self.documents.reader.join, self.documents.classifier.join]
        joins += [self.paint_tools.critical_radius.ensemble.worker.join]
        joins += [panel.join for panel in self.panels.values()]
        return all(join(max(deadline - time.monotonic(), 0)) for join in joins)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if (
            event is not None
            and (self.session.unsaved or self.sides.second_is_steered or self.exports.jobs)
            and not self._leaving
        ):
            event.ignore()
            self.exports.confirm(lambda: self.documents.confirm(self.close_without_asking))
            return
        if self.isVisible():
            self.preferences.geometry, self.preferences.layout = self.saveGeometry().data(), self.docking.state()
        self.recorder.stop_recording()
        self.documents.reader.cancel()
        self.documents.classifier.cancel()
        self.exports.stop()
        self.comparison.stop()
        self.paint_tools.put_down()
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
        layout.addWidget(self.tutor.strip)
        layout.addWidget(views, 1)
        layout.addWidget(self.timeline)
        self.timeline.setMinimumHeight(32)  # the style sheet's minimum for sliders would let it be cut off
        self.setCentralWidget(centre)

    def _build_menus(self) -> None:
        commands = self.commands
        panels = panel_menu(self, [dock for title, dock in self.docks.items() if title != "Comparison"])
        experiments = QMenu("&Experiments", self)
        experiments.addActions(self.tutor.actions)
        menus: dict[str, list[Iterable[QAction | None]]] = {
            "&File": [
                [commands.open, self.recent.menuAction(), commands.open_image],
                [commands.save_run, commands.save_scenario, commands.copy_command],
                [commands.snapshot, commands.movie, commands.record],
                [commands.quit],
            ],
            "&Edit": [self.paint_tools.menu_actions],
            "&Run": [
                [commands.play, commands.step, commands.reset],
                self.timeline.menu_actions,
                [self.comparison.action],
            ],
            "&View": [
                [commands.fit],
                self.view_controls.menu_actions,
                [panels.menuAction(), commands.reset_layout],
                self.themes.values(),
            ],
            "&Help": [[commands.guide, experiments.menuAction(), commands.shortcuts], [commands.about]],
        }
        self.setMenuBar(menu_bar(menus))

    def _connect(self) -> None:
        for part in (self.session, self.recorder, self.documents, self.chooser, self.commands):
            part.failed.connect(self.banner.report)
        self.session.restarted.connect(self.banner.hide)
        for panel in self.panels.values():
            panel.failed.connect(self.banner.report)
            if isinstance(panel, PlotPanel):
                panel.saved.connect(self.status.tell)
                panel.file_wanted.connect(self.chooser.to_save)
        tools = self.paint_tools.brush, self.paint_tools.disc
        for tool in tools:
            tool.toggled.connect(lambda: self.status.set_painting(any(held.isChecked() for held in tools)))
        for told in (self.documents.told, self.commands.told, self.session.told):
            told.connect(self.status.tell)
        self.documents.reader.activity.connect(self.status.activity.show_activity)
        self.form.entered.connect(self.viewport.canvas.native.setFocus)
        self.paint_tools.critical_radius.ensemble.worker.failed.connect(self.banner.report)
        self.exports.started.connect(self._follow_export)
        for signal in (self.session.view_changed, self.session.restarted, self.documents.told):
            signal.connect(self._mark_unsaved)

    def _follow_export(self, job: RenderJob) -> None:
        job.failed.connect(self.banner.report)
        self.status.follow(job)

    def _mark_unsaved(self) -> None:
        self.setWindowModified(self.session.unsaved)

    def _spread_theme(self) -> None:
        for part in (self.commands, self.comparison, *self.findChildren(QWidget)):
            if set_theme := getattr(part, "set_theme", None):
                set_theme(self.theme)


def _files_in(data: QMimeData | None) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
