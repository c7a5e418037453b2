"""`antagon analyze` and the image start, as real processes."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from antagon import InputError, Scenario, analyze, open_run, run_scenario
from antagon.io.images.classes import save_classes
from tests.support.cli import antagon, read_table
from tests.support.time_lapses import moving_discs, photograph, write_stack


@pytest.fixture
def plate(tmp_path):
    path = tmp_path / "a,$b_$.PNG"
    Image.fromarray(np.indices((100, 200))[1] % 20 < 5).save(path)
    return path


def test_an_image_starts_a_run_that_overlays_it_and_outlives_it(plate, tmp_path):
    antagon("run", "--image", plate.name, "--generations", 2, "--out", "run", cwd=tmp_path)
    run = open_run(tmp_path / "run")
    assert (run.scenario.size, run.scenario.image) == ((512, 296), str(plate))
    overlay = ("--overlay", "run", "--generation", 0, "--cell-diameter", 200 / 512)
    found = json.loads(antagon("analyze", plate, *overlay, "--json", "--out", "out", cwd=tmp_path).stdout)
    assert (found["yellow_fraction"], found["unit"], found["k_hwhm"]) == (0.25, "pixel", None)
    assert found["overlay"]["period"] * 200 / 512 == pytest.approx(found["period"], rel=0.02)
    assert float(read_table(tmp_path / "out/analysis.csv")[0]["period"]) == found["period"]
    assert {"analysis.csv", "classes.png"} <= {Path(name).name for name in found["files"]}
    assert all((tmp_path / name).stat().st_size for name in found["files"])
    assert np.array_equal(analyze(tmp_path / "out/classes.png").classes, analyze(plate).classes)
    plate.unlink()
    antagon("run", "--resume", "--generations", 4, "--out", "run", cwd=tmp_path)
    assert "Cannot read" in antagon("run", "run/scenario.toml", "--out", "again", cwd=tmp_path, status=2).stderr
    assert not (tmp_path / "again").exists()


def test_doubt_is_said_first(tmp_path):
    Image.fromarray(np.random.default_rng(0).normal(120, 20, (64, 64)).astype("u1")).save(tmp_path / "noise.png")
    done = antagon("analyze", "noise.png", "--out", "out", cwd=tmp_path)
    assert done.stdout.startswith("The classes do not separate")
    assert done.stderr.startswith("The classes do not separate")


def test_coarsening_starts_from_an_image(plate, tmp_path):
    antagon("coarsening", "--image", plate, "--size", 64, "--generations", 2, "--runs", 2, "--out", tmp_path / "out")
    assert 0.1 < float(read_table(tmp_path / "out/coarsening.csv")[0]["yellow_fraction"]) < 0.2


def test_a_tumor_is_measured_as_its_series_was(tmp_path):
    run = run_scenario(Scenario(initial_radius=6, final_radius=9, seed=1), tmp_path)
    found = analyze(tmp_path / "run.h5", generation=2)
    assert found.yellow_fraction == pytest.approx(run.series.yellow_fraction[2])
    assert found.interface_density == pytest.approx(run.series.interface_density[2])


@pytest.mark.parametrize("options", [{"start": "image"}, {"image": "a.png", "final_radius": 20}, {"image": 3}])
def test_a_scenario_refuses_an_image_start_that_cannot_be(options):
    with pytest.raises(InputError, match="image"):
        Scenario(**options)


def test_a_series_gives_each_frame_a_row(tmp_path):
    truth, rng = list(moving_discs(1.5, 5, 3)), np.random.default_rng(0)
    write_stack(tmp_path / "s.tif", (photograph(yellow, rng) for yellow in truth))
    options = ("--series", "--interval", "10min", "--start", 5, "--swap", "--json", "--out", "out")
    found = json.loads(antagon("analyze", "s.tif", *options, cwd=tmp_path).stdout)
    rows = read_table(tmp_path / "out/series.csv")
    assert [(float(row["time"]), row["time_unit"]) for row in rows] == [(5, "min"), (15, "min"), (25, "min")]
    shares = [float(row["blue_fraction"]) for row in rows]
    assert shares == pytest.approx(np.mean(truth, axis=(1, 2)), abs=0.01)
    assert shares == [row["blue_fraction"] for row in found["series"]]
    assert {Path(name).name for name in found["files"]} == {path.name for path in (tmp_path / "out").iterdir()}


def test_the_note_says_where_a_third_strain_starts(tmp_path):
    save_classes(tmp_path / "c.png", np.array([0, 1, 3], "u1")[np.indices((30, 30))[1] // 10])
    options = ("--image", "c.png", "--payoffs", str([[0] * 3] * 3), "--size", 30, "--generations", 1)
    assert "strain 2 on the red pixels" in " ".join(antagon("run", *options, cwd=tmp_path).stderr.split())
