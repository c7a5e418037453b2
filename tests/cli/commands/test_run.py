import json
import re
import tomllib

import av
import numpy as np
import pytest
from PIL import Image

from antagon import Scenario, Simulation, open_run
from antagon.io.scenario.presets import presets
from tests.support.cli import antagon, read_table


def test_a_run_records_its_seed_and_its_scenario_file_repeats_it(tmp_path):
    done = antagon(
        "run", "--size", "50x20", "--alpha", -0.1, "--beta", -0.3, "--generations", 30, "--json", cwd=tmp_path
    )
    first = tmp_path / "antagon-run"
    options = tomllib.loads((first / "scenario.toml").read_text())
    assert options["seed"] == json.loads(done.stdout)["seed"]
    assert (options["sigma"], options["delta"]) == (0.2, 0.2)

    simulation = Simulation(Scenario(**options))
    simulation.advance(30)
    rows = read_table(first / "series.csv")
    assert [int(row["generation"]) for row in rows] == list(range(31))
    assert [float(row["interface_density"]) for row in rows] == simulation.series.interface_density.tolist()

    again = antagon("run", first / "scenario.toml", "--threads", 3, "--quiet", cwd=tmp_path)
    assert again.stdout == again.stderr == ""
    assert (tmp_path / "antagon-run-2" / "series.csv").read_bytes() == (first / "series.csv").read_bytes()


def test_options_override_a_file_and_a_file_a_preset(tmp_path):
    (tmp_path / "s.toml").write_text("size = 16\ngenerations = 3\ndelta = 0.5\n")
    done = antagon("run", "s.toml", "--preset", "coarsening", "--delta", 0.25, "--packing-seed", 1, cwd=tmp_path)
    scenario = open_run(tmp_path / "antagon-run").scenario
    assert (scenario.size, scenario.sigma, scenario.delta) == ((16, 16), 0.675, 0.25)
    assert "--packing-seed has no effect" in done.stderr


@pytest.mark.parametrize(
    "geometry", [("--size", 64, "--generations", 8), ("--initial-radius", 6, "--final-radius", 14)]
)
def test_pictures_need_neither_a_display_nor_qt(tmp_path, geometry):
    outputs = ("--snapshot", "last.png", "--movie", "all.mp4", "--every", 2)
    done = antagon(
        "run", *geometry, "--sigma", 1, "--seed", 1, *outputs, cwd=tmp_path, python_options=["-X", "importtime"]
    )
    assert "vispy" in done.stderr
    assert "PyQt" not in done.stderr
    red, _, blue = np.asarray(Image.open(tmp_path / "last.png"), int).transpose(2, 0, 1)
    assert min((red > blue + 60).mean(), (blue > red + 60).mean()) > 0.05
    with av.open(tmp_path / "all.mp4") as movie:
        frames = np.array([frame.to_ndarray(format="rgb24") for frame in movie.decode(video=0)], np.int16)
    assert len(frames) == 5
    assert np.abs(np.diff(frames, axis=0)).mean(axis=(1, 2, 3)).min() > 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--sigma", 3, "--delta", 2), "--delta must be from -1 to 1"),
        (("--sigma", "nan"), "--sigma must be a number from -9 to 4.5"),
        (("--size", "64x63"), "--size .* even height"),
        (("--initial-radius", 30, "--final-radius", 20), r"--final-radius must be from --initial-radius \(30\)"),
        (("--preset", "tumour"), "--preset must be tumor, "),
        (("--every", 0), "--every must be a whole number from 1"),
        (("--threads", 0), "--threads must be a whole number from 1"),
        (("--out", "file/run"), "--out file/run cannot be written"),
        (("--movie", "file/run.mp4"), "--movie file/run.mp4 cannot be written"),
        (("--snapshot", "last.bmp"), "--snapshot must name a file ending in .png"),
        (("--sigma", "0,2"), "--sigma must be one number.* decimal comma"),
        (("--out", "x.png", "--snapshot", "x.png"), "makes x.png a folder"),
        (("missing.toml",), "missing.toml: No such file"),
        (("--resume",), "--resume needs --out"),
        (("--resume", "--out", "nothing"), "no run.h5 in nothing"),
    ],
)
def test_bad_input_is_refused_before_any_work(tmp_path, arguments, message):
    (tmp_path / "file").touch()
    done = antagon("run", *arguments, "--json", cwd=tmp_path, status=2)
    assert re.search(message, done.stderr)
    assert done.stdout == ""
    assert list(tmp_path.iterdir()) == [tmp_path / "file"]


def test_results_are_replaced_only_with_overwrite(tmp_path):
    command = ("run", "--size", 8, "--generations", 2, "--out", tmp_path)
    antagon(*command, "--seed", 1)
    assert "--overwrite" in antagon(*command, "--seed", 2, status=2).stderr
    assert open_run(tmp_path).scenario.seed == 1
    antagon(*command, "--seed", 2, "--overwrite")
    assert open_run(tmp_path).scenario.seed == 2


def test_resume_extends_a_run_but_changes_nothing_else(tmp_path):
    command = ("run", "--initial-radius", 4, "--sigma", 0.5, "--out", tmp_path, "--resume")
    antagon(*command, "--final-radius", 6)
    seed = open_run(tmp_path).scenario.seed
    assert "has --delta 0.0, not 0.1" in antagon(*command, "--delta", 0.1, status=2).stderr
    antagon(*command, "--final-radius", 9)
    assert (open_run(tmp_path).frame().radius, open_run(tmp_path).scenario.seed) == (9, seed)


def test_help_lists_every_preset():
    assert set(presets()) <= set(re.findall(r"[\w-]+", re.sub(r"-\n\s+", "-", antagon("run", "--help").stdout)))


@pytest.mark.parametrize("out", [("--out=~/my run",), ("--out", "~/my run")])
def test_a_tilde_that_the_shell_left_means_home(tmp_path, out):
    home = dict.fromkeys(("HOME", "USERPROFILE"), tmp_path / "home")
    antagon("run", "--size", 8, "--generations", 1, *out, cwd=tmp_path, environment=home)
    assert (tmp_path / "home" / "my run" / "run.h5").exists()
    assert not (tmp_path / "~").exists()
