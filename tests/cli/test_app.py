import json

import av
import numpy as np

from tests.support.cli import antagon


def test_help_waits_for_no_heavy_library():
    imports = antagon("--help", python_options=["-X", "importtime"]).stderr
    assert "typer" in imports
    assert not any(library in imports for library in ("numpy", "numba", "PyQt6", "vispy"))


def test_with_no_arguments_and_no_display_it_makes_a_movie(tmp_path):
    assert "no display" in antagon(cwd=tmp_path).stderr
    with av.open(tmp_path / "antagon-run" / "movie.mp4") as movie:
        assert movie.streams.video[0].frames == 51


def test_the_window_says_that_it_has_no_display():
    assert "no display" in antagon("gui", status=1).stderr


def test_pack_writes_cells_that_rest_on_their_parents(tmp_path):
    done = antagon("pack", "--radius", 7.5, "--out", tmp_path / "cells.npz", "--json")
    with np.load(tmp_path / "cells.npz") as packing:
        positions, parents = packing["positions"], packing["parents"]
    assert len(positions) == json.loads(done.stdout)["cells"]
    assert (parents[:4] == -1).all()
    assert np.abs(np.linalg.norm(positions[4:, None] - positions[parents[4:]], axis=2) - 1).max() < 1e-9
    assert "--overwrite" in antagon("pack", "--radius", 3, "--out", tmp_path / "cells.npz", status=2).stderr
    assert "--radius must be a number from 1 to 500" in antagon("pack", "--radius", "nan", status=2).stderr


def test_doctor_tells_what_works_from_what_does_not(tmp_path):
    (tmp_path / "file").touch()
    findings = json.loads(antagon("doctor", "--json", environment={"ANTAGON_CACHE_DIR": tmp_path / "file"}).stdout)
    broken = {name for name, finding in findings.items() if name != "version" and not finding["ok"]}
    assert broken == {"cache", "window"}
    assert "ANTAGON_CACHE_DIR" in findings["cache"]["detail"]
