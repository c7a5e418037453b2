from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from antagon import Scenario, Simulation
from antagon.engines.community_rule import draw_table, drawn_strain, mutated, mutation_table
from antagon.engines.runtime.random import stream_key
from antagon.engines.sphere.replay import redraw, replay
from antagon.io.packing.cache import load_packing
from antagon.model.rule import rule_of_matrices
from tests.support.random_rules import random_rule
from tests.support.strategies import rules, seeds
from tests.twins import community_tumor


def grown(seed=1, **options):
    simulation = Simulation(Scenario(**{"initial_radius": 24, "final_radius": 36} | options, seed=seed))
    simulation.advance(100)
    return simulation


@settings(max_examples=20)
@given(st.integers(2, 8), st.sampled_from([0, 0.05, 1]), seeds)
def test_matches_the_plain_twin_bit_for_bit_with_a_pause(strains, mutation, seed):
    packing, rule, key = load_packing(8), random_rule(strains, seed, mutation), stream_key(seed, "colour")
    born = packing.shell(4, 6)
    cells = np.zeros(born.stop, np.uint8)
    cells[: born.start] = np.random.default_rng(seed).integers(0, strains, born.start)
    expected, draws = community_tumor.replay(
        cells[: born.start], packing.parents[: born.stop].tolist(), born.stop, rule.payoffs, rule.mutations, key
    )
    for part in (packing.shell(4, 4.7), packing.shell(4.7, 6)):
        replay(cells, packing.parents, part, rule, key)
    assert np.array_equal(cells, expected)
    assert np.array_equal(redraw(cells, packing.parents, born.start, rule, key), draws)


@given(rules(), seeds)
def test_two_strains_draw_as_their_own_kernel_does(rule, seed):
    packing, key = load_packing(8), stream_key(seed, "colour")
    born = packing.shell(4, 8)
    cells = np.random.default_rng(seed).integers(0, 2, born.stop, np.uint8)
    replay(cells, packing.parents, born, rule, key)
    assert np.array_equal(redraw(cells, packing.parents, born.start, rule, key), cells[born])


def test_the_least_and_the_greatest_rates_of_mutation_are_resolved():
    table = mutation_table(rule_of_matrices(np.zeros((3, 3)), [[0, 1e-12, 1e-12], [0, 0, 1], [0, 0, 0]]))
    words = [np.uint64(round(share * 1e-12 * 2**64)) for share in (0.999999, 1.000001, 1.999999, 2.000001)]
    assert [mutated(table, 0, word) for word in words] == [1, 2, 2, 0]
    assert (mutated(table, 1, np.uint64(2**64 - 1)), mutated(table, 2, np.uint64(0))) == (2, 2)


def test_a_daughter_draws_only_a_strain_of_her_parents():
    table = draw_table(random_rule(8, 1))
    for parents, word in product(product(range(8), repeat=3), (0, 2**63, 2**64 - 1)):
        assert drawn_strain(table, *parents, np.uint64(word)) in parents


def test_daughters_follow_the_replicator_equation_and_then_mutate():
    payoffs = np.array([[0, -1, 1], [0.8, 0.2, -1], [-1, 0.5, 0]])
    mutations = np.array([[0, 0.1, 0.02], [0.05, 0, 0.15], [0.2, 0, 0]])
    frame = grown(payoffs=payoffs, mutations=mutations).frame
    born = frame.packing.shell(24, 36)
    triples = np.sort(frame.cells[frame.packing.parents[born]], axis=1)
    assert len(np.unique(triples, axis=0)) == 10
    for triple in np.unique(triples, axis=0):
        f = np.bincount(triple, minlength=3) / 3
        expected = f * (1 + payoffs @ f - f @ payoffs @ f) @ (mutations + np.diag(1 - mutations.sum(axis=1)))
        daughters = frame.cells[born][(triples == triple).all(axis=1)]
        found = np.bincount(daughters, minlength=3) / len(daughters)
        assert (np.abs(found - expected) <= 4 * np.sqrt(expected * (1 - expected) / len(daughters))).all()


def test_the_neutral_interface_density_scales_with_the_starting_shares():
    shares = np.array([0.6, 0.25, 0.1, 0.05])
    many, two = (
        np.mean([grown(seed, final_radius=28, fractions=start).series.interface_density for seed in range(8)], axis=0)
        for start in (shares, [0.5, 0.5])
    )
    assert many == pytest.approx(2 * (1 - shares @ shares) * two, rel=0.02)


def test_neutral_shares_follow_the_mutation_matrix_division_by_division():
    mutations = np.array([[0, 0.1, 0.02], [0, 0, 0.15], [0.05, 0, 0]])
    frame = grown(final_radius=28, fractions=[1, 0, 0], mutations=mutations).frame
    expected, step = np.tile([1.0, 0, 0], (len(frame.cells), 1)), mutations + np.diag(1 - mutations.sum(axis=1))
    born = frame.packing.shell(24, 28)
    for _ in range(25):  # more than the divisions along any lineage
        expected[born] = expected[frame.packing.parents[born]].mean(axis=1) @ step
    assert frame.fractions == pytest.approx(expected[frame.frontier].mean(axis=0), abs=0.025)


def test_equal_strains_merged_are_one_strain():
    packing, pair, merged = load_packing(8), random_rule(2, 5), np.array([0, 0, 1, 1, 1], np.uint8)
    born, key = packing.shell(4, 8), stream_key(1)
    many = np.random.default_rng(1).integers(0, 5, born.stop, np.uint8)
    two = merged[many]
    replay(many, packing.parents, born, rule_of_matrices(np.array(pair.payoffs)[np.ix_(merged, merged)]), key)
    replay(two, packing.parents, born, pair, key)
    assert np.array_equal(merged[many], two)


@pytest.mark.parametrize("start", ["disc", "stripe", "single"])
def test_the_other_starts_are_yellow_among_blue(start):
    two = Scenario(initial_radius=6, generations=0, start=start, seed=1)
    assert np.array_equal(Simulation(two.replace(payoffs=np.zeros((4, 4)))).frame.cells, Simulation(two).frame.cells)
