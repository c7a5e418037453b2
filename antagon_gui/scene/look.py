"""The choices of what to show of a frame. They decide which cells are sent to GL, so a change needs a new drawable."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

from antagon.errors import InputError
from antagon.model import checks
from antagon.model.frame import Frame, RoughFrame, TumorFrame
from antagon.model.rule import strain_count
from antagon.model.strains import MUTANT, PALETTE
from antagon_gui.scene.cut import Plane, Vector

TumorView = Literal["surface", "see-through", "wedge", "slice"]
ViewName = Literal[TumorView, "space-time"]
Colouring = Literal["strain", "birth", "founder", "height"]

VIEWS: tuple[TumorView, ...] = get_args(TumorView)
"""Those of a tumor."""
ALL_VIEWS: tuple[ViewName, ...] = get_args(ViewName)
VIEWS_OF_A_STRAIN: tuple[ViewName, ...] = ("see-through", "space-time")
COLOURINGS: tuple[Colouring, ...] = get_args(Colouring)


@dataclass(frozen=True)
class Look:
    view: ViewName = "surface"
    """A tumor from outside, with some strains as glass, or cut open; a monolayer from above, or stacked in time."""
    colouring: Colouring = "strain"
    slice_normal: Vector | None = None
    """Points to the side that the slice takes away. By default the plane lies along the mutant's sector."""
    slice_offset: float = 0.0
    """From the tumor's centre along the normal, in diameters."""
    strain: int | None = None
    """The chosen one. Without one, see-through shows all but strain 0, and space-time and S(k) strain 1."""

    def __post_init__(self) -> None:
        for name, choices in ("view", ALL_VIEWS), ("colouring", COLOURINGS):
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"There is no {name} {value!r}. Choose {', '.join(choices[:-1])} or {choices[-1]}.")
        object.__setattr__(self, "slice_offset", checks.number("slice_offset", self.slice_offset))
        if self.strain is not None:
            object.__setattr__(self, "strain", checks.whole("strain", self.strain, 0, len(PALETTE) - 1))
        if self.slice_normal is not None:
            object.__setattr__(self, "slice_normal", tuple(map(float, self.slice_normal)))
            Plane(self.slice_normal)  # refuses a normal with no direction

    @property
    def needs_interior(self) -> bool:
        """Whether a tumor's surface alone is too little to draw it from."""
        return self.view in VIEWS[1:]

    def strain_among(self, count: int) -> int:
        """For what shows one strain only."""
        return self.strain if self.strain is not None and self.strain < count else MUTANT

    def solid_strains(self, count: int) -> range:
        """Those that the view draws. The others are glass."""
        if self.view not in VIEWS_OF_A_STRAIN:
            return range(count)
        chosen = self.strain_among(count)
        return (
            range(MUTANT, count) if self.view == "see-through" and chosen != self.strain else range(chosen, chosen + 1)
        )

    @staticmethod
    def views_of(frame: Frame) -> tuple[ViewName, ...]:
        if isinstance(frame, TumorFrame):
            return ("surface",) if frame.first_known else VIEWS
        return "surface", "space-time"

    def colourings_of(self, frame: Frame) -> tuple[Colouring, ...]:
        """Those that this view of the frame can take. All of a monolayer's cells are born at once."""
        traceable = frame.cells.dtype.kind != "f"
        if isinstance(frame, TumorFrame):
            applies = {"founder": traceable and not frame.first_known, "height": isinstance(frame, RoughFrame)}
            return tuple(colouring for colouring in COLOURINGS if applies.get(colouring, True))
        if self.view == "space-time":
            return "strain", "birth"
        return ("strain", "founder") if traceable else ("strain",)

    def suited_to(self, frame: Frame) -> Self:
        """With the default in place of a view, a colouring or a strain that the frame lacks."""
        look = self if self.view in self.views_of(frame) else replace(self, view="surface")
        if look.strain is not None and look.strain >= strain_count(frame.rule):
            look = replace(look, strain=None)
        return look if look.colouring in look.colourings_of(frame) else replace(look, colouring="strain")


DEFAULT_LOOK = Look()
