"""Frames made ready to draw. All the array work is done here, on any thread and without GL."""

from dataclasses import dataclass

from antagon.model.frame import Frame, LatticeFrame, SphereFrame
from antagon_gui.scene.pyramid import Pyramid, build_pyramid
from antagon_gui.scene.shell import Shell, build_shell


@dataclass(frozen=True, eq=False)
class TumorDrawable:
    frame: SphereFrame
    shell: Shell


@dataclass(frozen=True, eq=False)
class MonolayerDrawable:
    frame: LatticeFrame
    pyramid: Pyramid


Drawable = TumorDrawable | MonolayerDrawable


def prepare(frame: Frame) -> Drawable:
    """The result is immutable, and serves any camera."""
    if isinstance(frame, SphereFrame):
        return TumorDrawable(frame, build_shell(frame))
    if isinstance(frame, LatticeFrame):
        return MonolayerDrawable(frame, build_pyramid(frame.cells))
    raise TypeError(f"Only a frame can be drawn, not {type(frame).__name__}.")
