import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon.analysis.errors_of_means import Moments, jackknife_error
from tests.support.strategies import seeds


def pooled(samples):
    return sum(map(Moments.of, samples[1:]), Moments.of(samples[0]))


@given(st.integers(1, 6), st.integers(1, 6), seeds)
def test_pooled_moments_are_those_of_all_the_samples(first, second, seed):
    samples = np.random.default_rng(seed).normal(1e6, 1, (first + second, 3))
    both = pooled(samples[:first]) + pooled(samples[first:])
    assert both.mean == pytest.approx(samples.mean(axis=0), rel=1e-12)
    assert both.error == pytest.approx(samples.std(axis=0, ddof=1) / np.sqrt(len(samples)), rel=1e-5)


def test_the_jackknife_gives_the_variance_of_a_mean_from_unequal_groups():
    sizes = np.array([1.0, 1, 2, 6])
    sums = np.random.default_rng(0).normal(size=(4, 20_000)) * np.sqrt(sizes)[:, None]
    errors = jackknife_error(sums.sum(axis=0) / 10, (sums.sum(axis=0) - sums) / (10 - sizes)[:, None], sizes)
    assert np.mean(errors**2) == pytest.approx(1 / 10, rel=0.02)
