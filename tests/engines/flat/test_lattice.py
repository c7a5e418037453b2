import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.analysis.interfaces import interface_density
from antagon.engines.flat import lattice as flat
from antagon.engines.flat.lattice import FlatLattice
from antagon.engines.runtime.random import stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.model.frame import LatticeFrame
from antagon.model.rule import Rule
from tests.support.reference import COARSENING, NEUTRAL_DENSITY
from tests.support.strategies import rules, seeds
from tests.twins.growth import flat_generation


def grown(cells, first, count, rule, key, threads=1):
    lattice = FlatLattice(cells)
    with KernelPool(threads) as pool:
        measured = list(lattice.advance(first, count, rule, key, pool))
    return lattice.cells(), np.concatenate(measured)


@given(st.integers(4, 140), st.integers(2, 5), st.integers(0, 2**40), rules(), seeds)
@example(64, 2, 0, Rule(0, 0), 1)
@example(511, 2, 0, Rule(0.675, 0.045), 2)
@example(512, 2, 1, Rule(0, 3), 3)
@example(513, 3, 0, Rule(4.5, 0), 4)
@example(1088, 2, 0, Rule(-9, 0), 5)
def test_matches_the_plain_twin_bit_for_bit(width, half_height, first, rule, seed):
    start = np.random.default_rng(seed).integers(0, 2, (2 * half_height, width), dtype=np.uint8)
    key = stream_key(seed, "colour")
    cells, measured = grown(start, first, 3, rule, key)

    expected = start
    for elapsed in range(3):
        frame = LatticeFrame(first + elapsed, rule, expected)
        assert measured[elapsed] == pytest.approx([frame.yellow_fraction, interface_density(frame)], abs=1e-12)
        expected = flat_generation(expected, first + elapsed + 1, rule.sigma, rule.delta, key)
    assert np.array_equal(cells, expected)


@given(st.integers(4, 70), st.floats(0, 1), st.integers(0, 1), rules(), seeds)
def test_skipping_rows_of_one_strain_changes_nothing(width, background, first, rule, seed):
    dice = np.random.default_rng(seed)
    start = np.repeat(dice.random((4, 1)) < background, 6, axis=0).repeat(width, axis=1).view(np.uint8)
    start[dice.integers(24), dice.integers(width)] ^= 1
    key, expected = stream_key(seed, "colour"), start
    cells, measured = grown(start, first, 9, rule, key)
    for elapsed in range(9):
        frame = LatticeFrame(0, rule, expected)
        assert measured[elapsed] == pytest.approx([frame.yellow_fraction, interface_density(frame)], abs=1e-12)
        expected = flat_generation(expected, first + elapsed + 1, rule.sigma, rule.delta, key)
    assert np.array_equal(cells, expected)


@pytest.mark.parametrize("width", [130, 512, 4200, 32767, 32768])
def test_gathered_words_match_the_plain_twin(width):
    """Stretches with few borders lie between crowded ones, so both ways are taken, in several batches."""
    dice, height = np.random.default_rng(width), 40_000 // width // 2 * 2 + 10
    start = (np.arange(width) + np.arange(height)[:, None]) // 200 % 2 ^ (dice.random((height, width)) < 0.002)
    start[: height // 3] = dice.integers(0, 2, (height // 3, width))
    key, expected, rule = stream_key(1, "colour"), start.astype(np.uint8), Rule(0.3, 0.1)
    cells, measured = grown(expected, 0, 2, rule, key)
    for elapsed in range(2):
        frame = LatticeFrame(0, rule, expected)
        assert measured[elapsed] == pytest.approx([frame.yellow_fraction, interface_density(frame)], abs=1e-12)
        expected = flat_generation(expected, elapsed + 1, rule.sigma, rule.delta, key)
    assert np.array_equal(cells, expected)


def test_bands_match_the_plain_twin(monkeypatch):
    monkeypatch.setattr(flat, "_BAND_BYTES", 0)
    start = np.random.default_rng(0).integers(0, 2, (1030, 5), dtype=np.uint8)
    key = stream_key(0, "colour")
    expected = start
    for born in range(2, 9):
        expected = flat_generation(expected, born, -1, 0.1, key)
    assert np.array_equal(grown(start, 1, 7, Rule(-1, 0.1), key, threads=2)[0], expected)


@pytest.mark.parametrize("threads", [2, 3, 7])
@pytest.mark.parametrize("first", [0, 1])
def test_halos_hide_the_bands(threads, first):
    # With p1 = 1 and p2 = 0 a wrong cell spreads at the greatest possible speed.
    start = np.random.default_rng(1).integers(0, 2, (510, 2001), dtype=np.uint8)
    for rule in (Rule(-9, 0), Rule(0.1, 0.01)):
        whole, banded = (grown(start, first, 77, rule, stream_key(1, "colour"), count) for count in (1, threads))
        assert np.array_equal(whole[0], banded[0])
        assert np.array_equal(whole[1], banded[1])


def ensemble(runs, generations, **options):
    scenarios = (Scenario(generations=generations[-1], seed=seed, **options) for seed in range(runs))
    simulations = [Simulation(scenario, threads=1) for scenario in scenarios]
    for simulation in simulations:
        simulation.advance(generations[-1])
    return np.array([simulation.series.interface_density[generations] for simulation in simulations])


@pytest.mark.slow
def test_neutral_interface_density_is_exact():
    densities = ensemble(16, list(NEUTRAL_DENSITY), size=1024)
    errors = densities.std(axis=0, ddof=1) / 4
    assert np.all(np.abs(densities.mean(axis=0) - list(NEUTRAL_DENSITY.values())) < 4 * errors)
    assert np.all(errors < [2e-4, 2e-4, 4e-4, 1e-3, 3e-3])


@pytest.mark.parametrize("sigma", COARSENING)
@pytest.mark.slow
def test_coarsening_agrees_with_an_independent_implementation(sigma):
    expected, their_errors = np.transpose(COARSENING[sigma])
    densities = ensemble(6, [10, 100, 1000, 4000], size=2048, sigma=sigma)
    errors = np.hypot(densities.std(axis=0, ddof=1) / np.sqrt(6), their_errors)
    assert np.all(np.abs(densities.mean(axis=0) - expected) < 4 * errors)


def rule_with_martingale(w):
    p1 = 1 / (1 + w + w * w)
    p2 = (1 + w) * p1
    return Rule(27 * (p2 - p1 - 1 / 3) / 4, 9 * (p1 + p2 - 1) / 2)


@pytest.mark.parametrize(("w", "yellow"), [(0.9, 1), (0.97, 3), (1.03, 12)])
def test_fixation_probability_is_exact(w, yellow):
    start = np.zeros((4, 5), np.uint8)
    start.flat[:yellow] = 1
    runs = 8000
    ends = np.array([grown(start, 0, 500, rule_with_martingale(w), stream_key(run))[0].mean() for run in range(runs)])
    exact = (1 - w ** (3 * yellow)) / (1 - w ** (3 * start.size))
    assert set(ends) == {0, 1}
    assert ends.mean() == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / runs))


def test_neutral_survival():
    """Lone mutants too far apart to meet, each in a box of its own."""
    start = np.zeros((64, 64, 64, 64), np.uint8)
    start[:, 32, :, 32] = 1
    for generation, expected in {1: 19 / 27, 10: 0.2375, 100: 0.0426}.items():
        lattices = (grown(start.reshape(4096, 4096), 0, generation, Rule(0, 0), stream_key(run)) for run in range(8))
        alive = np.array([cells.reshape(start.shape).any(axis=(1, 3)) for cells, _ in lattices])
        assert alive.mean() == pytest.approx(expected, abs=4 * np.sqrt(expected * (1 - expected) / alive.size))


@pytest.mark.parametrize(("sigma", "fraction"), [(0, 0.2), (0.675, 0.5)])
def test_neither_colour_is_favoured_without_an_advantage(sigma, fraction):
    simulation = Simulation(Scenario(size=4096, sigma=sigma, fraction=fraction, seed=3, generations=20))
    simulation.advance(20)
    assert simulation.frame.yellow_fraction == pytest.approx(fraction, abs=2e-3)


def test_patterns_do_not_drift():
    simulation = Simulation(Scenario(size=256, start="disc", disc_radius=60, sigma=3, seed=0))
    centre = simulation.frame.positions[simulation.frame.cells == 1].mean(axis=0)
    simulation.advance(201)
    assert simulation.frame.positions[simulation.frame.cells == 1].mean(axis=0) == pytest.approx(centre, abs=1.5)
