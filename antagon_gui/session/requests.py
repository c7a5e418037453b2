"""What the window can ask of the visible run. Requests are carried out in turn, and are light to import."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon_gui.session.paint import Paint


@dataclass(frozen=True)
class Seek:
    generation: int


@dataclass(frozen=True)
class Step:
    pass


@dataclass(frozen=True)
class Steer:
    gesture: int
    rule: Rule


@dataclass(frozen=True, eq=False)
class Dab:
    """A round brush, pressed on `cell` or drawn to it from `previous`."""

    gesture: int
    """Requests with one number are undone together, and their dabs make one stroke."""
    generation: int
    cell: int
    previous: int | None
    radius: float
    strain: int
    is_disc: bool = False


@dataclass(frozen=True)
class Undo:
    pass


@dataclass(frozen=True)
class Redo:
    pass


@dataclass(frozen=True)
class Follow:
    """Show this generation, with the paint of another run."""

    generation: int
    paints: tuple[Paint, ...]


@dataclass(frozen=True)
class Extend:
    longer: Scenario


@dataclass(frozen=True)
class Relabel:
    """Take this scenario's names and colours."""

    scenario: Scenario


@dataclass(frozen=True)
class Save:
    path: Path
    done: Callable[[Path], object] | None


Request = Seek | Step | Steer | Dab | Undo | Redo | Follow | Extend | Relabel | Save


def supersedes(request: Request, waiting: Request) -> bool:
    """Whether the request before this one need not be carried out any more."""
    if isinstance(request, Steer):
        return isinstance(waiting, Steer) and waiting.gesture == request.gesture
    return isinstance(request, Seek | Follow) and type(waiting) is type(request)
