import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from antagon import Scenario, Simulation
from antagon.analysis.interfaces import interface_density
from antagon.engines.demes import lattice as demes
from antagon.engines.demes.lattice import DemeLattice
from antagon.engines.runtime.random import stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.model.frame import DemeFrame
from antagon.model.rule import Rule
from tests.support.strategies import rules, seeds
from tests.twins.stepping_stone import binomial, deme_generation

deme_sizes = st.sampled_from([1, 2, 10, 39, 40, 100, 1024, 1025, 10**5, math.inf])
migrations = st.floats(0, 2 / 3)


def grown(start, first, count, rule, size, migration, key, threads=1):
    lattice = DemeLattice(start, size, migration)
    with KernelPool(threads) as pool:
        measured = [*lattice.advance(first, count, rule, key, pool), lattice.measure(pool)]
    return lattice.cells(), np.concatenate(measured)


def assert_like_the_twin(start, first, count, rule, size, migration, seed):
    key, expected = stream_key(seed, "colour"), start
    cells, measured = grown(start, first, count, rule, size, migration, key)
    for elapsed in range(count):
        frame = DemeFrame(0, rule, expected, size, migration)
        assert measured[elapsed] == pytest.approx([frame.yellow_fraction, interface_density(frame)], abs=1e-12)
        expected = deme_generation(expected, first + elapsed + 1, rule.sigma, rule.delta, size, migration, key)
    assert np.array_equal(cells, expected)


@settings(max_examples=40)
@given(st.integers(4, 70), st.integers(2, 5), st.integers(0, 2**30), rules(), deme_sizes, migrations, seeds)
@example(129, 3, 0, Rule(0.1, 0.1), 10, 0.2, 1)
@example(64, 2, 1, Rule(4.5, 0), 100, 2 / 3, 2)
@example(65, 5, 1, Rule(-9, 0), math.inf, 0.3, 3)
def test_matches_the_plain_twin_bit_for_bit(width, half_height, first, rule, size, migration, seed):
    start = np.random.default_rng(seed).beta(0.2, 0.2, (2 * half_height, width))
    assert_like_the_twin(start, first, 3, rule, size, migration, seed)


@pytest.mark.parametrize(("background", "size"), [(0, 3), (1, 50), (0, math.inf)])
def test_skipping_settled_tiles_changes_nothing(background, size):
    start = np.full((26, 260), float(background))
    start[[0, 11, 16], [0, 127, 192]] = 1 - background
    assert_like_the_twin(start, 0, 5, Rule(0.5, 0), size, 0.6, 1)


@pytest.mark.parametrize("size", [10, 5000, math.inf])
def test_threads_and_pauses_change_neither_cells_nor_measurements(monkeypatch, size):
    start = np.zeros((90, 260))
    start[10:40, 5:100] = 1
    model = Rule(0.2, 0.1), size, 0.4, stream_key(1, "colour")
    cells, measured = grown(start, 0, 30, *model)
    monkeypatch.setattr(demes, "_DEMES_PER_THREAD", 1)
    halfway, _ = grown(start, 0, 13, *model, threads=3)
    again, rest = grown(halfway, 13, 17, *model, threads=5)
    assert np.array_equal(again, cells)
    assert np.array_equal(rest, measured[13:])


def test_infinite_demes_never_turn_denormal():
    start = np.full((4, 4), 0.1)
    _, measured = grown(start, 0, 1200, Rule(0.5, 0), math.inf, 0.2, stream_key(1))
    assert measured[-1, 0] == 0
    assert measured[measured[:, 0] > 0, 0].min() >= 1e-100


@pytest.mark.parametrize(
    ("size", "chance"),
    [
        (1, 0.3),
        (10, 0.02),
        (39, 0.5),
        (40, 0.5),
        (100, 0.79),
        (2000, 0.003),
        (10**9, 1e-8),
        (10**9, 3e-8),
        (10**9, 0.4),
    ],
)
def test_a_mixed_start_and_a_resampling_are_binomial(size, chance):
    mixed = Simulation(Scenario(size=500, deme_size=size, fraction=chance, seed=1)).frame.cells
    resampled, _ = grown(np.full((500, 500), chance), 0, 1, Rule(0, 0), size, 0.0, stream_key(2))
    law = stats.binom(size, chance)
    edges = np.unique(law.ppf(stats.norm.cdf(np.linspace(-3.8, 3.8, 40))))
    edges = edges[edges < size]
    expected = mixed.size * np.diff([0, *law.cdf(edges), 1])
    for fractions in (mixed, resampled):
        found = np.bincount(np.searchsorted(edges, np.rint(fractions * size).ravel()), minlength=len(expected))
        assert stats.chisquare(found, expected).pvalue > 0.001


@settings(max_examples=30)
@given(deme_sizes.filter(math.isfinite), st.floats(0, 1), seeds)
def test_a_mixed_start_matches_the_plain_twin(size, fraction, seed):
    cells = Simulation(Scenario(size="5x4", deme_size=size, fraction=fraction, seed=seed)).frame.cells
    key = stream_key(seed, "start")
    assert cells.ravel().tolist() == [binomial(key, deme, size, fraction) / size for deme in range(20)]


def test_the_other_starts_are_those_of_a_monolayer_but_a_mutant_is_one_individual():
    for start, share in (("disc", 1), ("stripe", 1), ("single", 1 / 7)):
        cells = Simulation(Scenario(size=20, start=start)).frame.cells
        assert np.array_equal(Simulation(Scenario(size=20, start=start, deme_size=7)).frame.cells, cells * share)
