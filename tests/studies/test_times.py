"""The study of times, against exact results, an independent implementation and the ordinary engine."""

import math
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import antagon
from antagon import Scenario
from antagon.engines.runtime.threads import KernelPool
from antagon.errors import Cancelled
from antagon.model import lattice
from antagon.progress import silent
from antagon.studies.times import Distribution
from antagon.studies.times.discs import Disc, half_way
from antagon.studies.times.front import front_speed
from antagon.studies.times.measurement import Measurement, Settings
from antagon.studies.times.result import summarise
from tests.support.cli import read_table


@cache
def measured(runs, fixations=0, max_generations=100_000, **options):
    scenario = Scenario(**{"seed": 1, "size": 64} | options)
    return antagon.times(scenario, runs=runs, fixations=fixations, max_generations=max_generations)


def agrees(found, expected, expected_error=0.0, errors=3.5):
    return abs(found.value - expected) < errors * math.hypot(found.error, expected_error) < math.inf


def mean_and_error(samples):
    return np.mean(samples), np.std(samples, ddof=1) / math.sqrt(len(samples))


def of_samples(samples, undecided=0):
    return Distribution(*np.unique(np.array(samples, np.int64), return_counts=True), undecided)


def exact_ages(rule, critical_cells):
    """Mean ages at extinction, at the critical size and at fixation on 4 × 4 cells, from all 65,536 states.

    A generation's probabilities are a product over cells, so the two halves of the lattice are summed in turn. By
    symmetry under translation, one state of each orbit is enough.
    """
    states = (np.arange(1 << 16)[:, None] >> np.arange(16) & 1).reshape(-1, 4, 4)
    codes = []
    for rows, columns in product(range(4), repeat=2):
        moved = np.roll(states, (rows, columns), (1, 2))
        if rows % 2:
            moved[:, ::2] = np.roll(moved[:, ::2], 1, 2)
        codes.append(moved.reshape(-1, 16) @ (1 << np.arange(16)))
    kinds, kind_of = np.unique(np.min(codes, axis=0), return_inverse=True)
    sizes = states[kinds].sum(axis=(1, 2))

    def halves(generation):
        parents = [
            sum(states[kinds, r, c] for r, c in lattice.parents(row, column, generation, 4, 4))
            for row, column in product(range(4), repeat=2)
        ]
        chances = np.float32([0, rule.p1, rule.p2, 1])[np.array(parents).T]
        bits = np.arange(256)[:, None] >> np.arange(8) & 1
        return [np.where(bits, part[:, None], 1 - part[:, None]).prod(axis=2) for part in np.split(chances, 2, 1)]

    steps = {parity: halves(parity) for parity in (0, 1)}

    def forward(weights, generation):
        low, high = steps[generation % 2]
        return np.bincount(kind_of, ((high.T * np.float32(weights)) @ low).ravel())

    def backward(values, generation):
        low, high = steps[generation % 2]
        return ((high @ np.float32(values)[kind_of].reshape(256, 256)) * low).sum(axis=1)

    generations = range(1, 141)
    fixes = {1: sizes / 16}
    for generation in reversed(generations[:60]):
        fixes[(generation - 1) % 2] = backward(fixes[generation % 2] if len(fixes) > 1 else sizes / 16, generation)
    every = small = (kinds == 1).astype(float)
    died, grew, fixed = [0.0], [0.0], [0.0]
    for generation in generations:
        every, small = forward(every, generation), forward(small, generation)
        died.append(every[0])
        fixed.append(every[-1])
        grew.append(grew[-1] + (small * fixes[generation % 2])[sizes >= critical_cells].sum())
        small[sizes >= critical_cells] = 0
    assert died[-1] + fixed[-1] > 1 - 1e-4
    return [np.average(generations, weights=np.diff(by_then)) for by_then in (died, grew, fixed)]


def test_all_three_times_match_an_exactly_solved_lattice():
    result = measured(30_000, 30_000, size=4, sigma=0.5, delta=0.3)
    expected = exact_ages(result.scenario.rule, result.critical_cells.value)
    assert 2 < result.critical_cells.value < 8
    assert result.fixation.count == result.nucleation.count == result.survived
    for times, age in zip((result.extinction, result.nucleation, result.fixation), expected, strict=True):
        # The exact answer is for the very size that was measured, so that size's own error is left out.
        mean = Distribution(times.generations, times.counts, 0).mean
        assert agrees(mean, age)
        assert mean.error < 0.02 * age


def test_neutral_extinction_follows_the_known_survival_curve():
    result = measured(100_000, max_generations=100)
    times = result.extinction
    # P(1) is exact, and the others are from an independent implementation.
    for generation, alive in ((1, 19 / 27), (10, 0.2375), (100, 0.0426)):
        found = 1 - times.counts[times.generations <= generation].sum() / result.runs
        assert found == pytest.approx(alive, abs=4 * math.sqrt(alive * (1 - alive) / result.runs))
    assert times.undecided == result.undecided > 0
    assert math.isnan(times.mean.value)
    assert times.median.value == 3
    assert "undecided" in result.notes[0]
    assert "δ ≤ 0" in result.missing["critical_radius"]
    assert result.row()["critical_radius"] is None
    assert agrees(result.front_speed, 0)


def test_the_critical_disc_matches_an_independent_implementation():
    # Of its discs, 91 cells survived 714 times in 2,000 and 127 cells 1,126 times.
    result = measured(500_000, sigma=0.675, delta=0.045)
    assert agrees(result.critical_cells, 91 + 36 * (1000 - 714) / (1126 - 714), 1.5)
    assert result.critical_cells.error < 3
    assert result.critical_radius.value == pytest.approx(5.6, abs=0.15)
    assert result.paper["critical_radius"] == pytest.approx(6.11, abs=0.01)
    assert result.paper["nucleation_time"] == pytest.approx(514, abs=1)
    assert result.nucleation.count == result.survived


def test_the_critical_size_is_exact_where_survival_is_a_martingale():
    w = 0.98
    p1 = 1 / (1 + w + w * w)
    p2 = (1 + w) * p1
    result = measured(200_000, sigma=27 / 4 * (p2 - p1 - 1 / 3), delta=9 / 2 * (p1 + p2 - 1))
    assert agrees(result.critical_cells, math.log(0.5) / (3 * math.log(w)))
    assert result.critical_cells.error < 0.7


@pytest.mark.parametrize("geometry", [{}, {"deme_size": 2, "migration": 0.3}])
def test_fixation_and_nucleation_match_full_runs_of_the_ordinary_engine(geometry):
    options = {"size": 12, "sigma": 0.1, "delta": 0.3, **geometry}
    result = measured(4000, 4000, **options)
    cells = 144 * geometry.get("deme_size", 1)
    grew, fixed = [], []
    for seed in range(500):
        simulation = antagon.Simulation(Scenario(start="single", generations=400, seed=seed, **options), threads=1)
        simulation.advance(400)
        sizes = np.rint(simulation.series.yellow_fraction * cells)
        assert sizes[-1] in (0, cells)
        if sizes[-1]:
            grew.append(np.argmax(sizes >= result.critical_cells.value))
            fixed.append(np.argmax(sizes == cells))
    assert agrees(result.nucleation.mean, *mean_and_error(grew))
    assert agrees(result.fixation.mean, *mean_and_error(fixed))


def test_fixation_on_a_longer_lattice_takes_as_much_longer_as_the_front_needs():
    short, long = (measured(3000, 30, size=(width, 256), sigma=0.675, delta=0.5) for width in (1024, 1536))
    later = long.fixation.mean.value - short.fixation.mean.value
    assert 256 / later == pytest.approx(short.front_speed.value, rel=0.03)
    assert long.fixation.count == 30 < long.survived


def test_the_fastest_front_moves_half_a_cell_in_a_generation():
    # Here one yellow parent is enough.
    result = measured(10, sigma=-2.25, delta=4.5)
    assert result.front_speed.value == 0.5
    assert "already survives" in result.missing["critical_cells"]


def test_infinite_demes_follow_the_deterministic_theory():
    result = measured(1000, 1, size=48, deme_size=math.inf, migration=0.4, sigma=0.05, delta=0.02, disc_radius=10)
    assert result.runs == result.survived == result.fixation.count == 1
    assert result.front_speed.value == pytest.approx(result.paper["front_speed"], rel=0.05)
    assert result.critical_radius.value == pytest.approx(result.paper["critical_radius"], rel=0.1)
    assert result.row()["critical_cells"] is None


def test_a_sphere_has_a_critical_cap_but_no_front_and_no_fixation():
    result = measured(20_000, 100, initial_radius=10, final_radius=25, sigma=0.675, delta=0.045)
    assert {name for name in result.missing if not name.startswith("paper_")} == {"fixation", "front_speed"}
    assert "on a plane only" in result.missing["paper_nucleation_time"]
    assert result.survived == antagon.survival(result.scenario, runs=20_000).survived
    assert 0 < result.nucleation.count <= result.survived
    cap = antagon.survival(result.scenario.replace(disc_radius=result.critical_radius.value, seed=2), runs=2000)
    assert cap.probability == pytest.approx(0.5, abs=0.07)


def test_mutualists_have_no_front_and_are_not_followed_for_ever():
    result = measured(200, 100, max_generations=2000, sigma=-2)
    assert "no single front" in result.missing["front_speed"]
    assert (result.fixation.count, result.fixation.undecided) == (0, 4)
    assert "2,000 generations" in result.missing["fixation"]


def test_discs_that_outlast_the_limit_give_no_critical_size():
    result = measured(100, max_generations=200, sigma=0.675, delta=0.01)
    assert "--max-generations" in result.missing["critical_radius"]
    assert math.isnan(result.critical_radius.value)


def test_few_survivors_bring_advice_and_a_small_lattice_a_warning():
    result = measured(100_000, size=16, sigma=0.675, delta=0.045)
    advice, warning = result.notes
    assert f"Only {result.survived} " in advice
    assert "--size" in warning


def test_threads_and_interruptions_change_nothing(tmp_path):
    scenario, grid = Scenario(size=32, sigma=0.3, seed=3), {"delta": [0.2, 0.3]}
    whole = antagon.times_sweep(scenario, grid, runs=3000, fixations=20, out=tmp_path / "whole", threads=1)

    def stop_in_second_point(task, done, total):
        if total and done >= total / 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        antagon.times_sweep(
            scenario, grid, runs=3000, fixations=20, out=tmp_path / "cut", progress=stop_in_second_point
        )
    antagon.times_sweep(scenario, grid, runs=3000, fixations=20, out=tmp_path / "cut", threads=3)
    for name in ("times.csv", "distributions.csv", "discs.csv"):
        assert (tmp_path / "cut" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    assert antagon.times(scenario.replace(delta=0.3), runs=3000, fixations=20).row() == whole[1].row()


def test_long_work_stops_when_asked():
    def stop(task, done, total):
        calls.append(task)
        if len(calls) > 3:
            raise Cancelled

    calls = []
    with KernelPool(2) as pool:
        with pytest.raises(Cancelled):
            front_speed(Scenario(delta=0.01, seed=1), 10**12, pool, stop)
        with pytest.raises(ZeroDivisionError):
            pool.run_jobs("Failing", range(10**12), lambda job, check: 1 / (job - 50), silent)


@pytest.mark.parametrize("count", [30, 300])
def test_errors_of_means_and_medians_cover_the_truth(count):
    random = np.random.default_rng(count)
    samples = [of_samples(random.gamma(4, 1000, count)) for _ in range(1500)]
    for name, truth in (("mean", 3999.5), ("median", 3672)):
        assert 0.91 < np.mean([agrees(getattr(one, name), truth, errors=2) for one in samples]) < 0.975


@pytest.mark.slow
def test_errors_match_the_scatter_between_whole_studies():
    results = [measured(3000, 20, size=32, sigma=0.675, delta=0.2, seed=seed).row() for seed in range(30)]
    for name in ("extinction_mean", "nucleation_mean", "fixation_mean", "critical_cells", "front_speed"):
        values, errors = (np.array([row[key] for row in results]) for key in (name, f"{name}_error"))
        assert 0.6 < values.std(ddof=1) / math.sqrt(np.mean(errors**2)) < 1.35, name


def test_the_error_of_the_critical_size_covers_the_truth():
    random, sites = np.random.default_rng(1), np.array([85, 97, 121, 139, 163])
    chances = 1 / (1 + np.exp(-(np.sqrt(sites) - math.sqrt(115)) / 1.8))
    found = [
        half_way(
            [Disc(0, 0, n, 300, survived, 0) for n, survived in zip(sites, random.binomial(300, chances), strict=True)]
        )
        for _ in range(1000)
    ]
    assert 0.92 < np.mean([agrees(one, 115, errors=2) for one in found]) < 0.985


def test_a_jump_in_survival_is_bracketed_and_a_flat_line_gives_nothing():
    jump = half_way([Disc(1, 1, 7, 100, 0, 0), Disc(2, 2, 19, 100, 100, 0)])
    assert (jump.value, jump.error) == (13, pytest.approx(12 / math.sqrt(12)))
    assert math.isnan(half_way([Disc(1, 1, 7, 100, 50, 0), Disc(2, 2, 19, 100, 49, 0)]).value)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 10**9), min_size=1), st.integers(0, 5), st.sampled_from([0, 0.1, 0.5, 0.9, 1]))
def test_quantiles_count_undecided_runs_as_the_latest(samples, undecided, share):
    expected = np.quantile(samples + [10**10] * undecided, share, method="inverted_cdf")
    found = of_samples(samples, undecided).quantile(share).value
    assert math.isnan(found) if expected == 10**10 else found == expected


def test_a_percentage_is_not_a_share():
    with pytest.raises(antagon.InputError, match=r"^quantile takes a share from 0 to 1, .* not 90\.$"):
        Distribution(np.array([1]), np.array([1]), 0).quantile(90)


def test_a_table_of_discs_keeps_its_three_radii_apart(tmp_path):
    scenario = Scenario(sigma=0.6, delta=0.4, size=16, seed=1)
    antagon.times_sweep(scenario, {"disc_radius": [2]}, runs=10, fixations=0, out=tmp_path)
    discs = read_table(tmp_path / "discs.csv")
    assert len(discs) > 1
    for disc in discs:
        sites = int(disc["sites"])
        assert float(disc["start_disc_radius"]) == 2
        assert np.count_nonzero(lattice.disc(32, 32, 0, 0, float(disc["disc_radius"]))) == sites
        assert math.pi * float(disc["equal_area_radius"]) ** 2 == pytest.approx(sites * lattice.ROW_SPACING)


def test_infinite_demes_have_a_summary_without_any_clone():
    scenario, chosen = Scenario(deme_size="inf", sigma=0.2, delta=0.06, seed=1), Settings()
    result = summarise(scenario, chosen, Measurement(scenario, chosen, KernelPool(1), silent).arrays())
    assert (result.runs, result.scenario) == (0, scenario)
