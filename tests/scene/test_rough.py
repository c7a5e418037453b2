from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import ndimage

from antagon import InputError, Scenario, Simulation
from antagon.analysis.frontier_map import frontier_map
from antagon.analysis.spectrum import spectrum
from antagon.plots.frame import picture_of
from antagon.progress import silent
from antagon.simulation.lineage import Lineage
from antagon.simulation.run_history import RunHistory
from antagon_gui import render
from antagon_gui.scene import palette
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.look import VIEWS, Look
from antagon_gui.scene.tumor.visual import cut_of
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import first_cell_hit, photograph, tumor

SIZE = (200, 200)


@cache
def grown():
    simulation = Simulation(Scenario(geometry="rough", initial_radius=6, final_radius=16, sigma=1.8, seed=1))
    simulation.advance(10)
    return simulation.frame


def moved(frame, positions, **changes):
    return replace(frame, packing=replace(frame.packing, positions=np.array(positions, np.float32)), **changes)


def shifted(frame):
    return moved(frame, np.add(frame.positions, (7, 0, 0)), centre=tuple(np.add(frame.centre, (7, 0, 0))))


def remaining(frame, look):
    """Every cell that the view leaves, however deep."""
    if look.view == "see-through":
        return np.flatnonzero(frame.cells)
    planes = cut.equations if (cut := cut_of(frame, look)) else np.array([[0, 0, 0, 1]])
    return np.flatnonzero((frame.positions @ planes[:, :3].T - planes[:, 3]).min(axis=1) <= 0)


@pytest.mark.parametrize("view", VIEWS)
def test_the_picture_and_the_picked_cells_are_those_of_rays_cast_at_every_cell(gl, view):
    frame, look = shifted(grown()), Look(view)
    camera = camera_for(frame, look=look).orbited(0.3, -0.2)
    seen, cells = camera.view(frame, SIZE), remaining(frame, look)
    assert (abs(seen.pixel_of(frame.positions) - 100) < 100).all()
    hits = first_cell_hit(frame.positions[cells], seen)
    alpha = photograph(frame, camera, SIZE, look, background=None)[..., 3]
    assert (alpha[ndimage.binary_erosion(hits >= 0, iterations=3)] > 200).mean() > 0.998
    if view != "see-through":
        assert not alpha[~ndimage.binary_dilation(hits >= 0, iterations=3)].any()
    drawable, rays = prepare(frame, look), np.argwhere(hits >= 0)[::23]
    assert np.mean([drawable.cell_at(seen, (x + 0.5, 199.5 - y)) == cells[hits[y, x]] for y, x in rays]) > 0.93
    assert drawable.cell_at(seen, (0, 0)) is None


def test_the_light_follows_the_surface_and_hollows_are_shaded():
    frame = grown()
    shape = prepare(shifted(frame)).shape
    positions, places = frame.positions[shape.patches.indices] - frame.centre, shape.attributes["a_surface"]
    heights, on_top = np.linalg.norm(positions, axis=1), places[:, 3] < 0.3
    assert 0.8 < np.mean(np.sum(places[:, :3] * positions, axis=1) / heights) < 0.99
    assert np.corrcoef(heights[on_top], shape.attributes["a_exposure"][on_top])[0, 1] > 0.6


def test_a_stored_surface_looks_like_the_whole(gl):
    frame = grown()
    first = frame.outer_shell(2).start
    positions = frame.positions * (np.arange(len(frame.cells)) >= first)[:, None]
    assert first > 1000
    whole, hollow = photograph(frame), photograph(moved(frame, positions, first_known=first))
    assert np.abs(whole.astype(int) - hollow).mean() < 1


def test_bulges_are_red_and_hollows_teal():
    frame, look = shifted(grown()), Look(colouring="height")
    cells = prepare(frame, look).shape.patches.cells
    above = np.linalg.norm(cells[:, :3] - frame.centre, axis=1) - frame.heights.mean()
    code = (-cells[:, 3] - 1).astype(int)
    clear = abs(above) > 0.3
    assert np.array_equal((code % 128 > code // 128**2)[clear], above[clear] > 0)
    assert [name for name, _ in palette.legend(look, frame).entries] == ["height −3 to +3 diameters"]


def test_each_founding_clone_has_one_colour():
    history = RunHistory.started(Scenario(geometry="rough", initial_radius=4, final_radius=10, seed=1), 1, silent)
    founders = Lineage(history).founders_at(6)
    patches = prepare(history.frame(), Look(colouring="founder"), founders).shape.patches
    clones, colours = founders[patches.indices].tolist(), patches.cells[:, 3].tolist()
    assert len(set(zip(clones, colours, strict=True))) == len(set(clones))
    assert len(set(colours)) > 0.6 * len(set(clones)) > 20


def test_height_is_refused_for_a_smooth_tumor(tmp_path):
    assert "height" not in Look().colourings_of(tumor(6))
    with pytest.raises(InputError, match="applies to a rough tumor"):
        render(tumor(6), tmp_path / "a.png", colouring="height")


def test_the_spectrum_and_the_map_are_taken_from_the_centroid():
    frame = grown()
    assert spectrum(shifted(frame)).power == pytest.approx(spectrum(frame).power, rel=1e-3)
    assert np.nanmean(abs(frontier_map(shifted(frame), np.eye(3), 40) - frontier_map(frame, np.eye(3), 40))) < 0.001
    mixed = spectrum(replace(frame, cells=np.random.default_rng(0).integers(0, 2, len(frame.cells), np.uint8)))
    assert np.average(mixed.power, weights=mixed.modes) == pytest.approx(1, abs=0.07)
    assert mixed.k[0] == pytest.approx(2**0.5 / frame.heights.mean())


def test_a_notebook_has_a_picture_where_nothing_can_draw(monkeypatch):
    monkeypatch.delattr("antagon_gui.render")
    assert picture_of(grown()).startswith(b"\x89PNG")
