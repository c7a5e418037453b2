"""The choice of view, colouring and viewpoint, and the handle of the slicing plane."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMenu, QSlider, QToolBar, QToolButton

from antagon.model.frame import DemeFrame, RoughFrame, strains_in
from antagon.model.strains import GREY, RESIDENT, STRAINS, Strain, hex_code
from antagon_gui.panels.viewport.viewport import Viewport
from antagon_gui.scene.camera import VIEWPOINTS, outer_radius
from antagon_gui.scene.look import Look
from antagon_gui.session.memory import FOUNDER_BYTES_PER_CELL, ConfirmSize, site_count
from antagon_gui.session.session import Session
from antagon_gui.widgets.actions import action
from antagon_gui.widgets.strain_menu import StrainMenu
from antagon_gui.widgets.theme import Theme

_VIEWS = {
    "surface": ("Surface", "1", "The cells that still divide"),
    "wedge": ("Wedge", "2", "Cut a wedge out: each sector is a cone that began in the initial tumor"),
    "slice": ("Slice", "3", "Cut the tumor with a plane that you can move"),
    "see-through": ("See-through", "4", "The resident turns to glass, so that every mutant sector shows"),
    "space-time": ("Space-time", "5", "Stack the lattice's generations: a droplet that nucleates is a cone"),
}
_COLOURINGS = {
    "strain": ("Strain", "6", "Each strain in its own colour"),
    "birth": ("Birth", "7", "The generation in which each cell was born: later is lighter"),
    "founder": ("Founder", "8", "The cell of generation 0 that each descends from: few founders leave descendants"),
    "height": ("Height", "9", "Distance from the centre, against the frontier's mean: bulges are red, hollows teal"),
}


class _Choice(QMenu):
    """A menu of exclusive actions."""

    def __init__(self, title: str, options: dict[str, tuple[str, str, str]], choose: Callable[[str], None]) -> None:
        super().__init__(title)
        self.options: dict[str, QAction] = {}
        self.setToolTipsVisible(True)
        group = QActionGroup(self)
        for value, (text, key, tip) in options.items():
            self.options[value] = action(group, text, key, tip, partial(choose, value), checkable=True)
        self.addActions(self.options.values())

    def show_choice(self, chosen: str, possible: Collection[str]) -> None:
        for value, option in self.options.items():
            option.setEnabled(value in possible)
        self.options[chosen].setChecked(True)


class ViewControls(QToolBar):
    def __init__(self, session: Session, viewport: Viewport, theme: Theme, confirm_size: ConfirmSize) -> None:
        super().__init__("View")
        self.setObjectName("View")
        self._session, self._viewport, self._confirm_size = session, viewport, confirm_size
        self.view = _Choice("Show", _VIEWS, lambda view: self._change(view=view))
        self.colouring = _Choice("Colour by", _COLOURINGS, self._choose_colouring)
        self.plane = QSlider(Qt.Orientation.Horizontal)
        self.plane.setFixedWidth(110)
        self.plane.setToolTip("Move the slicing plane through the tumor")
        self.plane.valueChanged.connect(lambda offset: self._change(slice_offset=float(offset)))
        self.face = QAction("Face me", self)
        self.face.setToolTip("Turn the slicing plane to face you, from wherever you look now")
        self.face.triggered.connect(lambda: self._change(slice_normal=viewport.canvas.camera.axes[2]))
        self._colour_button = QToolButton()
        self._colour_button.setObjectName("colouring")
        self._colour_button.setMenu(self.colouring)
        self._colour_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addSeparator()
        self.addActions(self.view.options.values())
        self.addSeparator()
        self.addWidget(self._colour_button)
        self.strain = StrainMenu("Strain", lambda strain: self._change(strain=strain))
        self._strain_button = QToolButton()
        self._strain_button.setObjectName("colouring")
        self._strain_button.setToolTip("The strain that see-through, space-time and S(k) single out")
        self._strain_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._strain_button.setMenu(self.strain)
        self._strain_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._strain_handle = self.addWidget(self._strain_button)
        self._strains_shown: object = None
        self._plane_handle = self.addWidget(self.plane)
        self.addAction(self.face)

        self.viewpoints = QMenu("Viewpoint", self)
        for number, name in enumerate(VIEWPOINTS):
            turn = partial(viewport.canvas.set_viewpoint, name)
            self.viewpoints.addAction(action(self, name.capitalize(), f"Ctrl+{number}", "", turn))
        self.legend, self.scale_bar = self._switch("Legend", "show_legend"), self._switch("Scale bar", "show_scale_bar")
        menus = (menu.menuAction() for menu in (self.view, self.colouring, self.strain, self.viewpoints))
        self.menu_actions = [*filter(None, menus), self.legend, self.scale_bar]
        session.view_changed.connect(self._follow)
        session.look_changed.connect(self._follow)
        self._show_choices(session.look, [session.look.view], [session.look.colouring])
        self.set_theme(theme)
        self._show_strains(STRAINS, session.look)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        for name, option in self.view.options.items():
            option.setIcon(theme.icon(name))

    def _switch(self, text: str, attribute: str) -> QAction:
        switch = action(self, text, "", "", self._viewport.overlay.update, checkable=True)
        switch.setChecked(True)
        switch.toggled.connect(partial(setattr, self._viewport.overlay, attribute))
        return switch

    def _choose_colouring(self, colouring: str) -> None:
        needed = FOUNDER_BYTES_PER_CELL * site_count(self._session.scenario) * (colouring == "founder")
        self._confirm_size(needed, partial(self._change, colouring=colouring), self._follow)

    def _change(self, **changes: Any) -> None:
        self._session.set_look(replace(self._session.look, **changes))

    def _follow(self) -> None:
        """Between two runs the buttons stay as they are, so that they do not flicker and their keys still work."""
        if (shown := self._session.view) is None:
            return
        strains, chosen = strains_in(shown.frame), self._session.look.strain
        if chosen is not None and (len(strains) == 2 or chosen >= len(strains)):
            self._change(strain=None)  # no control would show the choice. This comes back here.
            return
        look = self._session.look.suited_to(shown.frame)
        self._show_strains(strains, look)
        self._show_choices(look, look.views_of(shown.frame), look.colourings_of(shown.frame))
        of_demes = isinstance(shown.frame, DemeFrame)
        self.colouring.options["founder"].setText("Founder (not for demes)" if of_demes else "Founder")
        self.viewpoints.setEnabled(shown.drawable.is_solid)
        with QSignalBlocker(self.plane):
            bulges = outer_radius(shown.frame) if isinstance(shown.frame, RoughFrame) else 0
            reach = int(max(shown.scenario.final_radius, bulges))
            self.plane.setRange(-reach, reach)
            self.plane.setValue(round(look.slice_offset))

    def _show_strains(self, strains: tuple[Strain, ...], look: Look) -> None:
        if (strains, look.view, look.strain) != self._strains_shown:
            self._strains_shown = strains, look.view, look.strain
            self.strain.show_strains(strains, self._theme)
            chosen = strains[look.strain_among(len(strains))]
            if look.view == "see-through":
                all_but = f"All but {self.strain.label(strains[RESIDENT].name)}"
                self.strain.addAction(all_but, lambda: self._change(strain=None))
                chosen = Strain("Mutants", GREY) if look.strain is None else chosen
            self._strain_button.setIcon(self._theme.icon("strain", hex_code(chosen.colour)))
            self._strain_button.setText(f"{self.strain.label(chosen.name)} ▾")
            for control in filter(None, (self._strain_handle, self.strain.menuAction())):
                control.setVisible(len(strains) > 2)

    def _show_choices(self, look: Look, views: Collection[str], colourings: Collection[str]) -> None:
        for name, option in self.view.options.items():
            option.setVisible(name in views)
        self.view.show_choice(look.view, views)
        self.colouring.options["height"].setVisible("height" in colourings)
        self.colouring.show_choice(look.colouring, colourings)
        colouring = self.colouring.options[look.colouring]
        self._colour_button.setText(f"Colour: {colouring.text().lower()} ▾")
        self._colour_button.setToolTip(colouring.toolTip())
        for control in filter(None, (self._plane_handle, self.face)):
            control.setVisible(look.view == "slice")
