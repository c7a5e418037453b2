import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from antagon.errors import InputError
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.palette import BACKGROUND
from antagon_gui.scene.tumor import impostors
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, first_cell_hit, looks_yellow, monolayer, photograph, random_cells, tumor

pytestmark = pytest.mark.usefixtures("gl")
SEE_THROUGH = Look(view="see-through")
SIZE = (240, 200)
WHITE = (1.0, 1.0, 1.0)


def cone(direction, cosine=0.8):
    unit = np.divide(direction, np.linalg.norm(direction))
    return lambda positions: positions @ unit > cosine * np.linalg.norm(positions, axis=1)


def nearest_to(*places):
    def is_yellow(positions):
        nearest = [np.linalg.norm(positions - place, axis=1).argmin() for place in places]
        return np.isin(np.arange(len(positions)), nearest)

    return is_yellow


def nothing(positions):
    return positions[:, 0] > 99


def colours_of(places, frame, camera=None, **options):
    camera = camera or camera_for(frame)
    pixels = photograph(frame, camera, SIZE, SEE_THROUGH, **options)
    return colours_at(pixels, camera.view(frame, SIZE).pixel_of(places)).astype(int)


@pytest.mark.parametrize("background", [WHITE, BACKGROUND])
def test_buried_cells_show_through_the_blue(background):
    frame = replace(tumor(12, nearest_to((0, 0, 0), (5, 0, -8), (-6, 3, 6))), initial_radius=2)
    assert not looks_yellow(photograph(frame)).any()
    red, _, blue = colours_of(frame.positions[frame.cells == 1], frame, background=background).T
    assert (red > blue + 20).all()


@pytest.mark.parametrize("zoom", [1, 10])
def test_the_outline_is_that_of_all_the_yellow_cells_with_no_holes(zoom):
    frame = tumor(14, cone((1, 0.3, -0.2), 0.5))
    camera = camera_for(frame).orbited(0.3, 0.2).zoomed(zoom, (150, 130), SIZE)
    yellow = frame.positions[frame.cells == 1]
    assert len(prepare(frame, SEE_THROUGH).chosen.cells) < 0.9 * len(yellow)
    covered = first_cell_hit(yellow, camera.view(frame, SIZE)) >= 0
    assert covered.mean() > 0.15
    assert (looks_yellow(photograph(frame, camera, SIZE, SEE_THROUGH, samples=1)) != covered).mean() < 0.002


@pytest.mark.parametrize("zoom", [4, 9])
@pytest.mark.parametrize("turn", [0, np.pi])
def test_the_nearer_of_two_cells_covers_the_other(turn, zoom):
    pair = tumor(12, nearest_to((0, 0, 8), (0.4, 0, -8)))
    camera = camera_for(pair).orbited(turn, 0).zoomed(zoom, (120, 100), SIZE)
    view, indices = camera.view(pair, SIZE), np.flatnonzero(pair.cells)
    hit = first_cell_hit(pair.positions[indices], view)
    with OffscreenRenderer(SIZE, samples=1) as offscreen:
        both = offscreen.picture(prepare(pair, SEE_THROUGH), camera).astype(int)
        overlap = True
        for which, index in enumerate(indices):
            lone = replace(pair, cells=(np.arange(len(pair.cells)) == index).astype(np.uint8))
            alone = offscreen.picture(prepare(lone, SEE_THROUGH), camera)
            assert (abs(both - alone).max(axis=2)[hit == which] <= 3).mean() > 0.95
            overlap &= looks_yellow(alone)
    assert overlap.sum() > 0.2 * (hit >= 0).sum()


def test_a_cap_is_paler_than_its_flank_and_a_flank_is_lit_from_above():
    frame = tumor(20, cone((1, 0, 1), 0.9))
    jitter = np.random.default_rng(1).uniform(-1, 1, (200, 3))
    cap, flank = (colours_of(jitter + place, frame).mean(axis=0) for place in [(14, 0, 14), (3.5, 0, 9)])
    assert cap[1] > flank[1] + 15
    sideways = tumor(20, cone((1, 0, 0)))
    top, underside = (colours_of(jitter + place, sideways).mean() for place in [(12, 7, 0), (12, -7, 0)])
    assert top > 1.2 * underside


def test_the_glass_is_faint_with_a_clear_outline_and_the_initial_tumor_is_denser():
    frame = replace(tumor(20, nothing), initial_radius=6)
    places = [(0, -3, 0), (0, -10, 0), (0, -19.7, 0), (0, -21, 0)]
    initial, between, rim, outside = colours_of(places, frame, background=WHITE)
    assert (outside == 255).all()
    assert 215 < between[0] < between[2]
    assert max(initial[0], rim[0]) < between[0] - 30


def test_cells_smaller_than_a_pixel_do_not_shimmer():
    frame = tumor(20, lambda positions: positions[:, 2] < 5)
    drawable, cameras = prepare(frame, SEE_THROUGH), [camera_for(frame).orbited(0.01 * turn, 0) for turn in range(5)]
    with OffscreenRenderer((32, 32), samples=1) as offscreen:
        middles = [offscreen.picture(drawable, camera)[9:23, 9:23, 0] for camera in cameras]
    assert np.min(middles) > 100
    assert np.std(middles, axis=0).mean() < 2.5


def test_one_renderer_changes_between_the_looks():
    frame = tumor(9)
    with OffscreenRenderer(SIZE) as offscreen:
        pictures = [offscreen.picture(prepare(frame, look), camera_for(frame)) for look in [Look(), SEE_THROUGH] * 2]
    assert (pictures[0] != pictures[1]).any()
    np.testing.assert_array_equal(pictures[:2], pictures[2:])


def test_the_choice_does_not_depend_on_the_batches(monkeypatch):
    frame = tumor(12, cone((1, 1, 0), 0.1))
    whole = prepare(frame, SEE_THROUGH).chosen
    monkeypatch.setattr("antagon.engines.spatial.borders.CELLS_PER_BATCH", 700)
    batched = prepare(frame, SEE_THROUGH).chosen
    for name in "cells", "patch_starts", "form":
        np.testing.assert_array_equal(getattr(batched, name), getattr(whole, name))


def test_the_smallest_tumor_is_drawn():
    assert looks_yellow(photograph(tumor(1, lambda positions: ~nothing(positions)), look=SEE_THROUGH)).mean() > 0.1


def test_a_surface_alone_is_refused():
    with pytest.raises(InputError, match="--store all"):
        prepare(replace(tumor(6), first_known=10), SEE_THROUGH)


def test_an_unknown_view_is_refused():
    with pytest.raises(InputError, match="surface, see-through, wedge, slice or space-time"):
        Look(view="x-ray")


def test_a_monolayer_looks_the_same():
    frame = monolayer(random_cells((12, 12)))
    np.testing.assert_array_equal(photograph(frame, look=SEE_THROUGH), photograph(frame))


def test_importing_the_scene_leaves_numba_alone():
    script = "import sys, antagon_gui.scene.offscreen, antagon_gui.scene.canvas; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_cells_sent_in_pieces_give_the_same_picture(monkeypatch):
    frame = tumor(12, cone((1, 0.3, 0.5), 0.2))
    whole = photograph(frame, camera_for(frame), SIZE, SEE_THROUGH)
    monkeypatch.setattr(impostors, "MAX_KEPT", 1000)
    assert len(prepare(frame, SEE_THROUGH).chosen.cells) > 1000
    assert np.array_equal(photograph(frame, camera_for(frame), SIZE, SEE_THROUGH), whole)
