"""The choices of what to show of a frame. They decide which cells are sent to GL, so a change needs a new drawable."""

from dataclasses import dataclass
from typing import Literal, get_args

from antagon.errors import InputError

TumorView = Literal["surface", "see-through", "wedge"]
VIEWS: tuple[TumorView, ...] = get_args(TumorView)


@dataclass(frozen=True)
class Look:
    view: TumorView = "surface"
    """How a tumor is shown: from outside, with its blue cells as glass, or cut open. A monolayer ignores it."""

    def __post_init__(self) -> None:
        if self.view not in VIEWS:
            raise InputError(f"There is no view {self.view!r}. Choose {', '.join(VIEWS[:-1])} or {VIEWS[-1]}.")

    @property
    def needs_interior(self) -> bool:
        """Whether a tumor's surface alone is too little to draw it from."""
        return self.view != "surface"


DEFAULT_LOOK = Look()
