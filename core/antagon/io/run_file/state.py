"""What a run needs to go on."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from antagon.model.frame import Frame

if TYPE_CHECKING:
    from antagon.engines.packer.shells import Rim


@dataclass(frozen=True, eq=False)
class State:
    frame: Frame
    rim: "Rim | None" = None
    """A tumor's outer shell in float64, from which packing goes on."""
    start_count: int = 0
    """How many cells a tumor had at generation 0."""
    first_frame: Frame | None = None
    """A stored lattice's generation 0, from which the generations between can be grown again."""
