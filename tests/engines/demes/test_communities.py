import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy import stats

from antagon import Scenario, Simulation
from antagon.analysis.interfaces import interface_density
from antagon.engines.demes import lattice as demes
from antagon.engines.runtime.random import stream_key
from antagon.engines.runtime.threads import KernelPool
from antagon.io.run_file.lattices import decoded, encoded
from antagon.model.frame import DemeFrame
from antagon.model.rule import rule_of_matrices
from antagon.progress import silent
from antagon.simulation.run_history import RunHistory
from tests.engines.demes.test_lattice import deme_sizes, grown, migrations
from tests.support.random_rules import random_rule
from tests.support.strategies import seeds
from tests.twins.stepping_stone import community_generation, deme_generation, multinomial


def as_cells(shares):
    return shares if shares.shape[2] > 2 else shares[..., 1]


def assert_like_the_twin(start, rules, size, migration, seed):
    """One lattice goes through all the rules, a generation each."""
    key, expected, lattice = stream_key(seed, "colour"), start, demes.DemeLattice(start, size, migration)
    with KernelPool(1) as pool:
        for born, rule in enumerate(rules, 1):
            frame, now = DemeFrame(0, rule, expected, size, migration), lattice.measure(pool)
            [measured] = lattice.advance(born - 1, 1, rule, key, pool)
            assert np.array_equal(measured, now)
            row = [frame.yellow_fraction, interface_density(frame), *(frame.fractions if start.ndim == 3 else ())]
            assert measured[0] == pytest.approx(row, abs=1e-12)
            if start.ndim == 3:
                expected = community_generation(expected, born, rule.payoffs, rule.mutations, size, migration, key)
            else:
                rates = rule.mutations[0][1], rule.mutations[1][0]
                expected = deme_generation(expected, born, rule.sigma, rule.delta, size, migration, key, rates)
            assert np.array_equal(lattice.cells(), expected)


@settings(max_examples=25)
@given(st.integers(4, 70), st.integers(2, 3), st.integers(2, 8), deme_sizes, migrations, seeds)
@example(65, 3, 2, 10, 0.2, 1)
@example(65, 3, 4, 1500, 0.001, 2)
def test_matches_the_plain_twin_bit_for_bit(width, half_height, strains, size, migration, seed):
    start = np.random.default_rng(seed).dirichlet([0.2] * strains, (2 * half_height, width))
    rules = [random_rule(strains, seed, mutation) for mutation in (0, 1e-3, 1)]
    assert_like_the_twin(as_cells(start), rules, size, migration, seed)


@pytest.mark.parametrize(("strains", "size"), [(2, 5), (3, 5), (3, math.inf)])
def test_settled_tiles_are_skipped_only_while_their_strain_does_not_mutate(strains, size):
    start = np.full((20, 200), strains - 1)
    start[0, 0] = 0
    payoffs = random_rule(strains, 1).payoffs
    rules = [rule_of_matrices(payoffs, 0.01 * np.eye(strains, k=way) * abs(way)) for way in (0, 1, -1, 0)]
    assert_like_the_twin(as_cells(np.eye(strains)[start]), rules, size, 0.6, 1)


def test_a_share_below_the_rounding_of_the_rest_still_grows():
    start, rule = np.full((4, 4, 3), [1, 0, 1e-30]), rule_of_matrices([[0] * 3, [0] * 3, [1] * 3])
    assert grown(start, 0, 10, rule, math.inf, 0.2, stream_key(1))[0][..., 2] * 1e30 == pytest.approx(1024)


def test_negative_shares_become_zero_and_the_rest_are_rescaled():
    start, rule = np.full((4, 4, 3), [0.5, 0.4, 0.1]), rule_of_matrices([[0] * 3, [0] * 3, [-1.4] * 3])
    assert grown(start, 0, 1, rule, math.inf, 0.2, stream_key(1))[0][0, 0] == pytest.approx([5 / 9, 4 / 9, 0])


@pytest.mark.parametrize(("strains", "size"), [(2, 10), (3, 10), (5, 5000), (4, math.inf)])
def test_threads_and_pauses_change_neither_cells_nor_measurements(monkeypatch, strains, size):
    start = np.zeros((90, 260), int)
    start[10:40, 5:100] = np.arange(95) % strains
    start, model = as_cells(np.eye(strains)[start]), (random_rule(strains, 3, 1e-3), size, 0.4, stream_key(1))
    cells, measured = grown(start, 0, 30, *model)
    monkeypatch.setattr(demes, "_DEMES_PER_THREAD", 1)
    halfway, _ = grown(start, 0, 13, *model, threads=3)
    again, rest = grown(halfway, 13, 17, *model, threads=5)
    assert np.array_equal(again, cells)
    assert np.array_equal(rest, measured[13:])


@pytest.mark.parametrize("size", [1, 7, 60])
def test_a_mixed_start_and_a_resampling_are_multinomial(size):
    shares, neutral = [0.55, 0, 0.15, 0.3], rule_of_matrices(np.zeros((4, 4)))
    mixed = Simulation(Scenario(size=300, deme_size=size, fractions=shares, seed=1)).frame.cells
    resampled, _ = grown(np.full((300, 300, 4), shares), 0, 1, neutral, size, 0.0, stream_key(2))
    assert mixed[0, :20].tolist() == [multinomial(stream_key(1, "start"), deme, size, shares) for deme in range(20)]
    first, third = np.divmod(np.arange((size + 1) ** 2), size + 1)
    law = stats.binom.pmf(first, size, 0.55) * stats.binom.pmf(third, size - first, 0.15 / 0.45) * 300**2
    for cells in (mixed, resampled):
        counts = np.rint(cells * size).astype(int).reshape(-1, 4)
        assert (counts.sum(axis=1) == size).all()
        assert not counts[:, 1].any()
        found = np.bincount(counts[:, 0] * (size + 1) + counts[:, 2], minlength=len(law))[law > 10]
        assert stats.chi2.sf(((found - law[law > 10]) ** 2 / law[law > 10]).sum(), len(found) - 1) > 0.001


@pytest.mark.parametrize("start", ["mixed", "single", "disc", "stripe", "image"])
@pytest.mark.parametrize("size", [3, 49, 10**9])
def test_every_start_survives_being_stored_as_counts_and_rewinds(tmp_path, start, size):
    picture = np.full((32, 32, 3), [20, 40, 230], np.uint8)
    picture[:, :12] = 240, 220, 20
    Image.fromarray(picture).save(tmp_path / "start.png")
    two = Scenario(size=16, deme_size=size, start=start, image=tmp_path / "start.png", seed=1)
    rule = random_rule(3, 1, 0.1)
    scenario = two.replace(payoffs=rule.payoffs, mutations=rule.mutations)
    history = RunHistory.started(scenario, 1, silent)
    if start != "mixed":
        assert np.array_equal(history.frame().cells[..., 1], Simulation(two).frame.cells)
        assert history.frame().fractions == pytest.approx([*Simulation(two).frame.fractions, 0], abs=1e-14)
    history.paint(range(5), 2)
    seen = []
    for generation in (0, 1, 9, 0, 1, 9):
        history.seek(generation)
        seen.append(history.frame().cells)
        assert np.array_equal(decoded(encoded(seen[-1], scenario), scenario), seen[-1])
    assert np.array_equal(seen[:3], seen[3:])


def series(generations, **options):
    simulation = Simulation(Scenario(size=256, seed=1, **options))
    simulation.advance(generations)
    return simulation.series


def test_the_neutral_interface_density_scales_with_the_starting_shares():
    shares = np.array([0.6, 0.25, 0.1, 0.05])
    many, two = (series(20, deme_size=4, fractions=start).interface_density for start in (shares, [0.5, 0.5]))
    assert many == pytest.approx(2 * (1 - shares @ shares) * two, rel=0.015)


@pytest.mark.parametrize("mutations", [[[0, 0.1], [0.03, 0]], [[0, 0.1, 0.02], [0, 0, 0.15], [0.05, 0, 0]]])
@pytest.mark.parametrize(("size", "tolerance"), [(20, 0.004), (math.inf, 1e-12)])
def test_neutral_shares_follow_the_mutation_matrix(mutations, size, tolerance):
    step, start = mutations + np.diag(1 - np.sum(mutations, axis=1)), np.eye(len(mutations))[0]
    expected = np.array([start @ np.linalg.matrix_power(step, generation) for generation in range(16)])
    found = series(15, deme_size=size, fractions=start, mutations=mutations).fractions
    assert found == pytest.approx(expected, abs=tolerance)


def test_equal_strains_merged_are_one_strain():
    pair, merged = random_rule(2, 5), np.array([0, 1, 0, 1, 1])
    rule = rule_of_matrices(np.array(pair.payoffs)[np.ix_(merged, merged)])
    start, model = np.random.default_rng(1).dirichlet([0.3] * 5, (8, 9)), (math.inf, 0.3, stream_key(1))
    assert grown(start, 0, 12, rule, *model)[0] @ merged == pytest.approx(grown(start @ merged, 0, 12, pair, *model)[0])
