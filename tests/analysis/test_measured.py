import math
from dataclasses import astuple

import pytest

from antagon.analysis.measured import Measured, logarithm, mean_of, proportion, ratio, with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (-0.44183, 0.0037, "−0.4418 ± 0.0037"),
        (1654.3, 275.5, "1,650 ± 280"),
        (0.123456, math.nan, "0.1235"),
        (12345.0, 0.0, "12,345"),
        (-1e-17, 0.0, "0"),
        (0.5, 1e-12, "0.5"),
        (math.nan, 1.0, "undefined"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error) == text


def test_errors_are_carried():
    assert astuple(ratio(Measured(6, 0.3), Measured(2, 0.2))) == pytest.approx((3, 3 * math.hypot(0.05, 0.1)))
    assert astuple(logarithm(Measured(2, 0.2))) == pytest.approx((math.log(2), 0.1))
    assert astuple(mean_of([1, 2, 3])) == pytest.approx((2, 3**-0.5))
    assert astuple(proportion(0, 100)) == pytest.approx((0, 0.5 / 101))
    assert math.isnan(ratio(Measured(1, 1), 0).value)
