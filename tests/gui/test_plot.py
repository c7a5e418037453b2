import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon_gui.widgets.chart.marks import Axis
from antagon_gui.widgets.chart.ticks import log_label, log_ticks, ticks


@given(low=st.floats(-9, 3), span=st.floats(0.8, 12), room=st.integers(4, 12))
def test_log_ticks_are_few_distinct_and_in_range(low, span, room):
    labelled, plain = log_ticks(low, low + span, room)
    assert 1 <= len(labelled) <= room
    assert all(low <= tick <= low + span for tick in labelled + plain)
    assert len({log_label(tick) for tick in labelled + plain}) == len(labelled + plain)


@pytest.mark.parametrize(("exponent", "label"), [(0, "1"), (-2, "0.01"), (3, "1000"), (-4, "10⁻⁴"), (5.30103, "2×10⁵")])
def test_log_labels(exponent, label):
    assert log_label(exponent) == label


@given(low=st.floats(-9, 9), span=st.floats(0.005, 20), room=st.integers(3, 12))
def test_linear_ticks_are_few_and_say_their_value(low, span, room):
    found = ticks(Axis("x", low, low + span), room)
    assert 1 <= len(found) <= room + 1
    for value, label in found:
        assert low - 1e-6 <= value <= low + span + 1e-6
        assert float(label.replace("−", "-")) == pytest.approx(value)
