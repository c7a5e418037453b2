"""Every public function that takes a path expands `~`."""

import numpy as np
import pytest
from PIL import Image

import antagon
from antagon import Scenario
from antagon_cli.paper import reproduce


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("home", "work"):
        (tmp_path / name).mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    yield tmp_path / "home"
    assert list((tmp_path / "work").iterdir()) == []


def test_runs(home):
    antagon.run_scenario(Scenario(size=16, generations=2), "~/run")
    antagon.resume_run("~/run", generations=3)
    antagon.export_cells(antagon.open_run("~/run").frame(), "~/cells.csv")
    assert antagon.analyze("~/run").generation == 3
    assert sorted(path.name for path in home.iterdir()) == ["cells.csv", "run"]


def test_images(home):
    Image.fromarray(np.tile(np.repeat(np.uint8([0, 255]), 32), (64, 1))).save(home / "plate.png")
    assert antagon.analyze("~/plate.png").yellow_fraction == 0.5
    assert Scenario(image="~/plate.png").image == str(home / "plate.png")


def test_studies(home):
    scenario = Scenario(size=16, generations=4, delta=0.3, seed=1)
    antagon.survival_sweep(scenario, {"sigma": [0, 0.2, 0.4], "delta": [0.1, 0.2]}, runs=500, out="~/survival")
    antagon.coarsening_sweep(scenario, {}, runs=2, out="~/coarsening")
    antagon.times_sweep(scenario, {}, runs=20, out="~/times")
    assert antagon.fit_survival("~/survival/survival.csv").geometry == "flat"
    assert sorted(path.name for path in home.iterdir()) == ["coarsening", "survival", "times"]


def test_figures(home):
    (home / "index.html").touch()
    with pytest.raises(antagon.InputError, match="already exists"):
        reproduce("~")
