import numpy as np

from antagon.model.rule import rule_of_matrices


def random_rule(strains, seed, mutation=0.0):
    """Some strains never mutate, and the others at a total rate of up to `mutation`."""
    random = np.random.default_rng(seed)
    rates = random.random((strains, strains)) * (1 - np.eye(strains)) * mutation / (strains - 1)
    rates[random.permutation(strains)[: random.integers(strains)]] = 0
    return rule_of_matrices(random.uniform(-0.7, 0.7, (strains, strains)), rates)
