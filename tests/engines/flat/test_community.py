from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.engines.flat.lattice import FlatLattice
from antagon.engines.flat.mutation import mutation_tables
from antagon.engines.flat.start import scatter_strains
from antagon.engines.runtime.random import stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.model.matrices import zeros
from antagon.model.rule import Rule, rule_of_matrices, rule_of_pair
from tests.support.reference import NEUTRAL_DENSITY
from tests.support.strategies import seeds
from tests.twins.community import community_generation

KEY = stream_key(0, "colour")

# From an independent implementation, over 8 runs of 512²: each share and then ρ, with errors, at t = 10, 100 and 300.
INDEPENDENT = {
    "rock-paper-scissors": (
        {"payoffs": [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]},
        [
            [(0.33227, 0.001), (0.33377, 0.0011), (0.33396, 0.00068), (0.38935, 0.00038)],
            [(0.33317, 0.00236), (0.33523, 0.00158), (0.3316, 0.00232), (0.27446, 0.00085)],
            [(0.33465, 0.00229), (0.3331, 0.00244), (0.33224, 0.00129), (0.27268, 0.00053)],
        ],
    ),
    "three antagonists": (
        {"payoffs": 0.675 * (np.eye(3) - 1), "fractions": [0.5, 0.3, 0.2]},
        [
            [(0.54901, 0.00094), (0.27952, 0.00086), (0.17147, 0.00048), (0.36096, 0.0006)],
            [(0.69868, 0.00235), (0.20568, 0.002), (0.09564, 0.00139), (0.15844, 0.00066)],
            [(0.83314, 0.00162), (0.12625, 0.00185), (0.04061, 0.00101), (0.07032, 0.00093)],
        ],
    ),
    "mutants arise": (
        {"payoffs": [[0, -0.675], [-0.6, 0.075]], "mutation": 0.001, "fraction": 0},
        [
            [(0.99237, 0.0001), (0.00763, 0.0001), (0.01202, 0.00014)],
            [(0.92207, 0.00137), (0.07793, 0.00137), (0.06516, 0.00081)],
            [(0.41644, 0.00612), (0.58356, 0.00612), (0.12117, 0.00066)],
        ],
    ),
}


def grown(cells, first, count, rule, key=KEY, threads=1):
    lattice = FlatLattice(cells, len(rule.payoffs))
    with KernelPool(threads) as pool:
        measured = [*lattice.advance(first, count, rule, key, pool), lattice.measure(pool)]
    return lattice.cells(), np.concatenate(measured)


def random_rule(strains, rate, dice):
    """The strain that mutates most does so at `rate`."""
    mutations = dice.uniform(0.1, 1, (strains, strains)) * (dice.random((strains, strains)) < 0.6)
    mutations[1, 0] = 1
    np.fill_diagonal(mutations, 0)
    return rule_of_matrices(dice.uniform(-0.7, 0.7, (strains, strains)), mutations * rate / mutations.sum(axis=1).max())


def measured_plainly(cells, strains):
    above = np.roll(cells, -1, axis=0)
    diagonal = [np.roll(line, -1 if row % 2 else 1) for row, line in enumerate(above)]
    shares = np.bincount(cells.ravel(), minlength=strains) / cells.size
    density = np.mean(cells != np.array([np.roll(cells, -1, axis=1), above, diagonal]))
    return [shares[1], density, *(shares if strains > 2 else ())]


def assert_matches_twin(start, first, count, rule, key):
    cells, measured = grown(start, first, count, rule, key)
    expected = [start]
    for born in range(first + 1, first + count + 1):
        expected.append(community_generation(expected[-1], born, rule, key))
    assert np.array_equal(cells, expected[-1])
    assert measured == pytest.approx(np.array([measured_plainly(each, len(rule.payoffs)) for each in expected]))


@settings(max_examples=25)
@given(st.integers(2, 8), st.integers(4, 140), st.integers(0, 2**40), st.sampled_from([0, 0.0019, 0.02, 0.3, 1]), seeds)
@example(2, 1088, 0, 0.0019, 1)
@example(2, 513, 1, 0.3, 2)
@example(3, 512, 0, 1, 3)
@example(8, 577, 1, 0.04, 4)
def test_matches_the_plain_twin_bit_for_bit(strains, width, first, rate, seed):
    dice = np.random.default_rng(seed)
    start = dice.integers(0, strains, (4, width), dtype=np.uint8)
    assert_matches_twin(start, first, 3, random_rule(strains, rate, dice), stream_key(seed))


@pytest.mark.parametrize(("strains", "rate"), [(2, 0.0019), (2, 0.005), (4, 0), (4, 0.005), (3, 0.02)])
def test_skipping_rows_of_one_strain_changes_nothing(strains, rate):
    start = np.arange(4, dtype=np.uint8).repeat(12 * 9).reshape(-1, 9) % strains
    assert_matches_twin(start, 0, 25, random_rule(strains, rate, np.random.default_rng(0)), KEY)


@pytest.mark.parametrize(("strains", "rate"), [(2, 1e-3), (2, 0.1), (3, 0), (5, 1e-3), (3, 0.1)])
def test_neither_threads_nor_pauses_change_a_cell(strains, rate):
    dice = np.random.default_rng(1)
    start, rule = dice.integers(0, strains, (510, 801), dtype=np.uint8), random_rule(strains, rate, dice)
    cells, measured = grown(start, 0, 70, rule)
    paused, before = grown(start, 0, 33, rule, threads=3)
    banded, after = grown(paused, 33, 37, rule, threads=2)
    assert np.array_equal(cells, banded)
    assert np.array_equal(measured, np.concatenate([before[:-1], after]))


@pytest.mark.parametrize(("strains", "rate"), [(2, 1e-3), (2, 0.1), (4, 1e-3), (4, 1)])
def test_daughters_are_drawn_as_without_mutation_and_then_mutate_at_their_rates(strains, rate):
    dice = np.random.default_rng(2)
    start, rule = dice.integers(0, strains, (2048, 2001), dtype=np.uint8), random_rule(strains, rate, dice)
    drawn, mutated = (grown(start, 6, 1, each)[0] for each in (rule_of_matrices(rule.payoffs), rule))
    counts = np.bincount((drawn * strains + mutated).ravel(), minlength=strains**2).reshape(strains, strains)
    chances = rule.mutations + np.diag(1 - np.sum(rule.mutations, axis=1)).clip(0)
    expected = counts.sum(axis=1, keepdims=True) * chances
    assert np.all(np.abs(counts - expected) <= 4 * np.sqrt(expected * (1 - chances)) + 1e-6)


def test_the_least_rate_is_resolved():
    rule = rule_of_matrices(zeros(3), [[0, 1e-12, 0], [0, 0, 0], [0, 0, 0]])
    gaps = mutation_tables(rule.mutations, 100).gaps.tolist()
    assert [(2**64 - gap) / 2**64 * 1e12 for gap in gaps] == pytest.approx(range(1, 101), rel=1e-7)
    assert not grown(np.zeros((64, 100), np.uint8), 0, 1000, rule)[0].any()


@pytest.mark.parametrize(
    "payoffs", [np.random.default_rng(3).uniform(-0.7, 0.7, (5, 5)), [[0, 0, 0], [0, 0, 0], [-1.5, -1.5, -1.5]]]
)
def test_every_triple_follows_the_replicator_equation(payoffs):
    payoffs, rule = np.array(payoffs), rule_of_matrices(payoffs)
    rows, columns = np.indices((256, 768))
    for parents in combinations_with_replacement(range(len(payoffs)), 3):
        start = np.array(parents, np.uint8)[(columns - rows % 2) % 3]  # every cell has these three parents
        shares = np.bincount(parents, minlength=len(payoffs)) / 3
        chances = (shares * (1 + payoffs @ shares - shares @ payoffs @ shares)).round(12)
        found = grown(start, 0, 1, rule, stream_key(*parents))[1][-1, 2:]
        assert np.all(np.abs(found - chances) <= 4 * np.sqrt(chances * (1 - chances) / start.size))


def test_a_pair_alone_is_the_papers_model():
    dice = np.random.default_rng(4)
    start, rule = dice.integers(0, 2, (128, 128), dtype=np.uint8), random_rule(6, 0, dice)
    alone = grown(start, 0, 50, rule_of_pair(rule, 2, 5))[0]
    assert np.array_equal(grown(2 + 3 * start, 0, 50, rule)[0], 2 + 3 * alone)


def test_a_rule_for_other_strains_is_refused():
    with KernelPool(1) as pool, pytest.raises(ValueError, match="2 strains"):
        next(FlatLattice(np.zeros((4, 4), np.uint8), 3).advance(0, 1, Rule(0, 0), KEY, pool))


def ensemble(runs, generations, **options):
    """Each run's shares and then ρ, at these generations."""
    found = []
    for seed in range(runs):
        simulation = Simulation(Scenario(generations=generations[-1], seed=seed, size=512, **options), threads=1)
        simulation.advance(generations[-1])
        found.append(np.column_stack([simulation.series.fractions, simulation.series.interface_density])[generations])
    return np.array(found)


def assert_mean_is(samples, expected, their_errors=0):
    errors = np.hypot(samples.std(axis=0, ddof=1) / np.sqrt(len(samples)), their_errors)
    assert np.all(np.abs(samples.mean(axis=0) - expected) < 4 * errors)
    assert np.all(errors < 0.01)


@pytest.mark.parametrize("fractions", [[0.5, 0.3, 0.2], [1 / 8] * 8])
def test_neutral_interface_density_is_exact(fractions):
    expected = [2 * (1 - np.square(fractions).sum()) * NEUTRAL_DENSITY[time] for time in (1, 10, 100)]
    assert_mean_is(ensemble(16, [1, 10, 100], fractions=fractions)[..., -1], expected)


@pytest.mark.parametrize("scale", [0.004, 0.2])
def test_neutral_shares_follow_the_mutation_matrix(scale):
    mutations, start = scale * np.array([[0, 1, 0.5], [0, 0, 1], [0.3, 0, 0]]), [0.7, 0.3, 0]
    step = mutations + np.diag(1 - mutations.sum(axis=1))
    expected = [start @ np.linalg.matrix_power(step, time) for time in (1, 10, 100)]
    assert_mean_is(ensemble(16, [1, 10, 100], fractions=start, mutations=mutations)[..., :-1], expected)


def test_strains_with_equal_payoffs_merge_into_one():
    options, expected = INDEPENDENT["mutants arise"]
    split = np.array(options["payoffs"])[np.ix_([0, 1, 0], [0, 1, 0])]
    runs = ensemble(16, [10, 100, 300], payoffs=split, fractions=[0.4, 0, 0.6], mutation_0_1=1e-3, mutation_2_1=1e-3)
    assert_mean_is(runs[..., 1], *np.array(expected)[:, 1].T)


@pytest.mark.parametrize("case", INDEPENDENT)
def test_agrees_with_an_independent_implementation(case):
    options, expected = INDEPENDENT[case]
    assert_mean_is(ensemble(16, [10, 100, 300], **options), *np.moveaxis(expected, -1, 0))


def test_mutation_can_begin_and_end_during_a_run():
    changes = [{"generation": 3, "mutation": 0.01}, {"generation": 5, "mutation": 0}]
    simulation = Simulation(Scenario(size=32, sigma=0.2, seed=0, change=changes))
    expected = simulation.frame.cells
    for born in range(1, 9):
        rule = Rule(0.2, 0, mutations=((0, 0.01 * (born in (4, 5))), (0, 0)))
        expected = community_generation(expected, born, rule, KEY)
    simulation.advance(8)
    assert np.array_equal(simulation.frame.cells, expected)


@pytest.mark.parametrize("fractions", [[0.7, 0.3], [0, 0.25, 0.75], [0.5, 0, 0.2, 0.3, 0], [1 / 8] * 8])
def test_a_mixed_start_has_the_shares_asked_for(fractions):
    cells, fractions = np.empty(10**6, np.uint8), np.array(fractions)
    scatter_strains(cells, fractions.tolist(), KEY)
    found = np.bincount(cells, minlength=len(fractions)) / cells.size
    assert np.all(np.abs(found - fractions) <= 4 * np.sqrt(fractions * (1 - fractions) / cells.size))
