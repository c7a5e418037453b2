"""The analysis panels, docked round a real session."""

import csv

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialogButtonBox, QDockWidget, QFileDialog, QLineEdit, QMainWindow

from antagon_gui.panels.plots.catalogue import analysis_panels
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.chart.marks import Dots, Line
from antagon_gui.widgets.file_chooser import FileChooser
from antagon_gui.widgets.theme import DARK

LEFT = Qt.MouseButton.LeftButton


class Bench:
    """All the panels behind tabs, with one in front."""

    def __init__(self, qtbot, title, scenario):
        self.qtbot, self.session, self.window = qtbot, Session(scenario, threads=1), QMainWindow()
        self.sides = Sides(self.session)
        self.panels, self.docks, self.failures = analysis_panels(self.sides, DARK), {}, []
        self.chooser = FileChooser(self.window, {})
        self.chooser.failed.connect(self.failures.append)
        for name, panel in self.panels.items():
            panel.file_wanted.connect(self.chooser.to_save)
            panel.failed.connect(self.failures.append)
            self.docks[name] = dock = QDockWidget(name)
            dock.setWidget(panel)
            self.window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
            if len(self.docks) > 1:
                self.window.tabifyDockWidget(self.docks["Phase diagram"], dock)
        self.window.resize(340, 340)
        with qtbot.waitExposed(self.window):
            self.window.show()
        self.bring_up(title)
        self.session.restart()
        self.wait(lambda: self.session.view)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=120_000)

    def bring_up(self, title):
        self.docks[title].raise_()
        self.panel = self.panels[title]
        self.wait(lambda: [each for each in self.panels.values() if each.watched] == [self.panel])
        self.wait(lambda: self.panel.sheet.figure.charts)

    def compare(self, **changes):
        """A second run, which unlike the window's goes only where it is sent."""
        self.sides.comparing = True
        self.sides.second.load(self.session.scenario.replace(**changes))
        self.wait(lambda: self.sides.second.view)

    def end_comparison(self):
        self.sides.comparing = False
        self.sides.second.stop()
        self.sides.changed.emit()
        assert self.sides.second.join(120)

    @property
    def estimate(self):
        return self.panel.ensembles[self.session].estimate

    def choose(self, view):
        box = self.panel.choice
        self.qtbot.keyClick(box, Qt.Key.Key_Home)
        for _ in range(box.findData(view)):
            self.qtbot.keyClick(box, Qt.Key.Key_Down)

    def go_to(self, generation):
        for session in self.sides.shown:
            session.seek(generation)
        self.wait(lambda: all(session.view.frame.generation == generation for session in self.sides.shown))

    def marks(self, kind):
        return [mark for chart in self.panel.sheet.figure.charts for mark in chart.marks if isinstance(mark, kind)]

    def named(self, name):
        return [mark for mark in self.marks(Line | Dots) if mark.name == name]

    def pixel(self, x, y):
        return self.panel.sheet.placed()[0].pixel(x, y).toPoint()

    def colour_at(self, x, y):
        return self.panel.sheet.grab().toImage().pixelColor(self.pixel(x, y))

    def export(self, path, suffix=None):
        actions = self.panel.export_button.menu().actions()
        next(action for action in actions if (suffix or path.suffix)[1:].upper() in action.text()).trigger()
        [dialog] = [dialog for dialog in self.window.findChildren(QFileDialog) if dialog.isVisible()]
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.qtbot.mouseClick(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save), LEFT)
        if suffix is None:
            self.wait(path.exists)

    def table(self, path):
        self.export(path)
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])
