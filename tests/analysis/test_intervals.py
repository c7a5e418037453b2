import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from antagon.analysis.intervals import wilson_interval


@given(st.integers(1, 10**7), st.floats(0, 1))
def test_it_is_scipys_wilson_interval(trials, share):
    successes = round(share * trials)
    expected = binomtest(successes, trials).proportion_ci(method="wilson")
    assert wilson_interval(successes, trials) == pytest.approx(tuple(expected), rel=1e-9)


def test_unanimous_trials_keep_a_width_and_no_trials_say_nothing():
    low, high = wilson_interval([0, 100, 0], [100, 100, 0])
    assert low.tolist() == [0, pytest.approx(0.963, abs=1e-3), 0]
    assert high.tolist() == [pytest.approx(0.037, abs=1e-3), 1, 1]
