"""Frames made ready to draw. All the array work is done here, on any thread and without GL."""

from dataclasses import dataclass, replace

from antagon.errors import InputError
from antagon.model.frame import Frame, LatticeFrame, TumorFrame
from antagon_gui.scene.camera import axes_facing_focus, slice_normal
from antagon_gui.scene.camera import camera_for as camera_for
from antagon_gui.scene.cut import CLEARANCE, Cut, Plane, wedge
from antagon_gui.scene.lattice.pyramid import Pyramid, build_pyramid
from antagon_gui.scene.lattice.space_time import Past, Stack, build_stack
from antagon_gui.scene.look import DEFAULT_LOOK, Look
from antagon_gui.scene.tumor.cutaway import Cutaway, build_cutaway
from antagon_gui.scene.tumor.sectors import Sectors, build_sectors
from antagon_gui.scene.tumor.shell import Shell, build_shell
from antagon_gui.scene.tumor.tints import Founders, Tints, founder_texels


@dataclass(frozen=True, eq=False)
class TumorDrawable:
    frame: TumorFrame
    chosen: Shell | Sectors | Cutaway
    """The cells that the look can show."""
    look: Look = DEFAULT_LOOK


@dataclass(frozen=True, eq=False)
class MonolayerDrawable:
    frame: LatticeFrame
    pyramid: Pyramid
    look: Look = DEFAULT_LOOK


@dataclass(frozen=True, eq=False)
class StackDrawable:
    frame: LatticeFrame
    stack: Stack
    look: Look


Drawable = TumorDrawable | MonolayerDrawable | StackDrawable


def prepare(
    frame: Frame, look: Look = DEFAULT_LOOK, founders: Founders | None = None, past: Past | None = None
) -> Drawable:
    """The result is immutable, and serves any camera. Its `look` is what was drawn: as much of this one as applies.

    The founder colouring needs `founders`, shaped like the cells. The space-time view stacks `past` under the frame.
    """
    if not isinstance(frame, TumorFrame | LatticeFrame):
        raise TypeError(f"Only a frame can be drawn, not {type(frame).__name__}.")
    if isinstance(frame, TumorFrame) and look.needs_interior and frame.first_known > 0:
        raise InputError(
            f"The {look.view} view needs the inside of the tumor, and only its surface is at hand. "
            "Store the run with --store all."
        )
    look = look.suited_to(frame)
    if look.colouring != "founder":
        founders = None
    elif founders is None:
        look = replace(look, colouring="strain")
    elif founders.shape != frame.cells.shape:
        raise ValueError(f"Founders of shape {founders.shape} do not belong to cells of shape {frame.cells.shape}.")
    if isinstance(frame, TumorFrame):
        return TumorDrawable(frame, _choose_cells(frame, look, Tints(look.colouring, founders)), look)
    if look.view == "space-time":
        return StackDrawable(frame, build_stack(frame, past or Past()), look)
    texels = frame.cells if founders is None else founder_texels(frame, founders)
    return MonolayerDrawable(frame, build_pyramid(texels), look)


def _choose_cells(frame: TumorFrame, look: Look, tints: Tints) -> Shell | Sectors | Cutaway:
    if look.view == "wedge":
        return build_cutaway(frame, wedge(axes_facing_focus(frame)), tints)
    if look.view == "slice":
        return build_cutaway(frame, Cut((Plane(slice_normal(frame, look), look.slice_offset + CLEARANCE),)), tints)
    return build_sectors(frame, tints) if look.view == "see-through" else build_shell(frame, tints)
