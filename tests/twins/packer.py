"""Bennett's packing, plainly: one heap of pockets, and every cell compared with every other."""

import heapq

import numpy as np

TOUCHING = 1 - 1e-9


def dot(a, b):
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def pockets(cells, triples, side):
    """The points that touch each triple of cells, NaN where there is none."""
    oldest = cells[triples[:, 0]]
    a, b = cells[triples[:, 1]] - oldest, cells[triples[:, 2]] - oldest
    aa, bb, ab = dot(a, a), dot(b, b), dot(a, b)
    with np.errstate(all="ignore"):
        area = aa * bb - ab * ab
        scale = 0.5 / area
        along_a, along_b = bb * (aa - ab) * scale, aa * (bb - ab) * scale
        lift = side * np.sqrt(4 * area - aa * bb * (aa + bb - 2 * ab)) * scale
        return oldest + (along_a[:, None] * a + along_b[:, None] * b + lift[:, None] * np.cross(a, b))


def is_free(points, cells):
    gaps = cells - points[..., None, :]
    return (dot(gaps, gaps) >= TOUCHING).all(axis=-1)


def free_pockets_of_youngest(cells):
    gaps = cells - cells[-1]
    near = np.flatnonzero(dot(gaps, gaps) < 4.1)
    oldest, middle = np.triu_indices(len(near) - 1, 1)
    triples = np.column_stack([near[oldest], near[middle], np.full(len(oldest), len(cells) - 1)])
    for side in (1.0, -1.0):
        points = pockets(cells, triples, side)
        free = is_free(points, cells[near])
        for point, triple in zip(points[free], triples[free], strict=True):
            yield dot(point, point), *point, *triple


def pack(seed_cells, radius):
    """Positions and parents of the cells born before the first at or beyond `radius`."""
    cells, parents = np.array(seed_cells), [(-1, -1, -1)] * len(seed_cells)
    heap = sorted(entry for count in (3, 4) for entry in free_pockets_of_youngest(cells[:count]))
    while True:
        r2, x, y, z, *triple = heapq.heappop(heap)
        if not is_free(np.array([x, y, z]), cells):
            continue
        if r2 >= radius * radius:
            return cells, np.array(parents)
        cells = np.vstack([cells, [x, y, z]])
        parents.append(triple)
        for entry in free_pockets_of_youngest(cells):
            heapq.heappush(heap, entry)
