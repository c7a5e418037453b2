import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon_gui.scene.camera import Camera, camera_for
from tests.support.scenes import monolayer, random_cells, tumor

sizes = st.tuples(st.integers(10, 3000), st.integers(10, 3000))
angles = st.floats(-7, 7)


@given(sizes, st.floats(0.2, 8), st.floats(-5, 5), angles)
def test_zooming_keeps_what_is_under_the_pointer(size, factor, x, angle):
    frame, point = tumor(6), (x, 2, 1)
    camera = camera_for(frame, 50).orbited(angle, 1).panned(7, -3, size)
    before = camera.view(frame, size)
    after = camera.zoomed(factor, tuple(before.pixel_of(point)), size).view(frame, size)
    assert after.pixel_of(point) == pytest.approx(before.pixel_of(point))
    assert after.scale == pytest.approx(factor * before.scale)


@given(st.lists(st.tuples(angles, angles), max_size=10))
def test_orbits_never_distort_or_mirror(turns):
    camera = Camera()
    for turn in turns:
        camera = camera.orbited(*turn)
    assert np.array(camera.axes) @ np.array(camera.axes).T == pytest.approx(np.eye(3))
    assert np.linalg.det(camera.axes) == pytest.approx(1)


@given(sizes, st.integers(4, 60), st.integers(2, 30), st.integers(0, 1))
def test_a_fitted_monolayer_is_whole_and_fills_the_picture(size, width, half_height, generation):
    frame = monolayer(random_cells((2 * half_height, width)), generation)
    view = camera_for(frame).view(frame, size)
    low = view.pixel_of(frame.positions.min(axis=(0, 1)) - 0.5) / size
    high = view.pixel_of(frame.positions.max(axis=(0, 1)) + 0.5) / size
    assert 0 < low.min() < high.max() < 1
    assert (high - low).max() > 0.85


def test_one_camera_shows_a_tumor_grow_from_more_than_a_speck_and_never_loses_it():
    camera = camera_for(tumor(2), 16)
    widths = [(2 * radius + 1) * camera.view(tumor(radius), (100, 100)).scale for radius in (2, 4, 8, 16, 20)]
    assert 30 < widths[0] < widths[1] < widths[2] < widths[3] < 100
    assert widths[4] == pytest.approx(widths[3])
