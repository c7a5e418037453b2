"""Frames made ready to draw. All the array work is done here, on any thread and without GL."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from antagon.errors import InputError
from antagon.model.frame import Frame, LatticeFrame, RoughFrame, TumorFrame
from antagon_gui.scene.drawable import Drawable
from antagon_gui.scene.lattice.space_time import Past
from antagon_gui.scene.lattice.visual import prepare_lattice
from antagon_gui.scene.look import DEFAULT_LOOK, Look
from antagon_gui.scene.rough.visual import prepare_rough
from antagon_gui.scene.tints import Founders
from antagon_gui.scene.tumor.visual import prepare_tumor

VISUALS: dict[type[Frame], Callable[[Any, Look, Founders | None, Past | None], Drawable]] = {
    LatticeFrame: prepare_lattice,
    TumorFrame: prepare_tumor,
    RoughFrame: prepare_rough,
}
"""A kind of frame that is not listed is drawn as its nearest base class is."""


def prepare(
    frame: Frame, look: Look = DEFAULT_LOOK, founders: Founders | None = None, past: Past | None = None
) -> Drawable:
    """The founder colouring needs `founders`, shaped like the cells. The space-time view stacks `past` under them."""
    visual = next((VISUALS[kind] for kind in type(frame).__mro__ if kind in VISUALS), None)
    if visual is None:
        raise TypeError(f"There is no way to draw a {type(frame).__name__}.")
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
    return visual(frame, look, founders, past)
