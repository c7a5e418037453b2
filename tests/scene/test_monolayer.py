import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon.model import lattice
from antagon.model.limits import MAX_SIDE
from antagon_gui.scene.camera import Camera, camera_for
from antagon_gui.scene.lattice.pyramid import build_pyramid
from tests.support.scenes import colours_at, looks_yellow, monolayer, photograph, random_cells


@pytest.mark.parametrize("generation", [0, 1])
def test_each_cell_is_a_sphere_at_its_true_position(gl, generation):
    frame, size = monolayer(random_cells((6, 7)), generation), (331, 250)
    view = camera_for(frame).view(frame, size)
    pixels = photograph(frame, size=size)
    for offset in [(0, 0), (0.42, 0), (-0.42, 0), (0, 0.42), (0, -0.42)]:
        assert np.array_equal(looks_yellow(colours_at(pixels, view.pixel_of(frame.positions + offset))), frame.cells)
    centres = colours_at(pixels, view.pixel_of(frame.positions)).max(axis=2)
    pockets = colours_at(pixels, view.pixel_of(frame.positions + lattice.STAGGER)).max(axis=2)
    assert pockets.max() < 0.6 * centres.min()


@pytest.mark.parametrize("shape", [(16, MAX_SIDE), (MAX_SIDE, 16)])
@pytest.mark.parametrize("span", [10.0, 70.0])
def test_the_far_end_of_the_longest_lattice_is_right(gl, shape, span):
    frame = monolayer(random_cells(shape), generation=1)
    corner = frame.positions[-6:, -6:]
    camera = Camera(tuple(corner.mean(axis=(0, 1))), (span, span))
    colours = colours_at(photograph(frame, camera), camera.view(frame, (200, 200)).pixel_of(corner))
    assert np.array_equal(looks_yellow(colours), frame.cells[-6:, -6:])


@pytest.mark.parametrize("side", [23, 150, 700])
def test_a_distant_disc_keeps_its_place_and_area(gl, side):
    frame = monolayer(lattice.disc(1001, 998, 300, 650, 250).astype(np.uint8))
    view = camera_for(frame).view(frame, (side, side))
    places = np.argwhere(looks_yellow(photograph(frame, size=(side, side), samples=1))[::-1].T) + 0.5
    assert places.mean(axis=0) == pytest.approx(view.pixel_of(frame.positions[300, 650]), abs=0.3)
    assert np.sqrt(len(places) / np.pi) == pytest.approx(250 * view.scale, abs=0.5)


@pytest.mark.parametrize("side", [310, 470, 900])
@pytest.mark.parametrize("pattern", ["rows", "columns", "thirds"])
def test_patterns_finer_than_a_pixel_make_no_moire(gl, side, pattern):
    rows, columns = np.ogrid[:2048, :2048]
    stripes = {"rows": rows % 2, "columns": columns % 2, "thirds": (columns + 2 * (rows % 2)) % 3 == 0}[pattern]
    frame = monolayer(np.broadcast_to(stripes, (2048, 2048)).astype(np.uint8))
    middle = slice(side // 4, 3 * side // 4)
    # Taking the nearest cell would give about 90.
    assert photograph(frame, size=(side, side), samples=1)[middle, middle, 0].std() < 5


@pytest.mark.parametrize("side", [8, 600])
def test_fractions_run_evenly_from_blue_to_yellow(gl, side):
    def red(cells):
        return photograph(monolayer(cells), size=(120, 120))[40:80, 40:80, 0].mean()

    reds = [red(np.full((side, side), fraction, np.float32)) for fraction in (0, 0.25, 0.5, 0.75, 1)]
    assert np.diff(reds) == pytest.approx((reds[-1] - reds[0]) / 4, rel=0.3)
    assert [reds[0], reds[-1]] == [red(np.full((side, side), strain, np.uint8)) for strain in (0, 1)]


@given(st.integers(2, 40), st.integers(9, 80))
def test_a_level_is_the_weighted_mean_of_the_one_below(half_height, width):
    cells = random_cells((2 * half_height, width))
    halved = build_pyramid(cells).levels[1]
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(255.0 * cells, (1, 2), "edge"), (4, 4))[::2, ::2]
    expected = (windows * np.outer([1, 3, 3, 1], [1, 3, 3, 1])).sum(axis=(2, 3)) / 64
    np.testing.assert_allclose(halved, expected, atol=0.5)
