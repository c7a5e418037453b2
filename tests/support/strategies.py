from hypothesis import strategies as st

from antagon.model.rule import SIGMA_RANGE, Rule, largest_advantage

seeds = st.integers(0, 2**63 - 1)


@st.composite
def rules(draw):
    """Any valid rule, those with a probability of exactly 0 or 1 included."""
    sigma = draw(st.floats(*SIGMA_RANGE))
    return Rule(sigma, draw(st.floats(-1, 1)) * largest_advantage(sigma))
