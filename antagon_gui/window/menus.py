"""The menu bar."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMenu, QMenuBar

from antagon_gui.widgets.theme import THEMES

if TYPE_CHECKING:
    from antagon_gui.window.main_window import Window


class Menus(QMenuBar):
    def __init__(self, window: "Window") -> None:
        super().__init__()
        self._window = window
        commands = window.commands
        self.recent = QMenu("Open &recent", self)
        self.recent.aboutToShow.connect(self._list_recent)
        self.themes = {name: self._theme_action(name) for name in THEMES}
        exclusive = QActionGroup(self)
        for action in self.themes.values():
            exclusive.addAction(action)
        panels = QMenu("&Panels", self)
        for title, dock in window.docks.items():
            if title != "Comparison" and (toggle := dock.toggleViewAction()):  # that one comes with Compare
                toggle.triggered.connect(dock.raise_)
                panels.addAction(toggle)
        self._add(
            "&File",
            [commands.open, self.recent.menuAction(), commands.open_image],
            [commands.save_run, commands.save_scenario, commands.copy_command],
            [commands.snapshot, commands.movie, commands.record],
            [commands.quit],
        )
        self._add("&Edit", window.paint_tools.menu_actions)
        self._add(
            "&Run",
            [commands.play, commands.step, commands.reset],
            window.timeline.menu_actions,
            [window.comparison.action],
        )
        self._add(
            "&View",
            [commands.fit],
            window.view_controls.menu_actions,
            [panels.menuAction(), commands.reset_layout],
            self.themes.values(),
        )
        self._add("&Help", [commands.guide, commands.nucleus, commands.shortcuts], [commands.about])

    def all_actions(self) -> Iterator[QAction]:
        return _within(self.actions())

    def _add(self, title: str, *groups: Iterable[QAction | None]) -> None:
        menu = QMenu(title, self)
        menu.setToolTipsVisible(True)
        for group in groups:
            menu.addActions(filter(None, group))
            menu.addSeparator()
        self.addMenu(menu)

    def _theme_action(self, name: str) -> QAction:
        action = QAction(f"{name.capitalize()} theme", self)
        action.setCheckable(True)
        action.setChecked(THEMES[name] == self._window.theme)
        action.triggered.connect(partial(self._window.choose_theme, name))
        return action

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.preferences.recent:
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._window.documents.open, path))
        if self.recent.isEmpty() and (nothing := self.recent.addAction("No files yet")):
            nothing.setEnabled(False)


def _within(actions: Iterable[QAction]) -> Iterator[QAction]:
    for action in actions:
        if isinstance(menu := action.menu(), QMenu):
            yield from _within(menu.actions())
        else:
            yield action
