"""A monolayer's generations, stacked into a box with time rising."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from antagon.model.frame import Frame, LatticeFrame, share_of
from antagon.model.rule import strain_count
from antagon.model.strains import MUTANT
from antagon_gui.scene.camera import stack_box
from antagon_gui.scene.cut import Vector
from antagon_gui.scene.lattice.isosurface import Mesh, count_faces, isosurface

LAYER_SIDE = 192
"""A larger monolayer is sampled down to this many voxels along its longer side."""
LAYERS_PER_OCTAVE = 64
MAX_FACES = 250_000

_MAX_LEVELS = 96
_SHORTEST_AXIS = 20
"""In generations. The box fills up to here, and then its contents are pressed down to make room."""

Layer = NDArray[np.uint8]
"""A plane of shares for each strain but the first, which has the rest."""


class Past:
    """Small copies of a monolayer's generations: all the first 128, then 64 for each doubling of time.

    So every earlier time has as fine a past as the latest, and a million generations take 35 MB for each strain but
    the first. Use it on one thread.
    """

    def __init__(self) -> None:
        self._layers: dict[int, tuple[int, Layer]] = {}
        """For each slot, a generation in it and its layer."""
        self._shape: tuple[int, ...] = ()

    @property
    def nbytes(self) -> int:
        return sum(layer.nbytes for _, layer in self._layers.values())

    def add(self, frame: Frame) -> None:
        """In any order. A frame that differs from the one kept for its generation is a branch, and ends the future."""
        if not isinstance(frame, LatticeFrame):
            return
        if _shape_of(frame) != self._shape:
            self._layers, self._shape = {}, _shape_of(frame)
        generation, slot = frame.generation, _slot(frame.generation)
        kept, old = self._layers.get(slot, (math.inf, None))
        if generation <= kept:
            layer = _layer_of(frame)
            if generation == kept and old is not None and not np.array_equal(layer, old):
                self.forget_after(generation)
            self._layers[slot] = generation, layer

    def forget_after(self, generation: int) -> None:
        """For a branch that is known of before its frames differ."""
        self._layers = {slot: kept for slot, kept in self._layers.items() if kept[0] <= generation}

    def missing(self, generation: int) -> list[int]:
        """The generations to `add`, in order, for a stack up to this one to have no gaps."""
        return sorted({_slot(time) for time in _levels(0, generation)[:-1]} - self._layers.keys())

    def volume(self, frame: LatticeFrame, strain: int = MUTANT) -> tuple[int, NDArray[np.uint8]]:
        """The first generation known, and the strain's shares at even steps from there up to this frame."""
        known = dict(self._layers.values()) if _shape_of(frame) == self._shape else {}
        known[frame.generation] = _layer_of(frame)
        times = sorted(known)
        levels = _levels(times[0], frame.generation)
        layers = (known[times[bisect.bisect(times, level) - 1]] for level in levels)
        return times[0], np.stack([each[strain - 1] if strain else 255 - each.sum(0, np.uint8) for each in layers])


@dataclass(frozen=True, eq=False)
class Stack:
    mesh: Mesh
    """The surface of the strain, in diameters from the middle of the box."""
    box: Vector
    duration: int
    """The generation at the top of the box. That at the bottom is 0."""
    generation: int

    def height_of(self, generation: float) -> float:
        return (generation / self.duration - 0.5) * self.box[2]


def build_stack(frame: LatticeFrame, past: Past, strain: int) -> Stack:
    first, volume = past.volume(frame, strain)
    # Fine noise has more surface than can be drawn, or made out.
    while count_faces(volume) > MAX_FACES:
        volume = _coarser(volume)
    box, duration = stack_box(frame), max(frame.generation, _SHORTEST_AXIS)
    bottom, top = (np.array([first, frame.generation]) / duration - 0.5) * box[2]
    bottom = min(bottom, top - box[2] / 200)
    mesh = isosurface(volume, (-box[0] / 2, -box[1] / 2, bottom), (box[0] / 2, box[1] / 2, top))
    return Stack(mesh, box, duration, frame.generation)


def _shape_of(frame: LatticeFrame) -> tuple[int, ...]:
    return strain_count(frame.rule), *frame.cells.shape


def _slot(generation: int) -> int:
    spacing = 1 << max((generation // LAYERS_PER_OCTAVE).bit_length() - 1, 0)
    return generation - generation % spacing


def _levels(first: int, last: int) -> list[int]:
    return [round(time) for time in np.linspace(first, last, min(last - first + 1, _MAX_LEVELS))]


def _layer_of(frame: LatticeFrame) -> Layer:
    """Each voxel is the mean of 2 by 2 cells spread over it, so the cost does not grow with the lattice."""
    sides = frame.cells.shape[:2]
    shrink = max(max(sides) / LAYER_SIDE, 1)
    rows, columns = (_spread(side, 2 * max(round(side / shrink), 2)) for side in sides)
    sampled = replace(frame, cells=frame.cells.take(rows, axis=0).take(columns, axis=1))
    samples = np.stack([share_of(sampled, strain) for strain in range(1, strain_count(frame.rule))])
    pairs = samples[:, ::2] + samples[:, 1::2]
    layer: Layer = ((pairs[..., ::2] + pairs[..., 1::2]) * np.float32(255 / 4)).astype(np.uint8)
    return layer


def _spread(length: int, count: int) -> NDArray[np.intp]:
    return ((np.arange(count) + 0.5) * length / count).astype(np.intp)


def _coarser(volume: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Three quarters as many voxels each way, each the mean of two."""
    for axis, side in enumerate(volume.shape):
        places = _spread(side, 2 * math.ceil(0.75 * side))
        volume = volume.take(places[::2], axis) // 2 + volume.take(places[1::2], axis) // 2
    return volume
