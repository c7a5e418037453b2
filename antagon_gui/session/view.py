"""What the visible run hands to the window."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from antagon.model.frame import Frame
from antagon.model.history import Series, Stroke
from antagon.model.rule import Rule
from antagon.model.scenario import Scenario
from antagon.model.schedule import RuleChange
from antagon_gui.scene.look import Look
from antagon_gui.session.paint import DiscFate, Paint

if TYPE_CHECKING:
    from antagon_gui.scene.drawable import Drawable


@dataclass(frozen=True, eq=False)
class RunView:
    """All that the window shows of one generation, worked out off the GUI thread."""

    scenario: Scenario
    """As the run began, with its seed, and its present length, names and colours."""
    frame: Frame
    previous: Frame | None
    """A monolayer's generation before this one, once `Session.ask_for_parents` has asked for it."""
    drawable: "Drawable"
    look: Look
    """What `drawable` shows: the session's look, or the nearest that this frame has."""
    yellow_fraction: float
    series: Series
    """Up to this generation, thinned. While a large tumor grows, it ends earlier."""
    rule: Rule
    """The one that will make the next generation."""
    changes: tuple[RuleChange, ...]
    strokes: tuple[Stroke, ...]
    """Like `changes`, they may lie ahead of this generation."""
    paints: tuple[Paint, ...]
    discs: tuple[DiscFate, ...]
    earliest: int
    """Before this generation only saved surfaces can be shown, and nothing can be changed."""
    saved_surfaces: tuple[int, ...]
    furthest: int
    finished: bool
    undoable: int
    redoable: int
    """The numbers of the gestures that undo and redo would act on, or 0."""
    unsaved: bool
    packed_radius: float
    """How far the tumor's packing is known to be cached. 0 for a monolayer."""
    requests: int
    """How many of the window's requests it reflects."""
    take: object | None
    """The take that this view must be filmed for. The run waits until it has been."""
