"""Frames made ready to draw. All the array work is done here, on any thread and without GL."""

from dataclasses import dataclass

from antagon.errors import InputError
from antagon.model.frame import Frame, LatticeFrame, SphereFrame
from antagon_gui.scene.camera import axes_facing_focus
from antagon_gui.scene.cut import wedge
from antagon_gui.scene.cutaway import Cutaway, build_cutaway
from antagon_gui.scene.look import DEFAULT_LOOK, Look
from antagon_gui.scene.pyramid import Pyramid, build_pyramid
from antagon_gui.scene.sectors import Sectors, build_sectors
from antagon_gui.scene.shell import Shell, build_shell


@dataclass(frozen=True, eq=False)
class TumorDrawable:
    frame: SphereFrame
    chosen: Shell | Sectors | Cutaway
    """The cells that the look can show."""


@dataclass(frozen=True, eq=False)
class MonolayerDrawable:
    frame: LatticeFrame
    pyramid: Pyramid


Drawable = TumorDrawable | MonolayerDrawable


def prepare(frame: Frame, look: Look = DEFAULT_LOOK) -> Drawable:
    """The result is immutable, and serves any camera."""
    if isinstance(frame, SphereFrame):
        if look.needs_interior and frame.first_known > 0:
            raise InputError(
                f"The {look.view} view needs the inside of the tumor, and only its surface is at hand. "
                "Store the run with --store all."
            )
        if look.view == "wedge":
            return TumorDrawable(frame, build_cutaway(frame, wedge(axes_facing_focus(frame))))
        return TumorDrawable(frame, build_sectors(frame) if look.view == "see-through" else build_shell(frame))
    if isinstance(frame, LatticeFrame):
        return MonolayerDrawable(frame, build_pyramid(frame.cells))
    raise TypeError(f"Only a frame can be drawn, not {type(frame).__name__}.")
