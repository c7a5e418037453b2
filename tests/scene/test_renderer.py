from dataclasses import replace

import pytest
from vispy import gloo

from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import VIEWS, Look
from antagon_gui.scene.renderer import Renderer
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import first_cell_hit, monolayer, random_cells, tumor

pytestmark = pytest.mark.usefixtures("gl")
SIZE = (120, 100)


def drawn(drawable, backgrounds, samples):
    renderer, pictures = Renderer(), []
    with gloo.FrameBuffer(gloo.Texture2D(shape=(*SIZE[::-1], 4))):
        for background in backgrounds:
            renderer.draw(drawable, camera_for(drawable.frame), SIZE, background, samples)
            pictures.append(gloo.read_pixels((0, 0, *SIZE), alpha=True).astype(float))
    return pictures


@pytest.mark.parametrize("view", [*VIEWS, "monolayer"])
def test_a_transparent_picture_laid_over_a_colour_is_the_picture_on_that_colour(view):
    if view == "monolayer":
        drawable = prepare(monolayer(random_cells((8, 8))))
    else:
        drawable = prepare(replace(tumor(8, lambda positions: positions[:, 0] > 2), initial_radius=4), Look(view))
    colours = [(1.0, 1.0, 1.0), (0.0, 0.4, 0.0)]
    clear, *solids = drawn(drawable, [None, *colours], 1)
    assert (clear[0, 0] == 0).all()
    for colour, solid in zip(colours, solids, strict=True):
        assert (solid[..., 3] == 255).all()
        assert abs(clear[..., :3] + (255 - clear[..., 3:]) * colour - solid[..., :3]).max() <= 4


def test_a_supersampled_edge_is_as_opaque_as_it_is_covered_and_keeps_its_colour():
    frame = tumor(5, lambda positions: positions[:, 0] < 99)
    (fine,) = drawn(prepare(frame), [None], 4)
    hit = first_cell_hit(frame.positions, camera_for(frame).view(frame, SIZE).finer(4))
    covered = (hit >= 0).reshape(SIZE[1], 4, SIZE[0], 4).mean(axis=(1, 3))
    edge = (covered > 0.2) & (covered < 0.8)
    assert edge.sum() > 100
    assert abs(fine[..., 3] / 255 - covered)[edge].mean() < 0.02
    assert (fine[..., :3] <= fine[..., 3:]).all()
    thin, thick = (fine[at, 0].sum() / fine[at, 3].sum() for at in (edge & (covered < 0.4), edge & (covered > 0.6)))
    assert thin == pytest.approx(thick, rel=0.15)
