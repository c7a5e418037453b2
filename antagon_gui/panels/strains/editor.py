"""The pages on which a community is edited, above its diagram."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QTabBar, QVBoxLayout, QWidget

from antagon.errors import InputError
from antagon.model.community import LABELS
from antagon.model.limits import MAX_STRAINS
from antagon.model.scenario import Scenario
from antagon_gui.panels.strains.diagram import Diagram
from antagon_gui.panels.strains.matrix_grid import MatrixGrid
from antagon_gui.panels.strains.parts import Entry
from antagon_gui.panels.strains.strain_list import StrainList
from antagon_gui.session.communities import with_new_strain, without_strain
from antagon_gui.session.memory import Confirm
from antagon_gui.session.session import Session
from antagon_gui.widgets.fields import in_plain_words

_PAGES = {
    "Payoffs": "What a neighbour of the column’s strain adds to the growth rate of the row’s.",
    "Mutations": "The chance that a daughter of the row’s strain becomes the column’s.",
    "Names": "Each strain’s colour, name and share of the start.",
}


class StrainEditor(QWidget):
    def __init__(self, session: Session, confirm: Confirm) -> None:
        super().__init__()
        self._session, self._confirm = session, confirm
        self._refused: Entry | None = None
        self.payoffs, self.mutations = MatrixGrid("payoff"), MatrixGrid("mutation")
        self.names = StrainList(session.scenario)
        self._pages = self.payoffs, self.mutations, self.names
        self.diagram = Diagram()
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setUsesScrollButtons(False)
        for title in _PAGES:
            self.tabs.addTab(title)
        self.add = QPushButton("Add")
        self.add.setObjectName("small")
        self.add.setToolTip(f"Add a strain, up to {MAX_STRAINS}, and start again")
        self._hint, self.complaint = QLabel(), QLabel()
        for label, role in ((self._hint, "muted"), (self.complaint, "error")):
            label.setWordWrap(True)
            label.setTextFormat(Qt.TextFormat.PlainText)
            label.setProperty("role", role)

        top = QHBoxLayout()
        top.setSpacing(0)
        top.addWidget(self.tabs)
        top.addStretch()
        top.addWidget(self.add)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 6, 4)
        layout.setSpacing(5)
        layout.addLayout(top)
        for widget in (self._hint, *self._pages, self.complaint):
            layout.addWidget(widget)
        layout.addWidget(self.diagram, 1000)
        layout.addStretch(1)

        for page in self._pages:
            page.edited.connect(self._edit)
        self.add.clicked.connect(lambda: self._rebuild(with_new_strain))
        self.names.removed.connect(lambda strain: self._rebuild(partial(without_strain, strain=strain)))
        self.tabs.currentChanged.connect(lambda: self._complain(""))
        session.restarted.connect(lambda: self._complain(""))
        session.scenario_changed.connect(self._show_scenario)
        self._complain("")

    def _edit(self, entry: Entry | None, changes: dict[str, Any]) -> None:
        try:
            scenario = self._session.outcome_of(changes)
        except InputError as error:
            self._complain(str(error) if changes.keys() <= {*LABELS} else in_plain_words(str(error)), entry)
            return
        self._complain("")
        act = partial(self._session.edit, **changes)
        if self._session.restarts_for(changes):
            self._confirm(act, self._show_scenario, scenario)
        else:
            act()

    def _rebuild(self, altered: Callable[[Scenario], Scenario]) -> None:
        try:
            scenario = altered(self._session.initial)
        except InputError as error:
            self._complain(in_plain_words(str(error)))
        else:
            self._confirm(partial(self._session.load, scenario), self._show_scenario, scenario)

    def _complain(self, message: str, entry: Entry | None = None) -> None:
        """One refusal stands at a time. An empty message clears it."""
        before, self._refused = self._refused, entry
        for marked in filter(None, (before, entry)):
            marked.set_refused(marked is entry)
        self.complaint.setText(message)
        self.complaint.setVisible(bool(message))
        self._show_scenario()

    def _show_scenario(self) -> None:
        scenario, shown = self._session.scenario, self._pages[self.tabs.currentIndex()]
        shown.show_scenario(scenario)
        for page in sorted(self._pages, key=lambda page: page is shown):
            page.setVisible(page is shown)
        self._hint.setText(_PAGES[self.tabs.tabText(self.tabs.currentIndex())])
        count = len(scenario.strains)
        self.diagram.setMinimumHeight(70 + 10 * count)
        self.diagram.setMaximumHeight(90 if count == 2 else 110 + 18 * count)
        self.diagram.show_scenario(scenario, mutations=shown is self.mutations)
        self.add.setEnabled(count < MAX_STRAINS)
