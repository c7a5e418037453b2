"""Where a biopsy's regions lie: on a monolayer, on a map of a tumor's surface, or in a section through it."""

import math
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray
from scipy.spatial import KDTree

from antagon.model.frame import Frame, LatticeFrame, frontier_indices, strains_in
from antagon.model.numerals import count_of, with_minus
from antagon.studies.biopsy.regions import Points, box_of, centre_of, position_blocks, positions_of
from antagon.studies.biopsy.study import Biopsy

_REGION_COLOURS = ("#d55e00", "#009e73", "#882255", "#000000", "#cc79a7", "#56b4e9", "#999933", "#332288", "#777777")
_PIXELS = 600


def region_colours(count: int) -> list[str]:
    if count <= len(_REGION_COLOURS):
        return list(_REGION_COLOURS[:count])
    return [to_hex(matplotlib.colormaps["turbo"](share)) for share in np.linspace(0, 1, count)]


def draw_map(figure: Figure, biopsy: Biopsy) -> None:
    frame, positions = biopsy.frame, positions_of(biopsy.frame, biopsy.cells)
    if isinstance(frame, LatticeFrame):
        axes, places = _draw_monolayer(figure, frame), positions
    elif biopsy.sampling == "surface":
        axes, places = _draw_surface(figure, frame, positions)
    else:
        axes, places = _draw_section(figure, frame, positions)
    label = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85}
    for number, (region, colour) in enumerate(zip(places, region_colours(len(places)), strict=True), 1):
        axes.scatter(region[:, 0], region[:, 1], 5, color=colour, ec="0.2", lw=0.15, rasterized=True, zorder=3)
        box = label | {"edgecolor": colour}
        axes.annotate(str(number), region[0], (0, 11), textcoords="offset points", ha="center", bbox=box, zorder=4)
    regions, cells = biopsy.cells.shape
    figure.suptitle(f"{count_of(regions, 'region')} of {count_of(cells, 'cell')}, generation {frame.generation:,}")
    patches = [Patch(facecolor=colour, edgecolor="0.5", linewidth=0.4) for colour in _pale_colours(frame)]
    legend = figure.legend(patches, [""] * len(patches), loc="outside lower center", ncols=4)
    # Given to the legend as labels, names that begin with an underscore would be left out.
    for text, strain in zip(legend.get_texts(), strains_in(frame), strict=True):
        text.set(text=strain.title, parse_math=False)


def _pale_colours(frame: Frame) -> NDArray[Any]:
    """The strains', so that the regions stand out."""
    return np.array([np.add(strain.colour, 1) / 2 for strain in strains_in(frame)])


def _draw_monolayer(figure: Figure, frame: LatticeFrame) -> Axes:
    axes, (width, height) = figure.subplots(), box_of(frame)
    row_step, column_step = (math.ceil(side / (2 * _PIXELS)) for side in frame.cells.shape)
    pixels = _pale_colours(frame)[frame.cells[::row_step, ::column_step]]
    x, y = np.subtract(frame.origin, (0.25, height / len(frame.cells) / 2))
    axes.imshow(pixels, origin="lower", extent=(x, x + width, y, y + height), interpolation="nearest")
    axes.set(xlabel="$x$ (cell diameters)", ylabel="$y$ (cell diameters)")
    return axes


def _draw_surface(figure: Figure, frame: Frame, positions: Points) -> tuple[Axes, Points]:
    """In Mollweide's projection, which keeps areas."""

    def directions(points: Points) -> Points:
        offsets = points - centre_of(frame)
        return np.asarray(offsets / np.maximum(np.linalg.norm(offsets, axis=-1, keepdims=True), 1e-9))

    axes, frontier = figure.add_subplot(projection="mollweide"), frontier_indices(frame)
    east, north = np.meshgrid(np.linspace(-np.pi, np.pi, _PIXELS), np.linspace(-np.pi / 2, np.pi / 2, _PIXELS // 2))
    rays = np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)
    nearest = KDTree(directions(positions_of(frame, frontier))).query(rays[:-1, :-1])[1]
    axes.pcolormesh(east, north, _pale_colours(frame)[frame.cells[frontier[nearest]]], rasterized=True)
    axes.set(xticks=[], yticks=[], xlabel="The whole surface, with $+x$ in the middle and $+z$ at the top")
    x, y, z = np.moveaxis(directions(positions), -1, 0)
    return axes, np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1)


def _draw_section(figure: Figure, frame: Frame, positions: Points) -> tuple[Axes, Points]:
    """Through the tumor's centre, in the plane that passes nearest to the regions. They are projected on it."""
    centre = centre_of(frame)
    middles = positions.mean(axis=1) - centre
    basis = np.linalg.svd(middles)[2]
    basis *= np.sign(basis[np.arange(3), np.abs(basis).argmax(axis=1)])[:, None]
    heights = ((block - centre) @ basis[2] for _, block in position_blocks(frame))
    slab = np.flatnonzero(np.concatenate([np.abs(block) < 1 for block in heights]))
    cut = (positions_of(frame, slab) - centre) @ basis.T
    places = (positions - centre) @ basis[:2].T
    reach = max(np.abs(cut).max(initial=0), np.abs(places).max()) + 2
    steps = np.linspace(-reach, reach, _PIXELS)
    plane = np.stack(np.meshgrid(steps, steps, [0.0]), axis=-1)[:, :, 0]
    distances, nearest = KDTree(cut).query(plane, distance_upper_bound=1)
    pixels, inside = np.ones((_PIXELS, _PIXELS, 3)), np.isfinite(distances)
    pixels[inside] = _pale_colours(frame)[frame.cells[slab[nearest[inside]]]]
    axes = figure.subplots()
    axes.imshow(pixels, origin="lower", extent=(-reach, reach, -reach, reach), interpolation="nearest")
    across, up = (", ".join(with_minus(f"{part:z.2f}") for part in direction) for direction in basis[:2])
    axes.set(xlabel=f"cell diameters along ({across})", ylabel=f"cell diameters along ({up})")
    axes.set_title("Projected on a section through the centre")
    return axes, places
