import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import KDTree

from antagon.engines.runtime.threads import KernelPool
from antagon.engines.sphere.packer.patch import pack_patch
from antagon.engines.sphere.packer.shells import SEED_RADIUS, Rim, pack_shell, seed_shell
from antagon.engines.sphere.packer.tiles import pack_tiled, squared_radii, tile_boxes
from tests.support.packing import pack
from tests.twins import packer as twin

EVERYWHERE = (-np.inf,) * 3, (np.inf,) * 3


def assert_same(found, expected):
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


@pytest.fixture(scope="module")
def tumor():
    return pack(range(1, 41), threads=2)


@pytest.fixture(scope="module")
def rim():
    return pack(range(1, 25))[3]


@pytest.mark.parametrize(("seed", "radius"), [(0, 9), (1, 5), (2, 5), (2**63 - 1, 5)])
def test_the_twin_agrees_cell_for_cell(seed, radius):
    positions, parents, _, _ = pack(range(1, radius + 1), seed)
    expected_positions, expected_parents = twin.pack(positions[:4], radius)
    np.testing.assert_array_equal(positions, expected_positions)
    np.testing.assert_array_equal(parents, expected_parents)


@given(st.integers(0, 2**63 - 1))
def test_the_seed_is_a_shifted_tetrahedron_and_all_that_is_inside_its_radius(seed):
    cells = seed_shell(seed).positions
    assert [np.linalg.norm(a - b) for a, b in itertools.combinations(cells, 2)] == pytest.approx([1] * 6)
    assert 0 < np.abs(cells.mean(axis=0)).max() <= 0.1
    assert np.linalg.norm(cells, axis=1).max() < SEED_RADIUS
    assert len(twin.pack(cells, SEED_RADIUS)[0]) == 4


# From an independent implementation with another tetrahedron. Packing seeds differ by less than √cells.
@pytest.mark.parametrize(("radius", "cells"), [(10, 4996), (20, 39342), (30, 132153), (40, 312421)])
def test_the_density_is_bennetts(tumor, radius, cells):
    assert tumor[2][100 * radius] == pytest.approx(cells, abs=cells**0.5)


def test_no_cells_overlap(tumor):
    assert not KDTree(tumor[0]).query_pairs(1 - 1e-9)


def test_each_cell_touches_three_older_parents(tumor):
    positions, parents = tumor[:2]
    assert (parents[:4] == -1).all()
    assert (np.diff(np.column_stack([parents, np.arange(len(parents))])[4:]) > 0).all()
    distances = np.linalg.norm(positions[parents[4:]] - positions[4:, None], axis=2)
    assert np.abs(distances - 1).max() < 1e-12
    radii = np.linalg.norm(positions, axis=1)
    assert (radii[4:, None] - radii[parents[4:]]).mean() == pytest.approx(0.546, abs=0.005)


def free_pockets(cells, youngest):
    """By trilateration, sharing neither the packer's formula nor its search."""
    tree = KDTree(cells)
    triples = np.array(
        [
            (cell, *pair)
            for cell, near in zip(youngest, tree.query_ball_point(cells[youngest], 2), strict=True)
            for pair in itertools.combinations([other for other in near if other < cell], 2)
        ]
    )
    a, b = cells[triples[:, 1]] - cells[triples[:, 0]], cells[triples[:, 2]] - cells[triples[:, 0]]
    d = np.linalg.norm(a, axis=1, keepdims=True)
    i = (a * b).sum(axis=1, keepdims=True) / d
    j = np.linalg.norm(b - i * a / d, axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        ex, ey = a / d, (b - i * a / d) / j
        y = (i**2 + j**2 - i * d) / (2 * j)
        foot, up = cells[triples[:, 0]] + d / 2 * ex + y * ey, np.sqrt(1 - d**2 / 4 - y**2) * np.cross(ex, ey)
        points = np.concatenate([foot + up, foot - up])
    points = points[np.isfinite(points).all(axis=1)]
    return points[tree.query(points)[0] > 1 - 1e-10]


@pytest.mark.parametrize("radius", [8, 40])
def test_no_free_pocket_is_left_inside(tumor, radius):
    cells = tumor[0][: tumor[2][100 * radius]]
    # All of the small tumor; of the large one, a column along the borders of its tiles.
    youngest = np.flatnonzero(np.hypot(cells[:, 0], cells[:, 1] * 0.25) < (8 if radius == 8 else 1.5))
    nearest = np.linalg.norm(free_pockets(cells, youngest), axis=1).min()
    assert radius <= nearest < radius + 0.05


def test_counts_are_the_cells_born_before_the_first_beyond_each_radius(tumor):
    positions, _, counts, rim = tumor
    radii = np.linalg.norm(positions[: counts[701]], axis=1)
    assert counts[:700].tolist() == [np.argmax(radii >= step / 100) for step in range(700)]
    assert (len(counts), counts[-1], rim.count) == (4001, len(positions), len(positions))
    assert rim.first == counts[3750]


@settings(max_examples=6)
@given(st.lists(st.integers(1, 100), min_size=1, max_size=5).filter(lambda steps: max(steps) > 40), st.integers(1, 3))
def test_any_cut_into_shells_and_any_thread_count_give_the_same_cells(tumor, steps, threads):
    ends = itertools.takewhile(lambda end: end < 1900, itertools.accumulate(itertools.cycle(steps), initial=81))
    positions, parents, counts, _ = pack([end / 100 for end in ends], threads=threads)
    assert_same((positions, parents, counts), (tumor[0][: counts[-1]], tumor[1][: counts[-1]], tumor[2][: len(counts)]))


@pytest.mark.parametrize("halo", [0.5, 2.0, 5.0])
def test_tiles_give_the_sequential_cells_even_from_too_thin_a_halo(rim, halo):
    edges = list(itertools.pairwise([-np.inf, -9.0, 9.0, np.inf]))
    boxes = [tuple(zip(*spans, strict=True)) for spans in itertools.product(edges, repeat=3)]
    with KernelPool(2) as pool:
        tiled = pack_tiled(rim.positions, 24.0, 25.0, boxes, pool, lambda: None, halo)
    assert_same(tiled, pack_patch(rim.positions, 24.0, 25.0, EVERYWHERE))


@pytest.mark.parametrize("cut", [-1.0, 1.0, 2.5])
def test_dips_keep_their_place_in_the_order_across_tiles(cut):
    """A real tumor dips only by rounding. One that starts far from the origin does so at once."""
    seed = seed_shell(0).positions + np.array([3.5, 1, 0])
    positions, parents = twin.pack(seed, 5)
    assert np.count_nonzero(np.diff(squared_radii(positions[4:])) < 0) > 3
    boxes = [((-np.inf,) * 3, (cut, np.inf, np.inf)), ((cut, -np.inf, -np.inf), (np.inf,) * 3)]
    tiled = pack_tiled(seed, 0.0, 5.0, boxes, KernelPool(1), lambda: None)
    assert_same(tiled, (positions[4:], parents[4:].astype(np.int32)))


@given(st.floats(1, 502), st.integers(0, 2**32))
def test_tiles_hold_each_point_of_a_shell_once(radius, seed):
    points = np.random.default_rng(seed).normal(size=(2000, 3))
    points *= radius / np.linalg.norm(points, axis=1, keepdims=True)
    assert (sum(((low <= points) & (points < high)).all(axis=1) for low, high in tile_boxes(radius)) == 1).all()


def test_a_crowded_bin_loses_no_cell():
    """A squeezed lattice puts 18 cells in one bin, where a tumor has about 9."""
    old = np.array(list(itertools.product([0.01, 0.76, 1.51], [0.01, 0.98, 1.95], [0.01, 1.2])))
    old = old[np.argsort(squared_radii(old))]
    born = pack_patch(old, 0.0, 4.0, EVERYWHERE).positions
    assert len(born) > 100
    assert KDTree(old).query(born)[0].min() > 1 - 1e-9


@pytest.mark.parametrize("radius", [24, 25.01])
def test_a_shell_is_at_most_one_diameter_thick(rim, radius):
    with pytest.raises(ValueError, match="within one diameter"):
        pack_shell(rim, radius, KernelPool(1))


@pytest.mark.parametrize("scale", [np.nan, 2, 0])
def test_a_damaged_rim_is_refused(rim, scale):
    with pytest.raises(ValueError, match="rim"):
        pack_shell(Rim(rim.radius, rim.first, rim.positions * scale), 25, KernelPool(1))
