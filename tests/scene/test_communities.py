"""Pictures of more than two strains, and of strains with their own names and colours."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import antagon_gui
from antagon import Scenario
from antagon.errors import InputError
from antagon.model.frame import lattice_frame
from antagon.model.scenario import schedule_of, strains_of
from antagon.model.strains import GREY, PALETTE
from antagon.progress import silent
from antagon_gui.export.gif_palette import GifPalette
from antagon_gui.export.replay import Recipe, Replay
from antagon_gui.export.side_by_side import Label
from antagon_gui.scene import palette
from antagon_gui.scene.annotations import caption_lines, legend_lines
from antagon_gui.scene.camera import camera_for
from antagon_gui.scene.lattice.space_time import Past
from antagon_gui.scene.look import Look
from antagon_gui.scene.visuals import prepare
from tests.support.scenes import colours_at, photograph, tumor

RGB = {"strains": ["r", "$g$", "<b>"], "colours": ["#ff0000", "#00ff00", "#0000ff"]}
THREE = Scenario(payoffs=np.zeros((3, 3)).tolist(), **RGB)


def sheet(cells, scenario=THREE, generation=0):
    return lattice_frame(scenario, generation, scenario.rule, cells)


def bands(side):
    return np.tile((np.arange(side) * 3 // side).astype(np.uint8), (side, 1))


def banded_tumor():
    frame = tumor(12, lambda positions: np.digitize(positions[:, 0], (-4, 4)))
    return replace(frame, rule=THREE.rule, _strains=strains_of(THREE))


def channels_seen(pixels):
    """Those in which a good part of the picture is nearly pure."""
    pure = (pixels > 90) & (2 * pixels.astype(int) > 1.15 * pixels.sum(axis=2, keepdims=True))
    return np.flatnonzero(pure.mean(axis=(0, 1)) > 0.01).tolist()


@pytest.mark.parametrize("side", [12, 900])
def test_each_strain_has_its_colour_from_near_and_far(gl, side):
    frame = sheet(bands(side))
    places = camera_for(frame).view(frame, (200, 200))
    x, y = np.array([1, 3, 5]) * side / 6, np.full(3, side * 0.866 / 2)
    pixels = (np.column_stack([x, y]) - places.corner) * places.scale
    assert colours_at(photograph(frame), pixels).argmax(axis=1).tolist() == [0, 1, 2]


def test_demes_are_mixtures(gl):
    frame = sheet(np.tile([0.5, 0.0, 0.5], (20, 20, 1)), THREE.replace(geometry="demes"))
    red, green, blue = photograph(frame)[100, 100].tolist()
    assert (green, red) == (0, blue)
    assert 100 < red < 128
    assert prepare(frame).cell_at(camera_for(frame).view(frame, (200, 200)), (100, 100)) in range(180, 220)


def test_two_strains_take_their_own_colours(gl):
    scenario = Scenario(colours=["#ff0000", "#00ff00"])
    assert channels_seen(photograph(sheet(bands(60) % 2, scenario))) == [0, 1]


@pytest.mark.parametrize(("strain", "solid"), [(None, {1, 2}), (0, {0}), (2, {2}), (7, {1, 2})])
def test_see_through_shows_the_chosen_strain(strain, solid):
    frame = banded_tumor()
    assert set(frame.cells[prepare(frame, Look("see-through", strain=strain)).chosen.indices]) == solid


@pytest.mark.parametrize("demes", [False, True])
@pytest.mark.parametrize("strain", range(3))
def test_space_time_stacks_the_chosen_strain(gl, strain, demes):
    cells, scenario = (np.eye(3)[bands(30)], THREE.replace(geometry="demes")) if demes else (bands(30), THREE)
    past, frame, look = Past(), sheet(cells, scenario, 20), Look("space-time", strain=strain)
    past.add(sheet(cells, scenario))
    assert ((past.volume(frame, strain)[1] > 127) == (bands(30) == strain)).all()
    assert channels_seen(photograph(frame, camera_for(frame, None, look), look=look)) == [strain]
    drawable, view = prepare(frame, look), camera_for(frame, None, look).view(frame, (200, 200))
    picked = {drawable.cell_at(view, (x, y)) for x in range(0, 200, 9) for y in range(0, 200, 9)} - {None}
    assert set(bands(30).flat[list(picked)]) == {strain}


@pytest.mark.parametrize("colouring", ["birth", "founder"])
def test_shades_keep_the_strain_s_hue(colouring):
    table = palette.shades(palette.colours_of(banded_tumor()), colouring)
    assert table.argmax(axis=2).T.tolist() == [[0, 1, 2]] * palette.SHADES
    assert (np.ptp(table.sum(axis=2), axis=1) > 0.3).all()


def test_legends_and_captions_name_what_is_drawn():
    assert legend_lines(Look(), sheet(bands(12)))[0] == ["r 33.3%", "$g$ 33.3%", "<b> 33.3%"]
    lines, colours = legend_lines(Look("see-through", strain=2), banded_tumor())
    assert (lines[0][:4], lines[1], colours) == ("<b> ", "the rest as glass", [((0, 0, 1),), (GREY,)])
    assert caption_lines(sheet(bands(12)))[1] == "3 strains"
    mutating = THREE.replace(mutation_0_1=0.01, mutation_1_2=0.002)
    label = Label.from_facts("First", ["First: 3 strains", "payoffs[0][1] = 0.1", "size = 8"])
    lines = label.lines(mutating.rule, mutating.replace(payoff_2_1=0.3, mutation_0_1=0).rule, 0, 0)
    assert lines == ["First: 3 strains, mutation up to 0.01", "no interactions, mutations[0][1] = 0.01, size = 8"]
    assert caption_lines(sheet(bands(12) % 2, Scenario(mutation=0.001)))[1] == "σ = 0, δ = 0, mutation = 0.001"


def test_render_takes_a_strain_by_name_or_number(tmp_path):
    frame = banded_tumor()
    for strain, channel in ("<b>", 2), (1, 1), ("0", 0):
        path = antagon_gui.render(frame, tmp_path / f"{channel}.png", size=120, view="see-through", strain=strain)
        assert channels_seen(np.asarray(Image.open(path))) == [channel]
    with pytest.raises(InputError, match="one of 'r'"):
        antagon_gui.render(frame, tmp_path / "a.png", view="see-through", strain="yellow")
    with pytest.raises(InputError, match="Add --view see-through"):
        antagon_gui.render(frame, tmp_path / "a.png", strain="r")


def test_a_gif_has_colours_for_strains_that_appear_late():
    colours = [strain.colour for strain in PALETTE]
    fitted = GifPalette([np.zeros((8, 8, 3), np.uint8)], colours)
    pixels = np.round(255 * np.array([colours])).astype(np.uint8)
    assert (fitted.argb[fitted.entries(pixels), 1:] == pixels).all()


def test_a_replay_follows_the_schedule():
    scenario = THREE.replace(size=32, seed=1, generations=12, change=[{"generation": 5, "mutation_0_2": 1}])
    history = Recipe(scenario, tuple(schedule_of(scenario)), ()).history(silent)
    replay = Replay(history, Look("space-time", strain=2), silent)
    assert [replay.drawable(generation).frame.fractions[0] > 0 for generation in (12, 5, 6)] == [False, True, False]
