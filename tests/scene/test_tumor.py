from dataclasses import replace

import numpy as np
import pytest

from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.tumor.impostors import LARGEST_POINT
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import first_cell_hit, looks_yellow, photograph, tumor

pytestmark = pytest.mark.usefixtures("gl")
SIZE = (240, 200)
GREEN = (0.0, 1.0, 0.0)


@pytest.mark.parametrize(("zoom", "as_points"), [(1, True), (5, True), (8, False)])
def test_spheres_cover_one_another_as_traced_rays_say(zoom, as_points):
    frame = tumor(9)
    camera = camera_for(frame).orbited(0.7, -1.9).zoomed(zoom, (160, 130), SIZE)
    view = camera.view(frame, SIZE)
    assert (view.scale <= LARGEST_POINT) == as_points
    hit = first_cell_hit(frame.positions, view)
    pixels = photograph(frame, camera, SIZE, samples=1, background=GREEN)
    in_frontier = hit >= frame.frontier.start
    assert in_frontier.mean() > 0.3
    assert (looks_yellow(pixels) != frame.cells[hit])[in_frontier].mean() < 0.003
    assert ((pixels == (0, 255, 0)).all(axis=2) != (hit < 0)).mean() < 0.003


@pytest.mark.parametrize("side", [30, 80, 300])
def test_neither_the_background_nor_the_far_side_shows_through(side):
    frame = tumor(16, lambda positions: positions[:, 2] < -2)
    camera = camera_for(frame)
    pixels = photograph(frame, camera, (side, side), background=GREEN)
    from_centre = np.hypot(*(np.indices((side, side)) + 0.5 - side / 2)) / camera.view(frame, (side, side)).scale
    inside = pixels[from_centre < 14].astype(int)
    assert (inside[:, 2] >= inside[:, :2].max(axis=1)).all()


def test_the_camera_faces_the_focus():
    focus = (0.0, -1.0, 0.0)
    pixels = photograph(tumor(12, lambda positions: positions @ focus > 10, focus))
    assert np.argwhere(looks_yellow(pixels)).mean(axis=0) == pytest.approx((100, 100), abs=4)


def test_the_ball_is_lit_from_the_upper_left():
    pixels = photograph(tumor(16, lambda positions: positions[:, 0] < 99))
    assert pixels[50:80, 50:80].mean() > 1.4 * pixels[135:160, 135:160].mean()


def test_cells_smaller_than_a_pixel_do_not_shimmer():
    frame = tumor(16, lambda positions: positions[:, 0] < 99)
    cameras = [camera_for(frame).orbited(0.02 * turn, 0) for turn in range(5)]
    middles = [photograph(frame, camera, (28, 28), samples=1)[7:21, 7:21, 0] for camera in cameras]
    assert np.std(middles, axis=0).mean() < 2.5


@pytest.mark.parametrize("radius", [1, 2, 3])
def test_the_smallest_tumors_are_drawn(radius):
    pixels = photograph(tumor(radius, lambda positions: positions[:, 0] < 99))
    assert looks_yellow(pixels).mean() > 0.1


def test_only_cells_that_may_show_are_sent():
    frame = tumor(20)
    shell, camera = prepare(frame).chosen, camera_for(frame).orbited(1, 2)

    def share_sent(camera):
        return sum(run.stop - run.start for run in shell.runs_in(camera.view(frame, SIZE))) / len(shell.cells)

    assert len(shell.cells) == len(frame.cells) - frame.packing.count_inside(18)
    assert 0.5 < share_sent(camera) < 0.85
    assert 0 < share_sent(camera.zoomed(10, (120, 100), SIZE)) < 0.1
    assert share_sent(replace(camera, centre=(500.0, 0.0))) == 0
