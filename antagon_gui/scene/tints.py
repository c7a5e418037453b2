"""Colours cells by strain, by birth, by founder or by height, in the forms that the shaders read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antagon.engines.runtime.pages import release_pages
from antagon.model.frame import LatticeFrame, RoughFrame, TumorFrame
from antagon_gui.scene import palette
from antagon_gui.scene.look import Colouring

Founders = NDArray[np.int32]

_ROWS_PER_STRIP = 64
_CELLS_PER_GATHER = 1 << 18


def _codes(colours: ArrayLike) -> NDArray[np.float32]:
    """Seven bits a channel fit a float32 with room to spare. No code is 0, so that its sign can carry a flag."""
    codes: NDArray[np.float32] = (1 + np.round(127 * np.array(colours)) @ (1, 128, 128**2)).astype(np.float32).ravel()
    return codes


def _texels(colours: ArrayLike) -> NDArray[np.uint32]:
    """RGBA bytes, as one number for each colour."""
    rgba: NDArray[np.float64] = np.round(255 * np.insert(np.array(colours), 3, 1.0, axis=-1))
    return rgba.astype(np.uint8).view(np.uint32).ravel()


@dataclass(frozen=True, eq=False)
class Tints:
    """A colouring of a tumor."""

    colouring: Colouring = "strain"
    founders: Founders | None = None

    def rows(self, frame: TumorFrame, indices: NDArray[np.intp]) -> NDArray[np.float32]:
        """(n, 4): x, y, z and the tint of these cells, which ascend.

        A tint is a packed colour: positive for the strain colouring, and negative for the others.
        """
        rows = np.empty((len(indices), 4), np.float32)
        positions = np.asarray(frame.positions)
        for first in range(0, len(indices), _CELLS_PER_GATHER):  # a cut's few cells touch every page of the positions
            batch = slice(first, first + _CELLS_PER_GATHER)
            rows[batch, :3] = positions.take(indices[batch], axis=0)
            release_pages(positions)
        cells = frame.cells.take(indices)
        codes = _codes(palette.shades(palette.colours_of(frame), self.colouring))
        if self.colouring == "strain":
            rows[:, 3] = codes.take(cells)
        elif self.colouring == "height" and isinstance(frame, RoughFrame):
            rows[:, 3] = (-codes).take(_heights(frame, rows[:, :3]))
        else:
            shades = _ages(frame, indices) if self.founders is None else _scrambled(self.founders.take(indices))
            rows[:, 3] = (-codes).take(_entries(cells, shades))
        return rows


BY_STRAIN = Tints()


def founder_texels(frame: LatticeFrame, founders: Founders) -> NDArray[np.uint8]:
    """(height, width, 4): RGBA."""
    texels, table = (
        np.empty(frame.cells.shape, np.uint32),
        _texels(palette.shades(palette.colours_of(frame), "founder")),
    )
    for first in range(0, len(texels), _ROWS_PER_STRIP):
        strip = slice(first, first + _ROWS_PER_STRIP)
        texels[strip] = table.take(_entries(frame.cells[strip], _scrambled(founders[strip])))
    return texels.view(np.uint8).reshape(*texels.shape, 4)


def strain_texels(colours: palette.Colours, sites: NDArray[Any]) -> NDArray[np.uint8]:
    """RGBA for rows of cells, or of demes with a share for each strain. Shares mix in sRGB, as in the shader."""
    table = _texels(colours)
    if sites.ndim == 2:
        return table.take(sites)[..., None].view(np.uint8)
    mixed: NDArray[np.float64] = sites @ table[:, None].view(np.uint8).astype(np.float64)
    return (mixed + 0.5).astype(np.uint8)


def _entries(cells: NDArray[Any], shades: NDArray[Any]) -> NDArray[np.uint16]:
    entries: NDArray[np.uint16] = cells * np.uint16(palette.SHADES) + shades.astype(np.uint16)
    return entries


def _ages(frame: TumorFrame, indices: NDArray[np.intp]) -> NDArray[np.uint8]:
    """A generation is a range of indices."""
    radii = [min(frame.initial_radius + born, frame.radius) for born in range(frame.generation)]
    starts = np.searchsorted(indices, [frame.packing.count_inside(radius) for radius in radii])
    shades = np.linspace(palette.SHADES - 1, 0, frame.generation + 1)[::-1].round().astype(np.uint8)
    return np.repeat(shades, np.diff(starts, prepend=0, append=len(indices)))


def _heights(frame: RoughFrame, positions: NDArray[np.float32]) -> NDArray[np.uint8]:
    above = np.linalg.norm(positions - np.array(frame.centre, np.float32), axis=1) - frame.heights.mean()
    limit = palette.height_limit(frame)
    return np.asarray(np.interp(above, (-limit, limit), (0, palette.SHADES - 1)).round(), np.uint8)


def _scrambled(founders: Founders) -> NDArray[np.uint32]:
    """A shade for each founder. One multiplication alone would draw stripes over a lattice of consecutive numbers."""
    mixed = founders.astype(np.uint32) * np.uint32(0x9E3779B1)
    mixed ^= mixed >> 15
    mixed *= np.uint32(0x85EBCA6B)
    mixed >>= 24
    return mixed
