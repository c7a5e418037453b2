from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon.errors import InputError
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.cut import Cut, Plane
from antagon_gui.scene.look import Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.tumor.cutaway import FACE_THICKNESS, build_cutaway
from antagon_gui.scene.tumor.shell import THICKNESS
from antagon_gui.scene.tumor.visual import TumorDrawable
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, first_cell_hit, looks_yellow, photograph, tumor

pytestmark = pytest.mark.usefixtures("gl")
WEDGE = Look(view="wedge")
SIZE = (240, 200)
GREEN = (0.0, 1.0, 0.0)
SLICE = Cut((Plane((1, 0.4, 1), -3.0),))
QUARTER = Cut((Plane((0, 1, 0), 1.0), Plane((1, -0.5, 1))))

normals = st.tuples(*[st.floats(-1, 1)] * 3).filter(lambda normal: np.linalg.norm(normal) > 0.1)
cuts = st.lists(st.builds(Plane, normals, st.floats(-12, 12)), min_size=1, max_size=3).map(tuple).map(Cut)


def height_in(cut, positions):
    return np.min([positions @ plane.normal - plane.offset for plane in cut.planes], axis=0)


def everywhere(positions):
    return positions[:, 0] < 99


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(cuts)
def test_the_chosen_cells_are_those_left_near_the_surface_or_a_face(cut):
    frame = tumor(10)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("antagon.engines.spatial.borders.CELLS_PER_BATCH", 700)
        chosen = build_cutaway(frame, cut)
    height, indices = height_in(cut, frame.positions), np.arange(len(frame.cells))
    expected = (height <= 0) & ((height > -FACE_THICKNESS) | (indices >= frame.outer_shell(THICKNESS).start))
    clear = np.minimum(abs(height), abs(height + FACE_THICKNESS)) > 1e-5
    np.testing.assert_array_equal(np.bincount(chosen.indices, minlength=len(indices))[clear], expected[clear])
    np.testing.assert_array_equal(chosen.cells[:, :3], frame.positions[chosen.indices])
    blue_channel = (chosen.cells[:, 3] - 1) // 128**2
    np.testing.assert_array_equal(blue_channel < 64, frame.cells[chosen.indices])


@pytest.mark.parametrize(
    ("cut", "turn", "zoom"),
    [
        (None, (0, 0), 1),
        (None, (0, 0), 9),
        (None, (0.9, 0.2), 1),
        (None, (-1.6, 0.5), 1),
        (None, (3, 0), 1),
        (SLICE, (0, 0), 1),
        (SLICE, (2, 0), 1),
        (QUARTER, (-0.5, 0), 1),
    ],
)
def test_pixels_show_the_cells_that_traced_rays_hit(cut, turn, zoom):
    frame = tumor(10)
    drawable = TumorDrawable(frame, WEDGE, build_cutaway(frame, cut)) if cut else prepare(frame, WEDGE)
    camera = camera_for(frame, look=WEDGE).orbited(*turn).zoomed(zoom, (125, 95), SIZE)
    left = height_in(drawable.chosen.cut, frame.positions) <= 0
    hit = first_cell_hit(frame.positions[left], camera.view(frame, SIZE))
    with OffscreenRenderer(SIZE, samples=1, background=GREEN) as offscreen:
        pixels = offscreen.picture(drawable, camera)
    assert (hit >= 0).mean() > 0.15
    assert (looks_yellow(pixels) != frame.cells[left][hit])[hit >= 0].mean() < 0.015
    assert ((pixels == (0, 255, 0)).all(axis=2) != (hit < 0)).mean() < 0.003


@settings(derandomize=True, deadline=None, max_examples=20, database=None)
@given(st.integers(0, 200))
def test_a_mutant_lies_on_a_face_and_the_camera_sees_every_face(number):
    plain = tumor(10)
    mutant = plain.packing.count_inside(5) + number
    place = plain.positions[mutant].astype(float)
    frame = replace(plain, focus=tuple(place / np.linalg.norm(place)))
    chosen = prepare(frame, WEDGE).chosen
    assert mutant in chosen.indices
    assert height_in(chosen.cut, place) == pytest.approx(0, abs=0.02)
    assert (chosen.cut.equations[:, :3] @ camera_for(frame, look=WEDGE).axes[2] > 0.4).all()


def test_the_faces_differ_and_darken_toward_their_corner():
    frame = tumor(20, everywhere)
    camera, normals = camera_for(frame, look=WEDGE), prepare(frame, WEDGE).chosen.cut.equations[:, :3]
    pixels = photograph(frame, camera, (80, 80), WEDGE)

    def brightness(face, near, far):
        places = np.random.default_rng(1).uniform(near, far, (200, 2)) @ np.delete(normals, face, axis=0)
        return colours_at(pixels, camera.view(frame, (80, 80)).pixel_of(places))[:, :2].mean()

    outer = [brightness(face, 8, 12) for face in range(3)]
    assert np.diff(np.sort(outer)).min() > 12
    assert all(brightness(face, 0.5, 2.5) < 0.9 * outer[face] for face in range(3))


def test_the_initial_tumor_is_paler_on_the_faces():
    young = tumor(16, everywhere)
    camera = camera_for(young, look=WEDGE)
    plain, marked = (
        photograph(replace(young, initial_radius=young.radius - age), camera, look=WEDGE).astype(int) for age in (0, 10)
    )
    from_centre = np.hypot(*(np.indices((200, 200)) - 99.5)) / camera.view(young, (200, 200)).scale
    assert (marked - plain)[from_centre < 3].mean() > 15
    assert (marked == plain)[from_centre > 7].all()


def test_cells_smaller_than_a_pixel_do_not_shimmer():
    frame = tumor(20, everywhere)
    drawable, camera = prepare(frame, WEDGE), camera_for(frame, look=WEDGE)
    with OffscreenRenderer((32, 32), samples=1) as offscreen:
        pictures = [offscreen.picture(drawable, camera.orbited(0.01 * turn, 0)) for turn in range(5)]
    assert np.std(pictures, axis=0)[9:23, 9:23, 0].mean() < 2.5


@pytest.mark.parametrize("radius", [1, 2, 3])
def test_the_smallest_tumors_are_drawn(radius):
    assert looks_yellow(photograph(tumor(radius, everywhere), look=WEDGE)).mean() > 0.1


def test_a_plane_past_the_tumor_takes_all_of_it_or_nothing():
    frame = tumor(8)
    with OffscreenRenderer(SIZE, background=GREEN) as offscreen:
        gone, whole = (
            offscreen.picture(TumorDrawable(frame, WEDGE, build_cutaway(frame, cut)), camera_for(frame))
            for cut in (Cut((Plane((0, 0, 1), offset),)) for offset in (-20, 20))
        )
    assert (gone == (0, 255, 0)).all()
    assert abs(whole.astype(int) - photograph(frame, size=SIZE, background=GREEN)).mean() < 0.2


def test_a_surface_alone_is_refused():
    with pytest.raises(InputError, match=r"wedge view.*--store all"):
        prepare(replace(tumor(6), first_known=10), WEDGE)


@pytest.mark.parametrize(("normal", "offset"), [((0, 0, 0), 0), ((1, 0), 0), ((np.nan, 0, 1), 0), ((0, 0, 1), np.inf)])
def test_a_plane_that_is_nowhere_is_refused(normal, offset):
    with pytest.raises(InputError, match="A plane needs"):
        Plane(normal, offset)


@pytest.mark.parametrize("count", [0, 4])
def test_too_few_or_too_many_planes_are_refused(count):
    with pytest.raises(InputError, match="from 1 to 3 planes"):
        Cut(SLICE.planes * count)
