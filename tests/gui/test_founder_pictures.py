from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import maximum_filter, minimum_filter

from antagon import InputError, Scenario, open_run, run_scenario
from antagon_gui.export.plan import plan_export
from antagon_gui.export.settings import Settings
from antagon_gui.scene.look import Look
from tests.support.cli import antagon
from tests.support.movies import decoded

FORMAT_1 = Path(__file__).parents[1] / "io" / "format_1"
TUMOR = {"initial_radius": 5, "generations": 6}


def plan(source, name="a.png"):
    return plan_export(source, Settings.from_options(colouring="founder"), Path(name))


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"size": 16, "generations": 6}, TUMOR, TUMOR | {"geometry": "rough"}])
def test_render_gives_a_painted_run_the_colours_of_the_window(open_window, tmp_path, options):
    user = open_window(**options)
    session, run, saved = user.session, tmp_path / "run.h5", []
    session.set_look(Look(colouring="founder"))
    session.seek(2)
    session.paint(100, 4, 1)
    session.seek(6)
    user.wait(lambda: user.generation == 6 and session.view.look.colouring == "founder")
    session.save_run(run, saved.append)
    user.wait(lambda: saved)
    assert session.view.strokes
    shown = user.pixels().astype(int)
    size = "{1}x{0}".format(*shown.shape)
    antagon("render", run, "--colouring", "founder", "--size", size, "--out", tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        difference = abs(np.asarray(image.convert("RGB")) - shown).max(axis=2)
    # The window smooths edges with fewer samples, so only the cells' insides are compared.
    is_inside = (maximum_filter(shown, (3, 3, 1)) - minimum_filter(shown, (3, 3, 1))).max(axis=2) < 12
    is_inside &= (shown != shown[0, 0]).any(axis=2)
    assert is_inside.sum() > 1000
    assert (difference[is_inside] > 12).mean() < 0.001


@pytest.mark.parametrize("name", ["flat", "sphere"])
def test_a_run_of_format_1_is_grown_again_to_its_stored_cells(name):
    run = open_run(FORMAT_1 / f"{name}.h5")
    movie = plan(run, "a.gif")
    for place in (*movie.shown[::-1], *movie.shown):
        drawable = movie.load(place)
        assert drawable.look.colouring == "founder"
        assert np.array_equal(drawable.frame.cells, run.frame(run.generations[place]).cells)


@pytest.mark.slow
def test_a_movie_shows_clones_where_there_is_only_one_strain(tmp_path):
    run_scenario(Scenario(size=16, fraction=0, generations=20, seed=1), tmp_path, every=10)
    for colouring in ("strain", "founder"):
        antagon("render", tmp_path, "--colouring", colouring, "--size", 128, "--out", tmp_path / f"{colouring}.mp4")
    plain, clones = (decoded(tmp_path / f"{name}.mp4").astype(int) for name in ("strain", "founder"))
    assert len(clones) == 3
    assert abs(clones - plain).mean(axis=(1, 2, 3)).min() > 5


def test_what_has_no_founders_is_refused_with_the_reason(tmp_path):
    surface = run_scenario(Scenario(seed=1, **TUMOR), tmp_path, store="surface")
    frame = open_run(FORMAT_1 / "flat.h5").frame()
    for source, reason in [
        (surface, "--store all"),
        (open_run(FORMAT_1 / "demes.h5"), "only their shares"),
        (frame, "Give a Run"),
        ([frame, frame], "Give a Run"),
    ]:
        with pytest.raises(InputError, match=f"--colouring founder .*{reason}"):
            plan(source)
