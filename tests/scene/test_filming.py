import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from antagon import InputError, Scenario, run_scenario
from antagon.errors import Cancelled
from antagon.model.rule import Rule
from antagon_gui import render
from antagon_gui.export.plan import plan_export
from antagon_gui.export.settings import Settings
from antagon_gui.export.write import export, preview
from antagon_gui.scene.annotations import caption_lines, round_length
from antagon_gui.scene.camera import Camera, camera_for
from antagon_gui.scene.look import VIEWS
from tests.support.movies import decoded, each_format
from tests.support.scenes import looks_yellow, monolayer, photograph, random_cells, tumor


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    scenario = Scenario(initial_radius=6, final_radius=14, sigma=1, seed=1)
    return run_scenario(scenario, tmp_path_factory.mktemp("run"), every=2)


def planned(source, name="a.png", **options):
    return plan_export(source, Settings.from_options(**options), Path(name))


@each_format
def test_a_movie_has_each_chosen_generation_once(tmp_path, suffix):
    frames = [monolayer((np.indices((40, 40))[1] < 4 * step).astype(np.uint8), step) for step in range(11)]
    path = render(frames, tmp_path / f"a{suffix}", size=(96, 84), first=1, last=9, stride=2, zoom=1.02)
    red, _, blue = np.moveaxis(decoded(path), -1, 0)
    yellow, cells = (red > blue + 40).sum(axis=(1, 2)), (abs(red - blue) > 40).sum(axis=(1, 2))
    assert yellow / cells == pytest.approx([0.1, 0.3, 0.5, 0.7, 0.9], abs=0.04)


@each_format
def test_an_orbit_goes_once_round(tmp_path, suffix):
    ball = tumor(8, lambda positions: positions[:, 0] > 0)
    middles = decoded(render(ball, tmp_path / f"a{suffix}", size=64, orbit=360, frames=4))[:, 20:44, 20:44]
    assert looks_yellow(middles).mean(axis=(1, 2)) == pytest.approx([0.5, 1, 0.5, 0], abs=0.15)
    assert looks_yellow(middles[0, :, -4:]).all()
    assert looks_yellow(middles[2, :, :4]).all()


def test_the_viewpoint_moves_as_the_options_say():
    ball = tumor(6)
    for options, toward in [({"azimuth": 90}, (1, 0, 0)), ({"azimuth": 180, "elevation": 30}, (0, 0.5, -(0.75**0.5)))]:
        assert planned(ball, **options).camera(ball, 0).axes[2] == pytest.approx(toward)
    near, far = (planned(ball, zoom=zoom).camera(ball, 0).view(ball, (90, 90)).scale for zoom in (2, 1))
    assert near == pytest.approx(2 * far)


def test_each_view_of_a_run_grows_and_differs(run, tmp_path):
    movies = np.array([decoded(render(run, tmp_path / f"{view}.gif", size=64, view=view)) for view in VIEWS])
    assert movies.shape == (len(VIEWS), 5, 64, 64, 3)
    assert abs(np.diff(movies, axis=1)).mean(axis=(2, 3, 4)).min() > 2
    assert abs(movies - np.roll(movies, 1, axis=0)).mean(axis=(1, 2, 3, 4)).min() > 2


def test_settings_and_their_camera_reach_another_process(gl, run):
    frame = run.frame(4)
    camera = camera_for(frame, 14).orbited(0.3, 1.0).zoomed(1.5, (10, 20), (90, 70))
    chosen = replace(Settings.from_options(size="90x70", view="Wedge", background="white", generation=4), camera=camera)
    received = pickle.loads(pickle.dumps(chosen))
    assert received == chosen
    expected = photograph(frame, camera, (90, 70), chosen.look, background=(1.0, 1.0, 1.0))
    assert abs(preview(plan_export(run, received, Path("a.png"))).astype(int) - expected).mean() < 0.1
    with pytest.raises(InputError, match="positive span"):
        Settings(camera=Camera(span=(0, 1)))


@pytest.mark.parametrize("options", [{"background": "black"}, {"background": "white"}, {"transparent": True}])
def test_the_scale_bar_is_as_long_as_it_says(gl, tmp_path, options):
    camera = Camera(centre=(500, 500), span=(100, 50))  # no cells, and 6 pixels to a diameter
    settings = replace(Settings.from_options(size=(600, 300), scale_bar=True, **options), camera=camera)
    export(monolayer(random_cells((4, 4))), settings, path := tmp_path / "a.png")
    with Image.open(path) as image:
        pixels = np.asarray(image.convert("RGBA"), int)
    paper = 0 if options.get("background") == "black" else 255
    ink = (abs(pixels[..., 0] - paper) > 200) & (pixels[..., 3] == 255)
    assert ink[np.flatnonzero(ink.any(axis=1))[-1]].sum() == 10 * 6


def test_text_hides_none_of_a_monolayer(gl):
    plan = planned(monolayer(random_cells((40, 34))), size=300, caption=True, legend=True, scale_bar=True)
    frame = plan.load(0).frame
    bare = photograph(frame, plan.camera(frame, 0), (300, 300))
    cells = (bare != bare[0, 0]).any(axis=2)
    assert cells.mean() > 0.4
    assert np.array_equal(preview(plan)[cells], bare[cells])


@settings(derandomize=True)
@given(st.floats(1e-4, 1e6))
def test_a_bar_has_a_round_length_that_nearly_fills_its_room(room):
    length = round_length(room)
    assert room / 2.5001 < length <= room
    assert f"{length:e}"[:8] in ("1.000000", "2.000000", "5.000000")


def test_the_caption_and_the_legend_tell_of_their_own_frame(gl):
    ball = replace(tumor(6), generation=1200, rule=Rule(0.675, -0.1))
    assert caption_lines(ball) == ["Generation 1,200, R = 6", "σ = 0.675, δ = −0.1"]
    frames = [ball, replace(ball, rule=Rule(0.0, 0.0))]
    plan = planned(frames, "a.mp4", size=(400, 100), caption=True, legend=True)
    rows, columns, _ = np.nonzero(preview(plan, 0) != preview(plan, 1))
    assert 10 < rows.min() < rows.max() < 40
    assert columns.max() < 140
    assert looks_yellow(preview(plan, 0)[60:, :25]).any()


@pytest.mark.parametrize(("name", "task"), [("a.png", "Saving"), ("a.gif", "Choosing colours"), ("a.webm", "Filming")])
def test_a_cancelled_export_keeps_the_older_file(run, tmp_path, name, task):
    def cancel(now, done, total):
        if now == task and done == total:
            raise Cancelled

    path = tmp_path / name
    path.write_bytes(b"older")
    with pytest.raises(InputError, match="already exists"):
        render(run, path)
    with pytest.raises(Cancelled):
        render(run, path, size=32, overwrite=True, progress=cancel)
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"older")]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.png", {"size": "8193x10"}, "--size must be .* 1 to 8192"),
        ("a.png", {"size": "1x2x3"}, "--size must be"),
        ("a.png", {"size": 64, "caption": True}, "--caption needs a --size of at least"),
        ("a.png", {"generation": 3}, "not saved.* 2 or 4"),
        ("a.png", {"fps": 10}, "--fps applies to a movie"),
        ("a.png", {"zoom": float("nan")}, "--zoom must be"),
        ("a.png", {"background": "whit"}, "--background must be"),
        ("a.png", {"background": "white", "transparent": True}, "no background"),
        ("a.png", {"caption": "My tumor"}, "True or False"),
        ("a.png", {"scalebar": True}, "Did you mean 'scale_bar'"),
        ("a.png", {"camera": Camera()}, "no picture option 'camera'"),
        ("a.mp4", {"transparent": True}, "--transparent applies to a PNG"),
        ("a.mp4", {"generation": 2}, "stand still"),
        ("a.mp4", {"generation": 2, "orbit": 90, "last": 4}, "--last chooses among"),
        ("a.mp4", {"frames": 9}, "--frames applies to an --orbit"),
        ("a.mp4", {"first": 6, "last": 2}, "No saved generation"),
        ("a.gif", {"fps": 60}, "to 50 frames a second"),
        ("a.avi", {}, "must end in .png or .mp4"),
    ],
)
def test_what_cannot_be_made_is_refused_without_gl(run, name, options, message):
    with pytest.raises(InputError, match=message):
        planned(run, name, **options)


def test_sources_that_do_not_fit_are_refused():
    sheet = monolayer(random_cells((4, 4)))
    with pytest.raises(InputError, match="--orbit applies to a tumor"):
        planned(sheet, "a.mp4", orbit=90)
    for source in ("run.h5", [], [sheet, tumor(6)]):
        with pytest.raises(InputError, match="Give a Run"):
            planned(source)
