"""The two strains of a community that the theory and the studies of one clone are about."""

from functools import lru_cache

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from antagon.model.rule import mutates
from antagon.model.scenario import Scenario
from antagon.model.strains import MUTANT, RESIDENT
from antagon_gui.session.session import Session
from antagon_gui.session.sides import Sides
from antagon_gui.widgets.chart.drawing import chart_font
from antagon_gui.widgets.chart.marks import Table

_USUAL = RESIDENT, MUTANT


class ChosenPair(QObject):
    changed = pyqtSignal(arguments=[])

    def __init__(self, sides: Sides) -> None:
        super().__init__()
        self.sides = sides
        self._numbers = _USUAL

    def choose(self, resident: int, mutant: int) -> None:
        self._numbers = resident, mutant
        self.changed.emit()

    def numbers_in(self, scenario: Scenario) -> tuple[int, int]:
        """The resident and the mutant."""
        count = len(scenario.strains)
        return self._numbers if count > max(2, *self._numbers) else _USUAL

    def alone(self, scenario: Scenario) -> Scenario:
        """The paper's model of the two, under the present rule."""
        return _alone(scenario, *self.numbers_in(scenario))

    def remark(self, session: Session) -> str:
        """What sets `alone` apart from the run. Empty if nothing does."""
        scenario = session.scenario
        resident, mutant = (scenario.strains[number] for number in self.numbers_in(scenario))
        words = f"Mutant {mutant} among resident {resident}. " * (len(scenario.strains) > 2)
        parts = {
            "other strains": len(scenario.strains) > 2,
            "mutation": mutates(scenario.rule),
            "scheduled changes": session.initial.change,
        }
        left_out = ", ".join(part for part, present in parts.items() if present)
        return f"{words}Left out: {left_out}." if left_out else ""

    def labelled(self, table: Table, scenario: Scenario) -> Table:
        """With the pair's numbers, if there are other strains."""
        resident, mutant = self.numbers_in(scenario)
        return table.with_columns(resident=resident, mutant=mutant) if len(scenario.strains) > 2 else table


@lru_cache(maxsize=4)
def _alone(scenario: Scenario, resident: int, mutant: int) -> Scenario:
    """Without names or colours, so that changing them starts no new runs."""
    pair = scenario.pair(resident, mutant)
    return pair.replace(sigma=pair.sigma, delta=pair.delta, strains=None, colours=None)


class PairChoice(QWidget):
    """A row under a panel's header, which shows only while a side has more than two strains."""

    def __init__(self, pair: ChosenPair, rows: QVBoxLayout) -> None:
        super().__init__()
        rows.insertWidget(1, self)
        self._pair = pair
        self._names: tuple[str, ...] = ()
        self._shown = _USUAL
        self.resident, self.mutant = QComboBox(), QComboBox()
        self.setFont(chart_font())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for words, role, box in ("Mutant", "mutant", self.mutant), ("among", "resident", self.resident):
            box.setAccessibleName(f"The {role} strain")
            box.setToolTip(f"The strain that the survival panel and the phase diagram take as the {role}")
            box.setMinimumWidth(1)
            box.activated.connect(self._choose)
            layout.addWidget(QLabel(words))
            layout.addWidget(box, 1)
        pair.changed.connect(self._show_pair)
        pair.sides.changed.connect(self._show_pair)
        self._show_pair()

    def _choose(self) -> None:
        """Choosing the other's strain swaps the two."""
        resident, mutant = self.resident.currentIndex(), self.mutant.currentIndex()
        self._pair.choose(*(self._shown[::-1] if resident == mutant else (resident, mutant)))

    def _show_pair(self) -> None:
        scenario = max((session.scenario for session in self._pair.sides.shown), key=lambda each: len(each.strains))
        self._shown = self._pair.numbers_in(scenario)
        for box, number in zip((self.resident, self.mutant), self._shown, strict=True):
            if scenario.strains != self._names:
                box.clear()
                box.addItems(scenario.strains)
            box.setCurrentIndex(number)
        self._names = scenario.strains
        self.setVisible(len(self._names) > 2)
