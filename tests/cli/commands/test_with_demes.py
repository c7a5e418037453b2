import json
import math

import numpy as np
import pytest
from PIL import Image

from antagon import Scenario, Simulation, analyze, export_cells, open_run
from antagon.io.scenario.file import read_options
from tests.support.cli import antagon, read_table


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_infinite_demes_run_resume_export_and_are_analysed(tmp_path):
    options = ["--size", 24, "--deme-size", "inf", "--disc-radius", 6, "--sigma", 0.05, "--out", tmp_path, "--json"]
    first = antagon("run", *options, "--generations", 4)
    assert strict_json(first.stdout)["scenario"]["deme_size"] == "inf"
    assert "no pattern" not in first.stderr
    antagon("run", *options, "--generations", 9, "--resume")
    run = open_run(tmp_path)
    assert Scenario(**read_options(tmp_path / "scenario.toml")) == run.scenario
    assert (run.scenario.geometry, run.scenario.deme_size) == ("demes", math.inf)

    frame = run.frame(9)
    assert np.array_equal(frame.positions, run.frame(0).positions)
    export_cells(frame, tmp_path / "demes.csv")
    table = np.genfromtxt(tmp_path / "demes.csv", delimiter=",", names=True)
    np.testing.assert_allclose(np.column_stack([table["x"], table["y"]]), frame.positions.reshape(-1, 2), atol=1e-6)
    np.testing.assert_allclose(table["strain"], frame.cells.ravel(), atol=1e-6)
    found = analyze(tmp_path)
    assert (found.unit, found.interface_density) == ("deme", pytest.approx(run.series.interface_density[-1]))


def test_a_sweep_takes_inf_in_a_list_and_records_it(tmp_path):
    grid = ["--deme-size", "5,inf", "--migration", "0.5:0.5:1", "--threads", 1, "--size", 16, "--generations", 10]
    first = antagon("coarsening", *grid, "--runs", 2, "--out", tmp_path, "--json")
    assert "use --start disc, stripe or image" in first.stderr
    points = [(row["deme_size"], row["migration"]) for row in read_table(tmp_path / "exponents.csv")]
    assert points == [("5", "0.5"), ("inf", "0.5")]
    assert [point["deme_size"] for point in strict_json(first.stdout)["points"]] == [5, "inf"]
    assert read_options(tmp_path / "scenario.toml")["deme_size"] == [5, math.inf]


def test_the_theory_takes_its_constants_from_the_demes():
    point = ["--sigma", 0.1, "--delta", 0.02, "--json"]
    found = strict_json(antagon("theory", *point, "--deme-size", "inf", "--migration", 0.4).stdout)
    assert (found["geometry"], found["deme_size"], found["survival"]) == ("demes", "inf", None)
    assert found["critical_radius"] == pytest.approx(10)
    assert "Leave out --ds" in antagon("theory", *point, "--geometry", "demes", "--ds", 1, status=2).stderr


def test_an_image_starts_whole_demes(tmp_path):
    picture = np.full((32, 32, 3), (40, 90, 210), np.uint8)
    picture[8:20, 4:20] = 255, 200, 50
    Image.fromarray(picture).save(tmp_path / "start.png")
    scenario = Scenario(size=32, image=tmp_path / "start.png")
    cells = Simulation(scenario).frame.cells
    assert 0 < cells.mean() < 0.5
    assert np.array_equal(Simulation(scenario.replace(geometry="demes", deme_size=1000)).frame.cells, cells)
