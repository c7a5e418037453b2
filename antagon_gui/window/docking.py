"""Where the panels stand: by default, and as the user left them."""

from collections.abc import Mapping
from itertools import pairwise

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QDockWidget, QFrame, QLayout, QMainWindow, QScrollArea, QTabWidget, QWidget

from antagon_gui.session.communities import is_community
from antagon_gui.session.session import Session
from antagon_gui.widgets.dock_title import DockTitle
from antagon_gui.window.comparison import Comparison

_LAYOUT_VERSION = 3
"""Raise it when the docks or toolbars change, so that a remembered layout gives way to the new default."""
_LEFT = ("Scenario", "Strains", "Phase diagram", "Comparison")
_LOWER_RIGHT = ("Survival", "Frontier map")
_WIDTHS = [270, 320]
_NARROWEST_FORM = 260


class Docking:
    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        form: QWidget,
        strains: QWidget,
        panels: Mapping[str, QWidget],
        comparison: Comparison,
    ) -> None:
        self._window, self._session = window, session
        self._had_community = False
        self._comparing = comparison.action
        self.docks: dict[str, QDockWidget] = {}
        self._titles: dict[QDockWidget, DockTitle] = {}
        self._moved = QTimer(window)  # a dock tells of its move before the tabs have followed
        self._moved.setSingleShot(True)
        self._moved.setInterval(0)
        self._moved.timeout.connect(self._name_docks_without_tabs)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        for title, panel in {
            "Scenario": _scrolled(form),
            "Strains": _scrolled(strains),
            **panels,
            "Comparison": _scrolled(comparison.controls),
        }.items():
            self.docks[title] = dock = QDockWidget(title, window)
            dock.setObjectName(title)
            dock.setWidget(panel)
            self._titles[dock] = DockTitle(dock)
            dock.setTitleBarWidget(self._titles[dock])
            for signal in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
                signal.connect(lambda: self._moved.start())
            if toggle := dock.toggleViewAction():  # one that closes behind a tab was not visible before either
                toggle.toggled.connect(lambda: self._moved.start())
        self._comparing.toggled.connect(self._follow_comparison)
        self._comparing.toggled.connect(
            lambda comparing: self.docks["Comparison" if comparing else "Scenario"].raise_()
        )
        session.scenario_changed.connect(self._follow_scenario)

    def show_strains(self) -> None:
        self.docks["Strains"].show()
        self.docks["Strains"].raise_()

    def state(self) -> bytes:
        return self._window.saveState(_LAYOUT_VERSION).data()

    def restore(self, state: bytes) -> None:
        self.reset()
        if self._window.restoreState(state, _LAYOUT_VERSION):
            self._follow_comparison()
            self._start_without_strains()

    def reset(self) -> None:
        # On the way the docks stand on top of each other, which would make the window taller than the screen.
        if (layout := self._window.layout()) is not None:
            layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
            self._arrange()
            layout.setSizeConstraint(QLayout.SizeConstraint.SetDefaultConstraint)

    def _arrange(self) -> None:
        left = [self.docks[title] for title in _LEFT if title in self.docks]
        lower = [self.docks[title] for title in _LOWER_RIGHT]
        right = [dock for dock in self.docks.values() if dock not in left + lower]
        for area, docks in (
            (Qt.DockWidgetArea.LeftDockWidgetArea, left),
            (Qt.DockWidgetArea.RightDockWidgetArea, right),
            (Qt.DockWidgetArea.RightDockWidgetArea, lower),
        ):
            for dock in docks:
                dock.setFloating(False)
                self._window.addDockWidget(area, dock)
                dock.show()
            for pair in pairwise(docks):
                self._window.tabifyDockWidget(*pair)
            docks[0].raise_()
        self._follow_comparison()
        self._start_without_strains()
        self._window.resizeDocks([left[0], right[0]], _WIDTHS, Qt.Orientation.Horizontal)
        self._window.resizeDocks([right[0], lower[0]], [1000, 1000], Qt.Orientation.Vertical)

    def _name_docks_without_tabs(self) -> None:
        for dock, title in self._titles.items():
            beside = [other for other in self._window.tabifiedDockWidgets(dock) if not other.isHidden()]
            title.name.setVisible(dock.isFloating() or not beside)

    def _start_without_strains(self) -> None:
        self.docks["Strains"].hide()
        self._had_community = False
        self._follow_scenario()

    def _follow_scenario(self) -> None:
        had, self._had_community = self._had_community, is_community(self._session.scenario)
        if self._had_community and not had and self.docks["Strains"].isHidden():
            self.show_strains()
            if self._session.preset:  # its sentence is to be read first
                self.docks["Scenario"].raise_()

    def _follow_comparison(self) -> None:
        comparing = self._comparing.isChecked()
        self.docks["Comparison"].setVisible(comparing)
        if comparing:
            self.docks["Comparison"].raise_()


def _scrolled(form: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(form)
    area.setMinimumWidth(max(form.minimumSizeHint().width() + 12, _NARROWEST_FORM))
    return area
