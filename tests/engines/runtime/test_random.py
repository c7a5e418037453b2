import numpy as np
import pytest

from antagon.model.rule import Rule
from tests.support.randomness import lattice_draws, start_draws, tumor_draws, z_scores


@pytest.mark.parametrize("draws", [lattice_draws, tumor_draws, start_draws])
def test_draws_are_independent_between_cells_generations_replicates_and_seeds(draws):
    scores = z_scores(draws, 1536)
    assert len(scores) == 27
    assert {name: z for name, z in scores.items() if not abs(z) <= 4} == {}


def test_the_scores_notice_shared_random_numbers():
    scores = z_scores(lambda side, seed, replicate=0, generation=0: lattice_draws(side, seed, 0, generation), 96)
    assert scores["next replicate 1, shifted 0"] > 50


@pytest.mark.parametrize("probability", [2**-4, 2**-9, 2**-13, 2**-15, 1 - 2**-14])
def test_deep_bit_planes_have_their_true_weight(probability):
    rule = Rule(4.5 * (1 - 3 * probability), 0)
    draws = [lattice_draws(3072, seed, rule=rule) for seed in range(4)]
    count = 4 * 3072**2
    assert np.mean(draws) == pytest.approx(probability, abs=4 * np.sqrt(probability * (1 - probability) / count))
