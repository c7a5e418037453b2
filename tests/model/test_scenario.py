import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import InputError, Scenario
from antagon.model.scenario import OPTIONS, radius_at


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sigma": 5}, "--sigma must be a number from -9 to 4.5"),
        ({"sigma": 3, "delta": 2}, "--delta must be from -1 to 1"),
        ({"delta": math.nan}, "--delta must be a number from -4.5 to 4.5, not nan"),
        ({"alpha": math.inf}, "--alpha must be a finite number"),
        ({"sigma": 0.1, "beta": 0.1}, "one pair or the other"),
        ({"size": 33}, "--size.*even height.*try 33x34"),
        ({"size": "64x"}, "--size must be N or WxH, with each side from 4 to 32,768"),
        ({"size": (2, 8)}, "--size"),
        ({"size": True}, "--size"),
        ({"initial_radius": 20, "final_radius": 15}, r"--final-radius must be from --initial-radius \(20\) to 500"),
        ({"final_radius": 30, "generations": 5}, "--generations 5 contradicts --final-radius 30"),
        ({"initial_radius": 0}, "--initial-radius must be a number from 2 to 500"),
        ({"generations": 1.5}, "--generations must be a whole number"),
        ({"fraction": 1.1}, "--fraction must be a number from 0 to 1"),
        ({"seed": -1}, "--seed must be a whole number from 0"),
        ({"geometry": "torus"}, "--geometry must be flat"),
    ],
)
def test_refusals_name_the_option_and_its_range(options, message):
    with pytest.raises(InputError, match=message):
        Scenario(**options)


values = st.one_of(
    st.integers(-5, 80),
    st.integers(),
    st.floats(),
    st.floats(0, 1),
    st.booleans(),
    st.text(max_size=6),
    st.lists(st.integers(0, 9), max_size=3),
    st.sampled_from(["flat", "sphere", "disc", "single", "8x6", 10**400]),
)


@given(st.lists(st.tuples(st.sampled_from(OPTIONS), values), min_size=20, max_size=40))
def test_any_edits_give_a_refusal_or_a_scenario_that_its_options_rebuild(edits):
    scenario = Scenario()
    for name, value in edits:
        try:
            scenario = scenario.replace(**{name: value})
        except InputError:
            continue
        assert Scenario(**scenario.options()).options() == scenario.options()


def test_what_follows_from_what():
    tumor = Scenario(initial_radius=10, final_radius=30, sigma=0.5)
    assert (tumor.geometry, tumor.generations) == ("sphere", 20)
    assert tumor.replace(generations=5).final_radius == 15
    assert tumor.replace(initial_radius=25).generations == 5
    assert tumor.replace(geometry="flat").replace(geometry="sphere") == tumor
    assert tumor.replace(disc_radius=3).start == "disc"
    assert tumor.replace(alpha=0).rule.beta == tumor.rule.beta
    assert Scenario(alpha=-0.1, beta=-0.3) == Scenario(sigma=0.2, delta=0.2)
    assert Scenario(size=np.int64(8), sigma=np.float32(0.5)) == Scenario(size="8X8", sigma=0.5)


def test_the_last_generation_is_cut_short_at_the_final_radius():
    tumor = Scenario(initial_radius=10.1, final_radius=12.5)
    assert [radius_at(tumor, generation) for generation in range(tumor.generations + 1)] == [10.1, 11.1, 12.1, 12.5]


def test_a_misspelt_option_names_the_nearest():
    with pytest.raises(InputError, match="'sigma'"):
        Scenario().replace(simga=1)


@pytest.mark.parametrize("deme_size", [float("inf"), "inf", " INF", "∞"])
def test_infinite_demes_are_spelled_so_that_any_format_holds_them(deme_size):
    scenario = Scenario(deme_size=deme_size)
    assert (scenario.geometry, scenario.deme_size, scenario.options()["deme_size"]) == ("demes", float("inf"), "inf")
    assert Scenario(**scenario.options()) == scenario
    assert "deme_size" not in scenario.replace(geometry="flat").options()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"deme_size": size}, "or inf, not") for size in (0, 2.5, 10**9 + 1, -float("inf"), float("nan"), True)),
        *(({"migration": migration}, "0 to 2/3") for migration in (-0.1, 0.67)),
        ({"deme_size": "inf", "start": "single"}, "one individual"),
        ({"migration": 0.1, "final_radius": 20}, "choose with --geometry"),
    ],
)
def test_impossible_demes_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        Scenario(**options)
