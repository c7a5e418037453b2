import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import InputError
from antagon.model.rule import Rule, rule_from_alpha_beta, thresholds


def test_probabilities():
    rule = Rule(sigma=0.675, delta=0.045)
    assert (rule.p1, rule.p2) == pytest.approx((1 / 3 - 0.045, 2 / 3 + 0.055))
    assert thresholds(Rule(4.5, 0)) == (0, 2**32)


@given(st.floats(-10, 10), st.floats(-10, 10))
def test_a_pair_is_refused_just_when_a_probability_is_impossible(alpha, beta):
    margin = min(min(side + 9, 18 - side) for side in (4 * alpha - 2 * beta, 4 * beta - 2 * alpha))
    if margin > 1e-9:
        rule = rule_from_alpha_beta(alpha, beta)
        assert (rule.alpha, rule.beta) == pytest.approx((alpha, beta), abs=1e-12)
        assert 0 <= min(rule.p1, rule.p2) <= max(rule.p1, rule.p2) <= 1
    elif margin < -1e-9:
        with pytest.raises(InputError, match=r"--alpha.*--beta.*from −9 to 18"):
            rule_from_alpha_beta(alpha, beta)


def test_the_refusal_gives_the_range_that_works():
    with pytest.raises(InputError, match="--delta must be from -1 to 1"):
        Rule(3, 1.01)
    assert thresholds(Rule(3, 1))[1] == 2**32
    assert thresholds(Rule(3, -1))[0] == 0
