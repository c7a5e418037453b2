import numpy as np
import pytest
from scipy import optimize, stats

from antagon.engines.demes.small_binomial import SMALL_SIZES, resample_small
from antagon.engines.demes.steps import binomial, uniform
from antagon.engines.runtime.compiler import kernel
from antagon.engines.runtime.random import stream_key

TILE, WIDTH = (3, 5, 4, 37), 100
COUNTERS = ((3 + np.arange(4))[:, None] * WIDTH + 5 + np.arange(37)).ravel()


@kernel
def drawn_both_ways(chances, counters, size, key):
    fractions = chances.copy()
    resample_small(fractions, TILE, WIDTH, size, key, np.empty((5, 256)))
    return fractions, np.array([binomial(key, counters[at], size, chances[at]) / size for at in range(len(chances))])


@kernel
def uniforms(counters, key):
    return np.array([uniform(key, counter) for counter in counters])


@pytest.mark.parametrize("size", [1, 2, 10, 23, SMALL_SIZES - 1])
def test_draws_on_the_edge_between_two_counts_are_exact(size):
    key, random = stream_key(size, "colour"), np.random.default_rng(size)

    def on_an_edge(number):
        count = random.integers(size // 2 + 1) % size
        return optimize.brentq(lambda chance: stats.binom.cdf(count, size, chance) - number, 0, 1)

    edges = np.array([on_an_edge(number) for number in uniforms(COUNTERS, key)])
    for shift in (0, *np.logspace(-12, -4, 17), *-np.logspace(-12, -4, 17)):
        assert np.array_equal(*drawn_both_ways(np.clip(edges + shift, 0, 1), COUNTERS, size, key))
