"""What every kind of frame becomes once it is ready to draw."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import Frame
from antagon_gui.scene.camera import Pair, View, bounds
from antagon_gui.scene.look import Look
from antagon_gui.scene.palette import Premultiplied

Painter = TypeVar("Painter")


class Painters:
    """One painter of each class, made on first use. They hold GL objects, and so belong to one context."""

    def __init__(self) -> None:
        self._made: dict[type[Any], Any] = {}

    def __getitem__(self, kind: type[Painter]) -> Painter:
        if kind not in self._made:
            self._made[kind] = kind()
        return cast(Painter, self._made[kind])


@dataclass(frozen=True)
class Tile:
    """The viewport that is to be filled."""

    view: View
    backdrop: Premultiplied
    samples: int
    """So many of its pixels each way will become one."""
    thinning: int
    """One sphere in so many is drawn."""


@dataclass(frozen=True, eq=False)
class Drawable(ABC):
    """Immutable, and good for any camera."""

    frame: Frame
    look: Look
    """What is drawn: as much of the look that was asked for as applies."""

    @property
    def is_solid(self) -> bool:
        """Whether it can be turned."""
        return True

    @property
    def sphere_count(self) -> int:
        """How many cells it draws one by one."""
        return 0

    def extent(self, view: View) -> tuple[Pair, Pair]:
        """Two corners of a rectangle that holds all that it draws, in the view's plane."""
        return bounds(self.frame)

    def cell_at(self, view: View, pixel: Pair) -> int | None:
        """The front-most drawn cell, as an index into `by_site`. `pixel` counts from the lower left.

        A crevice belongs to the nearest cell.
        """
        return self._pick(view, np.array(view.corner) + np.array(pixel) / view.scale)

    @abstractmethod
    def paint(self, painters: Painters, tile: Tile) -> None: ...

    @abstractmethod
    def _pick(self, view: View, place: NDArray[np.float64]) -> int | None: ...
