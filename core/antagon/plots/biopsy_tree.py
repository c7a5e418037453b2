"""A biopsy's tree as tskit draws it, with branches in their strain's colour and samples in their region's."""

from html import escape

import numpy as np
from matplotlib.ticker import MaxNLocator

from antagon.model.frame import strains_in
from antagon.model.numerals import count_of
from antagon.model.strains import hex_code
from antagon.plots.biopsy_map import region_colours
from antagon.studies.biopsy.study import Biopsy

_MOST_TIPS = 300
_WIDTH, _HEIGHT, _LINE = 1400, 600, 22
"""In pixels."""
_LIGHTEST = 0.72
"""A paler strain is darkened to this, or its branches would not show on white."""


def tree_svg(biopsy: Biopsy) -> str:
    regions, cells = biopsy.cells.shape
    each = min(cells, _MOST_TIPS // regions)
    shown = biopsy.samples[:, np.linspace(0, cells - 1, each).round().astype(int)].ravel()
    tree = biopsy.tree.simplify(shown, keep_unary=True, filter_populations=False).first()
    strains, colours = strains_in(biopsy.frame), region_colours(regions)
    shades = [_shade(strain.colour) for strain in strains]

    # A mutant is a node, so the branch above her still has her parent's strain.
    style = ".edge {stroke-width: 1.3px}" + "".join(
        f".p{number} > .node > .edge {{stroke: {shade}}}.node.p{number} > .sym {{fill: {shade}; transform: scale(0.6)}}"
        for number, shade in enumerate(shades)
    )
    for colour, nodes in zip(colours, np.arange(len(shown)).reshape(regions, each), strict=True):
        selectors = ",".join(f".node.sample.n{node} > .sym" for node in nodes)
        style += f"{selectors} {{fill: {colour}; transform: scale(1, 2.5)}}"

    title = f"{each:,} of each region's {cells:,} cells" if each < cells else count_of(len(shown), "cell")
    rows = [[(shade, strain.title) for shade, strain in zip(shades, strains, strict=True)]]
    rows += [[(colour, f"region {number}") for number, colour in enumerate(colours, 1)]]
    legend, bottom = _legend(f"{title}, from {count_of(tree.num_roots, 'founder')}", rows)
    top = max(*map(tree.time, tree.roots), 1)
    ticks = [int(tick) for tick in MaxNLocator(integer=True).tick_values(0, top) if 0 <= tick <= top]
    svg = tree.draw_svg(
        size=(_WIDTH, _HEIGHT),
        canvas_size=(_WIDTH, bottom),
        max_time=top,
        min_time=0,
        node_labels={},
        node_titles=dict(enumerate(np.array(biopsy.names)[shown].tolist())),
        omit_sites=True,
        symbol_size=4,
        y_axis=True,
        y_label="divisions",
        y_ticks={tick: str(tick) for tick in ticks},
        style=style,
        preamble=f'<rect width="{_WIDTH}" height="{bottom}" fill="white"/>{legend}',
        root_svg_attributes={"font-family": "sans-serif"},
    )
    return str(svg)


def _shade(colour: tuple[float, float, float]) -> str:
    red, green, blue = np.array(colour) * min(1, _LIGHTEST / max(float(np.dot(colour, (0.3, 0.6, 0.1))), 1e-9))
    return hex_code((red, green, blue))


def _legend(title: str, rows: list[list[tuple[str, str]]]) -> tuple[str, int]:
    """From rows of colours and names. Also gives where it ends."""
    parts, y = [f'<text x="60" y="{_HEIGHT + 11}" font-size="14">{title}</text>'], _HEIGHT + _LINE
    for row in rows:
        x = 60
        for colour, name in row:
            if x + (width := 40 + 9 * len(name)) > _WIDTH:
                x, y = 60, y + _LINE
            parts.append(f'<rect x="{x}" y="{y}" width="12" height="12" fill="{colour}"/>')
            parts.append(f'<text x="{x + 17}" y="{y + 11}" font-size="14">{escape(name)}</text>')
            x += width
        y += _LINE
    return "".join(parts), y
