import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antagon
from antagon import InputError, Scenario
from antagon.errors import Cancelled
from antagon.studies.coarsening.tally import measured_generations

SMALL = Scenario(size=48, sigma=0.675, generations=40, seed=3)


@pytest.fixture(scope="module")
def ensembles():
    scenario = Scenario(size=512, generations=1000, seed=0)
    return {sigma: antagon.coarsening(scenario.replace(sigma=sigma), runs=12) for sigma in (0, 0.675)}


@given(st.integers(0, 10**7))
def test_generations_hold_0_the_powers_of_ten_and_the_last(last):
    generations = measured_generations(last).tolist()
    assert generations == sorted(set(generations))
    assert generations[-1] == last
    assert {0} | {10**power for power in range(8) if 10**power <= last} <= set(generations)
    assert len(generations) <= 5 * len(str(last)) + 1


# Exact at σ = 0. The others, with their errors, are from an independent implementation.
@pytest.mark.parametrize(
    ("sigma", "densities", "errors"),
    [(0, [0.330833, 0.240409, 0.185764], [0, 0, 0]), (0.675, [0.29561, 0.15608, 0.06064], [7e-5, 14e-5, 19e-5])],
)
def test_interface_density(ensembles, sigma, densities, errors):
    result = ensembles[sigma]
    at = np.searchsorted(result.generations, [10, 100, 1000])
    value, error = result.interface_density.value[at], result.interface_density.error[at]
    assert np.all(np.abs(value - densities) < 4 * np.hypot(error, errors))
    assert np.all(error < 0.02 * value)
    assert result.n_s.value[at] / value == pytest.approx([13.1] * 3, abs=0.3)


@pytest.mark.parametrize(("sigma", "tail", "decay"), [(0, -2.0, -0.112), (0.675, -3.1, -0.411)])
def test_exponents(ensembles, sigma, tail, decay):
    result = ensembles[sigma]
    assert result.tail_exponent.value[-1] == pytest.approx(tail, abs=0.12)
    assert result.growth_exponent.value == pytest.approx(0.5, abs=0.05)
    assert result.growth_exponent.fitted_range == (10, 1000)
    assert result.interface_exponent.value == pytest.approx(decay, abs=0.02)
    assert result.interface_exponent.fitted_range == (100, 1000)
    assert np.isnan(result.k_hwhm.value[0])
    assert result.domain_size.value[-1] == pytest.approx(2 * np.pi / result.k_hwhm.value[-1])


def test_the_zone_agrees_with_the_rings_and_its_errors_are_the_scatter(ensembles):
    result = ensembles[0.675]
    zone, at = result.zone, result.generations.tolist().index(10)
    k = np.hypot(*np.meshgrid(zone.kx, zone.ky))
    expected = np.interp(k, result.spectra[at].k, result.spectra[at].power)
    assert np.mean((zone.power[at] / expected)[k < 2]) == pytest.approx(1, abs=0.01)
    assert np.std(((zone.power[0] - 1) / zone.error[0])[k < 3]) == pytest.approx(1.1, abs=0.1)  # Student's t, 11 d.o.f.


def test_errors_match_the_scatter_between_ensembles():
    results = [
        antagon.coarsening(Scenario(size=128, sigma=0.675, generations=40, seed=seed), runs=5, threads=1)
        for seed in range(40)
    ]
    for name in ("k_hwhm", "interface_density", "tail_exponent", "growth_exponent", "interface_exponent"):
        values, errors = (
            np.array([np.ravel(getattr(getattr(result, name), part))[-1] for result in results])
            for part in ("value", "error")
        )
        assert 0.65 < np.sqrt(np.mean(errors**2)) / values.std(ddof=1) < 1.5, name


def test_numbers_depend_neither_on_threads_nor_on_the_length_of_the_run():
    one = antagon.coarsening(SMALL, runs=19, threads=1)
    two = antagon.coarsening(SMALL.replace(generations=100), runs=19, threads=2)
    for name in ("interface_density", "n_s", "k_hwhm"):
        for part in ("value", "error"):
            short, long = (getattr(getattr(result, name), part) for result in (one, two))
            assert np.isfinite(short).sum() > 3  # NaN would equal NaN below
            np.testing.assert_array_equal(short, long[: len(short)])


def test_one_run_has_no_errors_and_records_its_seed():
    result = antagon.coarsening(SMALL.replace(seed=None), runs=1)
    assert np.isnan([*result.n_s.error, *result.k_hwhm.error, result.interface_exponent.error]).all()
    assert np.array_equal(antagon.coarsening(result.scenario, runs=1).n_s.value, result.n_s.value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("changes", [{"sigma": -4}, {"fraction": 0}, {"generations": 0}, {"size": 4}])
def test_no_domains_no_growth(changes):
    result = antagon.coarsening(SMALL.replace(**changes), runs=3)
    assert np.isnan(result.k_hwhm.value).all()
    assert np.isnan(result.growth_exponent.value)
    assert result.growth_exponent.fitted_range is None


def test_a_sphere_uses_the_angular_spectrum():
    result = antagon.coarsening(Scenario(initial_radius=10, generations=10, sigma=0.675, seed=0), runs=6)
    assert result.zone is None
    assert [rings.k[0] for rings in result.spectra] == pytest.approx(np.sqrt(2) / (10 + result.generations))
    assert np.average(result.spectra[0].power, weights=result.spectra[0].modes) == pytest.approx(1, abs=0.05)
    assert result.domain_size.value[-1] > 2 * result.domain_size.value[2]


def test_it_can_be_cancelled():
    def stop_midway(task, done, total):
        if done > total / 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        antagon.coarsening(SMALL, runs=8, progress=stop_midway)


@pytest.mark.parametrize("runs", [0, 2.5, "many"])
def test_bad_runs(runs):
    with pytest.raises(InputError, match="--runs must be a whole number"):
        antagon.coarsening(SMALL, runs=runs)


def test_a_stopped_sweep_ends_with_the_tables_of_an_uninterrupted_one(tmp_path):
    def stop_midway(task, done, total):
        if done > total * 0.3:
            raise Cancelled

    def run(name, **how):
        antagon.coarsening_sweep(SMALL, {"sigma": [0, 0.675], "size": [32, 48]}, runs=35, out=tmp_path / name, **how)

    run("whole")
    with pytest.raises(Cancelled):
        run("stopped", threads=1, progress=stop_midway)
    totals = []
    run("stopped", progress=lambda task, done, total: totals.append(total))
    assert 0 < max(totals) < 4 * 35
    for name in ("coarsening.csv", "structure_factor.csv", "exponents.csv"):
        assert (tmp_path / "stopped" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
