"""A frame as a notebook shows it."""

import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from antagon.model.frame import Frame, RoughFrame, TumorFrame, strains_in
from antagon.model.lattice import ROW_SPACING
from antagon.progress import silent

_SIDE = 480


def picture_of(frame: Frame) -> bytes:
    """A PNG from the window's renderer, or a plain one where that cannot draw."""
    try:
        from antagon_gui import render

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "frame.png")
            return render(frame, path, size=_SIDE, caption=True, legend=True, progress=silent).read_bytes()
    except Exception:  # drivers fail in many ways, and looking at a frame must not
        pixels = _tumor_pixels(frame) if isinstance(frame, TumorFrame) else _lattice_pixels(frame)
        file = io.BytesIO()
        Image.fromarray(np.rint(255 * pixels).astype(np.uint8)).save(file, "png")
        return file.getvalue()


def _lattice_pixels(frame: Frame) -> NDArray[Any]:
    height, width = frame.cells.shape[:2]
    scale = _SIDE / max(width, height * ROW_SPACING)
    rows, columns = (
        np.linspace(0, count, max(round(length * scale), 1), endpoint=False).astype(int)
        for count, length in ((height, height * ROW_SPACING), (width, width))
    )
    return _colours(frame, frame.cells[np.ix_(rows[::-1], columns)])


def _tumor_pixels(frame: TumorFrame) -> NDArray[Any]:
    """A shaded ball that faces the focus, each point in the colour of the nearest cell."""
    from scipy.spatial import KDTree

    toward = np.array(frame.focus or (0.0, 0.0, 1.0))
    right = np.cross(np.eye(3)[np.argmin(np.abs(toward))], toward)
    right /= np.linalg.norm(right)
    axes = np.array([right, np.cross(toward, right), toward])
    if isinstance(frame, RoughFrame):
        return _rough_pixels(frame, axes)
    x, y = np.meshgrid(np.linspace(-1, 1, _SIDE), np.linspace(1, -1, _SIDE))
    inside = x**2 + y**2 < 1
    z = np.sqrt(1 - (x**2 + y**2)[inside])
    points = np.column_stack([x[inside], y[inside], z]) @ axes
    _, nearest = KDTree(frame.positions[frame.frontier]).query(frame.radius * points)
    pixels = np.zeros((_SIDE, _SIDE, 4))
    pixels[inside, :3] = _colours(frame, frame.cells[frame.frontier][nearest]) * (0.5 + 0.5 * z[:, None])
    pixels[inside, 3] = 1
    return pixels


def _rough_pixels(frame: RoughFrame, axes: NDArray[np.float64]) -> NDArray[Any]:
    """The frontier as discs, from back to front, and the higher the brighter."""
    x, y, z = axes @ (frame.positions[frame.frontier] - np.array(frame.centre)).T
    heights, scale = frame.heights, _SIDE / 2 / (frame.heights.max() + 1)
    light = (0.55 + 0.3 * z / heights) * (1 + 0.2 * np.tanh((heights - heights.mean()) / (heights.std() + 0.5)))
    colours = np.rint(255 * np.clip(_colours(frame, frame.cells[frame.frontier]) * light[:, None], 0, 1)).astype(int)
    picture = Image.new("RGBA", (_SIDE, _SIDE))
    draw = ImageDraw.Draw(picture)
    for cell in np.argsort(z):
        across, down = _SIDE / 2 + scale * x[cell], _SIDE / 2 - scale * y[cell]
        draw.ellipse((across - scale, down - scale, across + scale, down + scale), tuple(colours[cell].tolist()))
    return np.asarray(np.divide(np.asarray(picture), 255))


def _colours(frame: Frame, sites: NDArray[Any]) -> NDArray[Any]:
    palette = np.array([strain.colour for strain in strains_in(frame)])
    if sites.dtype == np.uint8:
        return np.take(palette, sites, axis=0)
    return np.asarray((sites if sites.ndim == 3 else np.stack([1 - sites, sites], axis=-1)) @ palette)
