import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon.engines.spatial.borders import BURIED, Density
from antagon.io.packing.cache import load_packing
from tests.twins.borders import density_at_members

RADIUS = 20


@pytest.fixture(scope="module")
def positions():
    return np.asarray(load_packing(RADIUS).inside(RADIUS).positions)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(-25, 25), st.sampled_from([0, 0.5, 0.93, 1]), st.integers(0, 2))
def test_the_border_is_that_of_the_twin(positions, height, share, axis):
    solid = (positions[:, axis] < height) & (np.random.default_rng(1).random(len(positions)) < share)
    density = Density.of(positions, solid, RADIUS)
    expected = positions[solid][density_at_members(positions, solid, len(density.near)) < BURIED]
    np.testing.assert_array_equal(positions[density.border(positions, solid)], expected)


def test_the_border_is_two_to_four_cells_thick(positions):
    solid = positions[:, 0] < 3

    def depth(cells):
        return np.minimum(3 - cells[:, 0], RADIUS - np.linalg.norm(cells, axis=1))

    border = positions[Density.of(positions, solid, RADIUS).border(positions, solid)]
    assert (depth(border) < 1.8).sum() == (depth(positions[solid]) < 1.8).sum()
    assert (depth(border) < 4).mean() > 0.99


def test_normals_point_out_of_the_solid_and_a_groove_is_less_open_than_a_face(positions):
    x, y, _ = positions.T
    density = Density.of(positions, (x < 0) & ((abs(y) > 3) | (x < -10)), RADIUS)
    form = np.empty((3, 4), np.float32)
    density.measure_form(np.array([(-0.5, 11, 0), (-5, 3.5, 0), (-13, 0, 0)], np.float32), form)
    face, wall, buried = form
    assert face[0] > 0.95
    assert wall[1] < -0.8
    assert face[3] > 1.2 * wall[3] > 1.2 * buried[3]
