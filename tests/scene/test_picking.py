import numpy as np
import pytest

from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import VIEWS, Look
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import first_cell_hit, monolayer, random_cells, tumor

SIZE = (90, 80)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("turn", [(0, 0), (1.1, -0.6)])
def test_the_picked_cell_is_the_first_that_a_ray_hits(view, turn, monkeypatch):
    monkeypatch.setattr("antagon_gui.scene.tumor.picking._STRETCH", 5.0)
    monkeypatch.setattr("antagon_gui.scene.tumor.patches._NEGLIGIBLE_ROWS", 1)
    frame = tumor(12, lambda positions: np.sin(positions[:, 0]) > 0.8)
    drawable = prepare(frame, Look(view, slice_normal=(1, 2, 3), slice_offset=-2))
    seen = camera_for(frame, look=drawable.look).orbited(*turn).view(frame, SIZE)
    indices = drawable.chosen.indices
    hits = first_cell_hit(frame.positions[indices], seen)[::-1]
    pixels = np.random.default_rng(0).integers(0, SIZE, (300, 2))
    pairs = [(drawable.cell_at(seen, (x + 0.5, y + 0.5)), hits[y, x]) for x, y in pixels]
    agree = [picked == indices[hit] for picked, hit in pairs if hit >= 0]
    assert len(agree) > 30
    assert np.mean(agree) >= (1 if view == "see-through" else 0.98)  # a few rays slip down a crevice to the core
    assert drawable.cell_at(seen, (0, 0)) is None


@pytest.mark.parametrize("generation", [0, 1])
def test_every_cell_of_a_monolayer_is_picked_anywhere_on_its_disc(generation):
    frame = monolayer(random_cells((6, 7)), generation)
    drawable, view = prepare(frame), camera_for(frame).view(frame, SIZE)
    angles = np.random.default_rng(0).uniform(0, 7, 42)
    rims = frame.positions.reshape(-1, 2) + 0.49 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert [drawable.cell_at(view, pixel) for pixel in view.pixel_of(rims)] == list(range(42))
    assert drawable.cell_at(view, view.pixel_of((-1, 2))) is None
