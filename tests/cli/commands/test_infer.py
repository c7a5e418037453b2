import json

import numpy as np
import pytest

from antagon.errors import InputError
from antagon.io.scenario.file import read_options
from antagon.model.scenario import Scenario
from antagon.studies.inference import infer
from tests.support.cli import antagon
from tests.support.experiments import cultures, radii, write_experiment
from tests.support.time_lapses import moving_discs, photograph, write_stack

TIMES = np.arange(8.0)


def test_a_table_gives_its_rates_a_plot_and_a_scenario_that_a_later_table_removes(tmp_path):
    shares = write_experiment(tmp_path / "a.csv", TIMES, cultures(0.14, 0.2, [0.05, 0.3, 0.5], TIMES), "Fraction")
    found = json.loads(antagon("infer", shares, "--out", tmp_path, "--json").stdout)
    assert (found["sigma"], found["delta"]) == pytest.approx((0.14, 0.2), rel=1e-3)
    assert (found["critical_radius"], found["poor_fit"], found["time_unit"]) == (None, False, "h")
    assert Scenario(**read_options(tmp_path / "scenario.toml")) == infer(shares).scenario
    assert "# A generation is 0.25 h." in (tmp_path / "scenario.toml").read_text(encoding="utf-8")
    assert (tmp_path / "inference.png").exists()

    areas = write_experiment(tmp_path / "b.csv", TIMES, np.pi * radii(0.1, 0, [2, 3, 4], TIMES) ** 2, "Area (mm^2)")
    assert "no threshold" in antagon("infer", areas, "--out", tmp_path, "--overwrite").stdout
    assert not (tmp_path / "scenario.toml").exists()


def test_options_of_the_other_kind_of_file_are_refused(tmp_path):
    table = write_experiment(tmp_path / "a.csv", TIMES, cultures(0.14, 0.2, [0.05, 0.3], TIMES), "Fraction")
    with pytest.raises(InputError, match="--pixel-size is for a time-lapse"):
        infer(table, pixel_size=2)
    with pytest.raises(InputError, match="--kind is for a CSV"):
        infer(tmp_path, kind="areas")


def test_a_time_lapse_gives_its_critical_radius(tmp_path):
    rng = np.random.default_rng(1)
    stack = write_stack(tmp_path / "discs.tif", (photograph(yellow, rng) for yellow in moving_discs(0.3, 6, 12)))
    found = infer(stack, pixel_size=2, interval="10 min")
    assert (found.front_speed, found.diffusion, found.critical_radius) == pytest.approx((0.06, 2.4, 40), rel=0.1)
    assert 0 < found.critical_radius_error < 4
    assert found.scenario.start == "disc"
