"""What a rule of two strains does to one new cell, or to one deme."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from antagon.geometry import geometry_of
from antagon.model.rule import Rule, mutates
from antagon.model.scenario import Scenario, strains_of
from antagon.model.strains import MUTANT, RESIDENT, STRAINS, Strain
from antagon_gui.widgets.family import FAMILY_HEIGHT, FAMILY_WIDTH, draw_cell, draw_family

_CELL_TIP = (
    "Each new cell takes the strain of one of its three parents. With σ = δ = 0, one mutant parent gives a mutant "
    "daughter 33.3% of the time, and two 66.7%. δ raises both chances, and σ pulls them apart."
)
_DEME_TIP = (
    "Each generation, after migration, selection changes a deme's mutant share f by f (1 − f) [δ/2 + σ (2f − 1)]. "
    "Its N cells are then drawn at random with that share."
)


class RulePicture(QWidget):
    """The mutant in the minority and in the majority, above a caption and the names of the strains."""

    def __init__(self) -> None:
        super().__init__()
        self.cases: list[tuple[list[float], float]] = []
        """The parents' mutant shares, and the daughter's."""
        self._caption = ""
        self._strains: tuple[Strain, ...] = STRAINS
        self.setFixedHeight(FAMILY_HEIGHT + 2 * self.fontMetrics().height() + 6)

    def show_scenario(self, scenario: Scenario) -> None:
        rule, self._strains = scenario.rule, strains_of(scenario)
        mutant = self._strains[MUTANT].role or self._strains[MUTANT].name
        if geometry_of(scenario).has_demes:
            self.cases = [([share], _selected(share, rule)) for share in (0.25, 0.75)]
            when = "before drift" if mutates(rule) else "after selection"
            self._caption, tip = f"A deme ¼ or ¾ {mutant}, {when}", _DEME_TIP
        else:
            self.cases = [([MUTANT, RESIDENT, RESIDENT], rule.p1), ([RESIDENT, MUTANT, MUTANT], rule.p2)]
            self._caption, tip = f"Parents → chance of {mutant} daughter", _CELL_TIP
        if mutates(rule):
            (_, forth), (back, _) = rule.mutations
            self.cases = [(parents, share * (1 - back) + (1 - share) * forth) for parents, share in self.cases]
            tip += " The numbers shown include mutation."
        self.setToolTip(f"<p>{tip}</p>")
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        line, half = self.fontMetrics().height(), self.width() / 2
        ink, muted = self.palette().windowText().color(), self.palette().placeholderText().color()
        centred = Qt.AlignmentFlag.AlignVCenter

        def elided(text: str, room: float) -> str:
            return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(room))

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(muted)
            painter.drawText(QRectF(0, 0, self.width(), line), centred, elided(self._caption, self.width()))
            for column, ((parents, daughter), strain) in enumerate(zip(self.cases, (MUTANT, RESIDENT), strict=False)):
                left, top = column * half, line + 3
                draw_family(painter, QPointF(left, top), parents, daughter, muted, self._strains)
                painter.setPen(ink)
                painter.drawText(QRectF(left + FAMILY_WIDTH + 4, top, half, FAMILY_HEIGHT), centred, f"{daughter:z.1%}")
                top += FAMILY_HEIGHT + 3
                draw_cell(painter, QPointF(left + 5, top + line / 2), 4.5, strain, muted, self._strains)
                painter.setPen(muted)
                painter.drawText(
                    QRectF(left + 14, top, half, line), centred, elided(self._strains[strain].title, half - 14)
                )


def _selected(share: float, rule: Rule) -> float:
    """The demes' own step is a kernel, which the GUI thread must not wait to compile."""
    return min(max(share + share * (1 - share) * (rule.delta / 2 + rule.sigma * (2 * share - 1)), 0), 1)
