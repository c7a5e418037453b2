"""The runs that the window shows: one, or under Compare two."""

import math

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.model.community import LABELS
from antagon.model.matrices import zeros
from antagon.model.numerals import count_of
from antagon.model.scenario import Scenario
from antagon.model.symbols import equations
from antagon_gui.session.communities import differences, effects
from antagon_gui.session.session import Session

_NAMES = ("First", "Second")
_NOT_COMPARED = {"sigma", "delta", "payoffs", "mutations", "seed", "image", *LABELS}


class Sides(QObject):
    """While both are shown, the second has its view of a generation just before the first announces its own."""

    changed = pyqtSignal(arguments=[])
    """The comparison has begun or ended, or a side's facts have changed."""

    def __init__(self, first: Session) -> None:
        super().__init__()
        self.first = first
        self.second = Session(first.scenario, threads=first.threads)
        self.both = first, self.second
        self.comparing = False
        self.paint_left_out = False
        """Whether the first has paint that has no place among the second's cells or strains."""
        for session in self.both:
            session.scenario_changed.connect(self.changed)

    @property
    def shown(self) -> tuple[Session, ...]:
        return self.both if self.comparing else (self.first,)

    @property
    def second_is_steered(self) -> bool:
        """By hand, in ways that no file holds."""
        return self.second.unsaved and bool(self.second.undoable)

    def undo(self) -> None:
        """The latest edit of either side."""
        self.first.set_playing(False)
        max(self.shown, key=lambda session: session.undoable).undo()

    def redo(self) -> None:
        self.first.set_playing(False)
        min(self.shown, key=lambda session: session.redoable or math.inf).redo()

    def name(self, session: Session) -> str:
        return _NAMES[self.both.index(session)]

    def facts(self, session: Session) -> list[str]:
        """Its name with its rule in brief, then whatever else tells it from the other side."""
        other = self.both[session is self.first]
        ours, theirs = session.scenario.options(), other.scenario.options()
        facts = _rule_facts(session.scenario, other.scenario)
        if (scheduled := len(session.initial.change)) != len(other.initial.change):
            facts.append(count_of(scheduled, "scheduled change"))
        for name, value in ours.items():
            if name not in _NOT_COMPARED and theirs.get(name, value) != value:
                shown = " : ".join(f"{share:.3g}" for share in value) if name == "fractions" else value
                facts.append(equations([(name, shown)]))
        if self.paint_left_out and session is self.second:
            facts.insert(0, "without the paint")
        return [f"{self.name(session)}: {facts[0]}", *facts[1:]]


def _rule_facts(ours: Scenario, theirs: Scenario) -> list[str]:
    count = len(ours.strains)
    is_alike = count == len(theirs.strains)
    if count == 2:
        facts = [equations([(name, getattr(ours, name))]) for name in ("sigma", "delta")]
    elif not is_alike:
        facts = [f"{count} strains"]
    elif bool(effects(ours.payoffs)) != bool(effects(theirs.payoffs)):
        facts = ["interacting" if effects(ours.payoffs) else "no interactions"]
    else:
        facts = [f"{count} strains", *differences("payoff", ours.payoffs, theirs.payoffs)]
    return facts + differences("mutation", ours.mutations, theirs.mutations if is_alike else zeros(count))
