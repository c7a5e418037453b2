import math

import numpy as np
import pytest

from antagon.analysis.meltdown import critical_point, rough_critical_rate
from antagon.analysis.waiting import arrival_rate

TIMES = np.arange(513).clip(1)


def decay(rate):
    """Critical at 0.2, with an exponent that is not directed percolation's."""
    return TIMES**-0.6 * np.exp(-3 * (rate - 0.2) * TIMES**0.77)


def test_the_critical_point_assumes_no_exponent():
    rates = rough_critical_rate(decay) + np.array([-1e-3, 0, 1e-3])
    noise = np.random.default_rng(0).normal(1, 0.01, (8, 3, len(TIMES)))
    rate, exponent = critical_point(rates, [decay(rate) for rate in rates] * noise)
    assert abs(rate.value - 0.2) < 4 * rate.error < 3e-4
    assert abs(exponent.value - 0.6) < 4 * exponent.error < 0.02


def test_rates_far_from_the_critical_one_give_no_number():
    rates = np.array([0.209, 0.21, 0.211])
    assert math.isnan(critical_point(rates, np.array([[decay(rate) for rate in rates]] * 3))[0].value)


def test_the_delay_before_an_event_shows_does_not_bias_its_rate():
    dice = np.random.default_rng(0)
    found = arrival_rate(dice.exponential(1000, 10_000) + dice.uniform(100, 600, 10_000), 600)
    assert found.value == pytest.approx(1e-3, abs=4 * found.error)
    assert found.error < 1.2e-5
