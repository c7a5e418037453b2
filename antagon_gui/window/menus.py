"""The menu bar, and the menus that fill themselves."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QDockWidget, QMenu, QMenuBar, QWidget

from antagon_gui.widgets.actions import action
from antagon_gui.widgets.theme import THEMES, Theme
from antagon_gui.window.preferences import Preferences


def menu_bar(menus: Mapping[str, Iterable[Iterable[QAction | None]]]) -> QMenuBar:
    """Each menu is a list of groups, with lines between them."""
    bar = QMenuBar()
    for title, groups in menus.items():
        menu = QMenu(title, bar)
        menu.setToolTipsVisible(True)
        for group in groups:
            menu.addActions(filter(None, group))
            menu.addSeparator()
        bar.addMenu(menu)
    return bar


def recent_menu(window: QWidget, preferences: Preferences, open_file: Callable[[Path], None]) -> QMenu:
    menu = QMenu("Open &recent", window)

    def fill() -> None:
        menu.clear()
        for path in preferences.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(open_file, path))
        if menu.isEmpty() and (nothing := menu.addAction("No files yet")):
            nothing.setEnabled(False)

    menu.aboutToShow.connect(fill)
    return menu


def panel_menu(window: QWidget, docks: Iterable[QDockWidget]) -> QMenu:
    menu = QMenu("&Panels", window)
    for dock in docks:
        if toggle := dock.toggleViewAction():
            toggle.triggered.connect(dock.raise_)
            menu.addAction(toggle)
    return menu


def theme_actions(window: QWidget, present: Theme, choose: Callable[[str], None]) -> dict[str, QAction]:
    group = QActionGroup(window)
    actions = {
        name: action(group, f"{name.capitalize()} theme", "", "", partial(choose, name), checkable=True)
        for name in THEMES
    }
    for name, choice in actions.items():
        choice.setChecked(THEMES[name] == present)
    return actions
