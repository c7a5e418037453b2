import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario, theory
from antagon.engines.demes.steps import selected
from antagon.theory.predictions import Regime, regime_of

RULES = st.tuples(st.integers(-40, 40), st.integers(-40, 40)).map(lambda pair: (pair[0] / 41, pair[1] / 43))
BY_GAINS = {(True, True): {Regime.COEXISTENCE}, (False, False): {Regime.NUCLEATION, Regime.COARSENING, Regime.NEUTRAL}}


@given(RULES, st.sampled_from(["flat", "sphere", "demes"]))
def test_the_regime_says_which_strains_gain_while_rare(rule, geometry):
    scenario, rare = Scenario(geometry=geometry, sigma=rule[0], delta=rule[1]), 1e-6
    if geometry == "demes":
        gains = selected(rare, *rule) > rare, selected(1 - rare, *rule) < 1 - rare
    else:
        gains = scenario.rule.p1 > 1 / 3, scenario.rule.p2 < 2 / 3
    assert regime_of(scenario) in BY_GAINS.get(gains, {Regime.TAKEOVER})


@pytest.mark.parametrize(("geometry", "regime"), [("flat", Regime.TAKEOVER), ("demes", Regime.NUCLEATION)])
def test_single_cells_have_no_barrier_where_the_continuum_has_one(geometry, regime):
    scenario = Scenario(geometry=geometry, sigma=0.1, delta=0.1)
    assert regime_of(scenario) is regime
    caveats = theory.caveats(0.1, 0.1, None, theory.constants_of(scenario))
    assert any("lattice rule has none" in caveat for caveat in caveats) == (regime is Regime.TAKEOVER)
