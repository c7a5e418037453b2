"""What the window can ask of the visible run. Requests are carried out in turn, and are light to import."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from antagon.model.rule import Rule
from antagon.model.scenario import Scenario


@dataclass(frozen=True)
class Seek:
    generation: int


@dataclass(frozen=True)
class Step:
    pass


@dataclass(frozen=True)
class Steer:
    rule: Rule


@dataclass(frozen=True, eq=False)
class Dab:
    """A round brush, pressed on `cell` or drawn to it from `previous`."""

    drag: int
    """Dabs with one number make one stroke."""
    generation: int
    cell: int
    previous: int | None
    radius: float
    strain: int


@dataclass(frozen=True)
class Undo:
    pass


@dataclass(frozen=True)
class Follow:
    """Show this generation, with the paint of another run."""

    generation: int
    dabs: tuple[Dab, ...]


@dataclass(frozen=True)
class Extend:
    longer: Scenario


@dataclass(frozen=True)
class Save:
    path: Path
    done: Callable[[Path], object] | None


Request = Seek | Step | Steer | Dab | Undo | Follow | Extend | Save
