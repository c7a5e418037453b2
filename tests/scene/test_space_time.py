import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from antagon.model import lattice
from antagon_gui.scene.camera import VIEWPOINTS, bounds, camera_for
from antagon_gui.scene.lattice.isosurface import isosurface
from antagon_gui.scene.lattice.space_time import MAX_FACES, Past
from antagon_gui.scene.look import Look
from antagon_gui.scene.offscreen import OffscreenRenderer
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, looks_yellow, monolayer, random_cells

LOOK, SIZE = Look("space-time"), (300, 240)


def droplet(generation):
    return monolayer(lattice.disc(64, 64, 24, 40, generation / 2).astype(np.uint8), generation)


def past_of(frames):
    past = Past()
    for frame in frames:
        past.add(frame)
    return past


def enclosed(mesh):
    return np.linalg.det(mesh.positions[mesh.triangles].astype(float)).sum() / 6


@settings(derandomize=True, deadline=None, max_examples=30, database=None)
@given(arrays(np.uint8, array_shapes(min_dims=3, max_dims=3), elements=st.integers(0, 255)))
def test_the_surface_is_closed_and_stays_in_its_box(volume):
    mesh = isosurface(volume, (0, 0, 0), (1, 2, 3))
    edges = mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    assert sorted(edges.tolist()) == sorted(edges[:, ::-1].tolist())
    assert ((mesh.positions >= 0) & (mesh.positions <= (1, 2, 3))).all()


def test_a_growing_droplet_has_the_volume_of_a_cone():
    stack = prepare(droplet(30), LOOK, past=past_of(map(droplet, range(40)))).stack
    assert enclosed(stack.mesh) == pytest.approx(np.pi * 15**2 * stack.box[2] / 3, rel=0.08)


def test_the_cone_stands_on_its_tip_and_its_top_can_be_picked(gl):
    frame = droplet(30)
    drawable = prepare(frame, LOOK, past=past_of(map(droplet, range(30))))
    x, y = frame.positions[24, 40] - np.mean(bounds(frame), axis=0)
    with OffscreenRenderer(SIZE) as offscreen:
        cameras = {name: camera_for(frame, look=LOOK, viewpoint=name) for name in VIEWPOINTS}
        pictures = {name: offscreen.picture(drawable, camera) for name, camera in cameras.items()}
    assert all(looks_yellow(pixels).sum() > 500 for pixels in pictures.values())
    points = [(x + aside, y, drawable.stack.height_of(time)) for aside, time in [(0, 8), (9, 8), (9, 26), (-17, 26)]]
    seen = colours_at(pictures["front"], cameras["front"].view(frame, SIZE).pixel_of(points))
    assert looks_yellow(seen).tolist() == [True, False, True, False]
    view, top = cameras["home"].view(frame, SIZE), drawable.stack.height_of(30)
    assert drawable.cell_at(view, view.pixel_of((x, y, top))) == 24 * 64 + 40
    assert drawable.cell_at(view, view.pixel_of((x - 25, y, top))) is None


def test_going_back_keeps_the_future_and_a_branch_ends_it():
    past = past_of(map(droplet, range(30)))
    past.add(droplet(10))
    assert past.missing(30) == []
    assert len(past.volume(droplet(10))[1]) == 11
    past.add(monolayer(droplet(3).cells, 11))
    assert past.missing(15) == [12, 13, 14]


def test_the_past_grows_with_the_logarithm_of_time():
    cells = random_cells((4, 4))
    past = past_of(monolayer(cells, generation) for generation in range(8192))
    assert past.nbytes == (128 + 6 * 64) * cells.size
    assert past.missing(8191) == past.missing(100) == []


def test_noise_is_coarsened_and_fractions_and_emptiness_are_drawn(gl):
    random = np.random.default_rng(0)
    frames = [monolayer(random.random((128, 128), np.float32), generation) for generation in range(40)]
    assert 0 < len(prepare(frames[-1], LOOK, past=past_of(frames)).stack.mesh.triangles) < 2.2 * MAX_FACES
    empty = prepare(monolayer(np.zeros((4, 4), np.uint8)), LOOK)
    with OffscreenRenderer(SIZE, background=None) as offscreen:
        pixels = offscreen.picture(empty, camera_for(empty.frame, look=LOOK))
    assert not looks_yellow(pixels).any()
    assert 0.1 < (pixels[..., 3] > 0).mean() < 0.6
