"""Survival among demes, against exact results, an independent implementation and the ordinary engine."""

import json
import math

import numpy as np
import pytest
from scipy.stats import binom

from antagon import InputError, Scenario, Simulation, fit_survival, survival, theory
from antagon.engines.clones.state import DIED, SAFE
from antagon.progress import silent
from antagon.studies.survival import Criterion
from antagon.studies.survival.point import prepare
from tests.support.cli import antagon, read_table
from tests.support.clones import fates_at
from tests.support.reference import DEME_SURVIVAL


def near(probability, *runs):
    error = math.sqrt(probability * (1 - probability) * sum(1 / count for count in runs))
    return pytest.approx(probability, abs=4 * error)


def fixation_in_one_deme(size, sigma, delta):
    f = np.arange(size + 1) / size
    steps = binom.pmf(np.arange(size + 1), size, (f + f * (1 - f) * (delta / 2 + sigma * (2 * f - 1)))[:, None])
    return np.linalg.solve(np.eye(size - 1) - steps[1:-1, 1:-1], steps[1:-1, -1])[0]


@pytest.mark.parametrize(("sigma", "migration", "runs", "survived"), DEME_SURVIVAL[:-1])
def test_reference(sigma, migration, runs, survived):
    result = survival(Scenario(sigma=sigma, delta=0.1, migration=migration, seed=1), runs=runs)
    assert result.probability == near(survived / runs, runs, runs)
    assert (result.undecided, result.notes) == (0, ())


@pytest.mark.parametrize(("sigma", "migration", "runs", "survived"), DEME_SURVIVAL[-2:])
@pytest.mark.slow
def test_splitting_meets_the_rarest_references(sigma, migration, runs, survived):
    result = survival(Scenario(sigma=sigma, delta=0.1, migration=migration, seed=1), runs=500, method="splitting")
    assert result.ci_high < 3 * result.ci_low
    assert binom.ppf(0.001, runs, result.ci_low) <= survived <= binom.isf(0.001, runs, result.ci_high)


@pytest.mark.parametrize(("sigma", "delta"), [(0, 0), (0.3, 0.1), (-0.2, -0.1)])
def test_without_migration_survival_is_fixation_in_one_deme(sigma, delta):
    result = survival(Scenario(migration=0, sigma=sigma, delta=delta, seed=1), runs=100_000)
    assert (result.probability, result.undecided) == (near(fixation_in_one_deme(10, sigma, delta), result.runs), 0)
    assert "cannot spread" in result.notes[0]


def test_splitting_crosses_the_barrier_inside_one_deme():
    result = survival(Scenario(deme_size=200, migration=0, sigma=0.3, delta=0.1, seed=1), runs=2000, method="splitting")
    exact = fixation_in_one_deme(200, 0.3, 0.1)
    assert abs(result.probability - exact) < result.ci_high - result.ci_low < exact / 2 < 1e-10


def test_coexistence_in_one_deme_is_not_counted():
    scenario = Scenario(deme_size=10_000, migration=0, sigma=-0.5, start="single", seed=1)
    result = survival(scenario, runs=50, max_generations=300)
    assert result.survived == 0 < result.undecided


@pytest.mark.parametrize("deme_size", [1, 3])
def test_a_neutral_individual_fixes_with_its_share(deme_size):
    scenario = Scenario(size="5x4", deme_size=deme_size, migration=0.5, seed=1)
    result = survival(scenario, runs=100_000, win_fraction=1)
    assert (result.probability, result.undecided) == (near(1 / (20 * deme_size), result.runs), 0)


def test_the_curve_is_that_of_the_ordinary_engine():
    scenario = Scenario(size=12, deme_size=4, migration=0.3, sigma=0.3, delta=0.45, disc_radius=0, seed=1)
    curve, runs, alive = survival(scenario, runs=10_000, win_fraction=1, max_generations=40).curve, 1000, np.zeros(2)
    for seed in range(runs):
        simulation = Simulation(scenario.replace(seed=seed), threads=1)
        for index in range(2):
            simulation.advance(20)
            alive[index] += simulation.frame.cells.any()
    assert 0.1 < curve.probability[40] < curve.probability[20] < 0.9
    assert list(alive / runs) == [near(curve.probability[time], runs, curve.runs) for time in (20, 40)]


def test_growth_below_a_low_barrier_is_not_taken_for_safety():
    """This disc gains a third while it spreads out, and then melts away."""
    scenario = Scenario(deme_size=math.inf, migration=0.6, sigma=0.054, delta=0.1, disc_radius=1, seed=1)
    point = prepare(scenario, Criterion(), 1, silent)
    assert set(fates_at(point, point.goal.evidence, 1)) == {DIED}
    assert set(fates_at(point, 0.1, 1)) == {SAFE}


def test_no_clone_without_an_advantage_is_counted():
    result = survival(Scenario(disc_radius=4, migration=0.2, seed=1), runs=20, max_generations=300)
    assert result.survived == 0 < result.undecided
    assert "dies in the end" in result.notes[-1]


@pytest.mark.parametrize("deme_size", [10, math.inf])
def test_a_clone_that_stands_still_survives_but_never_wins(deme_size):
    scenario = Scenario(size=20, deme_size=deme_size, migration=0.1, sigma=3, disc_radius=3, seed=1)
    result = survival(scenario, runs=10)
    assert result.survived == 10
    assert "stands still" in result.notes[-1]
    assert survival(scenario, runs=10, win_fraction=1, max_generations=10**9).undecided == 10


def test_infinite_demes_decide_at_the_critical_radius():
    scenario = Scenario(deme_size=math.inf, migration=0.5, sigma=0.1, delta=0.025, seed=1)
    critical = theory.critical_radius(0.1, 0.025, None, theory.constants_of(scenario))
    for share, chance in ((0.9, 0), (1.1, 1)):
        result = survival(scenario.replace(disc_radius=share * critical), runs=10**5)
        assert (result.ci_low, result.probability, result.ci_high) == (chance, chance, chance)
        assert result.curve.ci_low[-1] == result.curve.ci_high[-1] == chance
    with pytest.raises(InputError, match="A single mutant is one individual"):
        survival(scenario, runs=1)


def test_counts_do_not_depend_on_threads():
    scenario = Scenario(migration=0.3, delta=0.1, seed=1)
    one, two = (survival(scenario, runs=3000, threads=threads) for threads in (1, 2))
    assert one.curve.probability.tolist() == two.curve.probability.tolist()


def test_a_sweep_over_deme_sizes_keeps_infinity_and_is_not_fitted(tmp_path):
    options = "--deme-size 10,inf --migration 0.2,0.4 --sigma 0.2 --delta 0.06 --disc-radius 4 --runs 20 --seed 1"
    done = antagon("survival", *options.split(), "--out", tmp_path, "--json")
    assert [point["deme_size"] for point in json.loads(done.stdout)["points"]] == [10, 10, "inf", "inf"]
    rows = read_table(tmp_path / "survival.csv")
    assert [(row["migration"], row["survived"]) for row in rows[2:]] == [("0.2", "20"), ("0.4", "0")]
    assert (tmp_path / "survival.png").exists()

    with pytest.raises(InputError, match="demes have no constant to fit"):
        fit_survival(tmp_path / "survival.csv")
    fit = fit_survival([*rows, {"sigma": 0, "delta": 0.045, "runs": 56268, "survived": 2500}])
    assert "Left out 4 of 5 rows: demes have no constant to fit" in fit.notes[0]
