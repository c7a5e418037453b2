"""The runs that the window shows: one, or under Compare two."""

import math

from PyQt6.QtCore import QObject, pyqtSignal

from antagon.model.symbols import equations
from antagon_gui.session.session import Session

_NAMES = ("First", "Second")
_NOT_COMPARED = {"sigma", "delta", "seed", "image"}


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
        """Whether the first has paint that has no place among the second's cells."""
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
        """Its name with σ, then δ, then whatever else tells it from the other side."""
        ours, theirs = (side.scenario.options() for side in (session, self.both[session is self.first]))
        differing = [name for name in ours if name not in _NOT_COMPARED and theirs.get(name, ours[name]) != ours[name]]
        facts = [equations([(name, ours[name])]) for name in ("sigma", "delta", *differing)]
        if self.paint_left_out and session is self.second:
            facts.insert(0, "without the paint")
        return [f"{self.name(session)}: {facts[0]}", *facts[1:]]
