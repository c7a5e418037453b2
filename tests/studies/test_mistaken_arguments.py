import numpy as np
import pytest

import antagon


@pytest.mark.parametrize("given", ["tumor", {"size": 16}, antagon.Scenario])
def test_what_is_not_a_scenario_is_named(tmp_path, given):
    calls = (
        lambda: antagon.Simulation(given),
        lambda: antagon.run_scenario(given, tmp_path),
        lambda: antagon.survival(given, runs=2),
        lambda: antagon.coarsening(given, runs=2),
        lambda: antagon.survival_sweep(given, {"sigma": [0, 0.1]}, runs=2),
    )
    for call in calls:
        with pytest.raises(antagon.InputError, match="Give a scenario"):
            call()
    assert not list(tmp_path.iterdir())


def test_analyze_says_what_it_takes():
    with pytest.raises(antagon.InputError, match=r"simulation\.frame, not a value of type ndarray"):
        antagon.analyze(np.zeros((8, 8)))


@pytest.mark.parametrize("grid", [{"sigma": "0,02"}, {"initial_radius": "10,05"}, {"generations": "1,000"}])
def test_a_comma_inside_a_number_is_not_taken_for_a_list(grid):
    with pytest.raises(antagon.InputError, match="comma inside a number"):
        antagon.survival_sweep(antagon.Scenario(), grid, runs=2)


@pytest.mark.parametrize("start", [{"start": "stripe"}, {"image": "plate.png"}])
def test_a_start_that_is_not_one_clone_is_refused(tmp_path, start):
    scenario = antagon.Scenario(size=16, **start)
    calls = (
        lambda: antagon.survival(scenario, runs=2),
        lambda: antagon.survival(scenario, runs=2, method="splitting"),
        lambda: antagon.times(scenario, runs=2),
        lambda: antagon.survival_sweep(scenario, {"sigma": [0, 0.1]}, runs=2, out=tmp_path / "a"),
        lambda: antagon.times_sweep(scenario, {"sigma": [0, 0.1]}, runs=2, out=tmp_path / "b"),
    )
    for call in calls:
        with pytest.raises(antagon.InputError, match="follows one clone"):
            call()
    assert not list(tmp_path.iterdir())


def test_a_folder_of_the_other_method_names_both(tmp_path):
    scenario = antagon.Scenario(delta=0.4, seed=1)
    antagon.survival_sweep(scenario, {}, runs=2, out=tmp_path)
    with pytest.raises(antagon.InputError, match="--method direct, not splitting"):
        antagon.survival_sweep(scenario, {}, runs=2, out=tmp_path, method="splitting")
