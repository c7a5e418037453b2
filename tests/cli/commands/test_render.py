import json
import signal
import sys
import time

import numpy as np
import pytest
from PIL import Image

from antagon import Scenario, run_scenario
from tests.support.cli import antagon, start_antagon
from tests.support.movies import decoded, each_format

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    run_scenario(Scenario(initial_radius=6, final_radius=14, seed=1), folder, every=2, store="surface")
    return folder


def test_a_picture_needs_neither_qt_nor_matplotlib(run, tmp_path):
    options = ("--size", "301x201", "--generation", 4, "--transparent", "--caption", "--scale-bar", "--legend")
    done = antagon("render", run / "run.h5", "--out", tmp_path / "a.PNG", *options, python_options=["-X", "importtime"])
    assert "vispy" in done.stderr
    assert "PyQt" not in done.stderr
    assert " matplotlib" not in done.stderr
    assert "generation 4" in done.stdout
    with Image.open(tmp_path / "a.PNG") as image:
        alpha = np.asarray(image)[..., 3]
    assert (alpha.shape, alpha[0, -1], alpha[100, 150]) == ((201, 301), 0, 255)


def test_a_movie_is_as_its_summary_says(run, tmp_path):
    options = ("--size", "65x47", "--fps", 12, "--orbit", 90, "--first", 2, "--background", "white", "--json")
    summary = json.loads(antagon("render", run, "--out", tmp_path / "a.mp4", *options).stdout)
    assert (summary["size"], summary["generations"], summary["fps"]) == ([66, 48], [2, 4, 6, 8], 12)
    frames = decoded(tmp_path / "a.mp4")
    assert frames.shape == (4, 48, 66, 3)
    assert frames[:, 0, 0].min() > 245


def test_a_view_that_cannot_be_drawn_is_refused_before_any_work(run, tmp_path):
    for arguments, message in [
        (("render", run, "--out", "a.png", "--view", "wedge"), "--store all"),
        (("run", "--final-radius", 12, "--store", "surface", "--view", "wedge", "--movie", "a.gif"), "--store all"),
        (("run", "--final-radius", 12, "--view", "wedge"), "--view applies to a --snapshot"),
    ]:
        assert message in antagon(*arguments, cwd=tmp_path, status=2).stderr
    assert list(tmp_path.iterdir()) == []


@posix_only
def test_ctrl_c_keeps_the_older_movie(run, tmp_path):
    path = tmp_path / "a.webm"
    path.write_bytes(b"older")
    options = ("--generation", 8, "--orbit", 360, "--frames", 2000, "--size", 200, "--overwrite")
    with start_antagon("render", run, "--out", path, *options) as process:
        while process.poll() is None and not list(tmp_path.glob(".*partial*")):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"older")]


@posix_only
@each_format
def test_a_full_disk_keeps_the_older_movie(run, tmp_path, suffix):
    def fill_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    path = tmp_path / f"a{suffix}"
    path.write_bytes(b"older")
    limited = {"preexec_fn": fill_disk, "python_options": ["-B"], "environment": {"MESA_SHADER_CACHE_DISABLE": "true"}}
    done = antagon("render", run, "--out", path, "--size", 200, "--overwrite", status=1, **limited)
    assert "could not be written" in done.stderr
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"older")]
