import pytest
from hypothesis import given
from hypothesis import strategies as st

from antagon import Scenario
from antagon.model.rule import largest_advantage
from antagon.studies.live.questions import against_option, against_time, bounded


@pytest.mark.parametrize(("packed", "generations"), [(0, 10), (59, 10), (60, 20), (199, 80), (200, 160)])
def test_the_ensemble_leaves_packing_to_the_visible_run(packed, generations):
    assert bounded(Scenario(initial_radius=40, final_radius=200), packed).generations == generations


def test_the_question_is_bounded_and_ignores_the_mixture():
    question = against_time(Scenario(generations=10**9, fraction=0.1), 0)
    flat, sphere = question.scenarios
    assert (flat.start, flat.generations, sphere.start, sphere.final_radius) == ("single", 1000, "single", 30)
    assert question == against_time(Scenario(generations=10**9, fraction=0.2), 0)
    assert [each.start for each in against_time(Scenario(disc_radius=3), 0).scenarios] == ["disc", "disc"]


def test_moving_the_swept_value_a_little_asks_nothing_new():
    assert against_option(Scenario(delta=0.02), 0, "delta") == against_option(Scenario(delta=0.07), 0, "delta")


@given(
    sigma=st.floats(-9, 4.5),
    share=st.floats(-1, 1),
    radius=st.floats(0, 8192),
    migration=st.floats(0, 2 / 3),
    across=st.sampled_from(["sigma", "delta", "disc_radius", "migration"]),
)
def test_a_sweep_is_valid_and_spans_the_present_value(sigma, share, radius, migration, across):
    delta = share * largest_advantage(sigma)
    scenario = Scenario(geometry="flat", sigma=sigma, delta=delta, disc_radius=radius, migration=migration)
    values = [getattr(each, across) for each in against_option(scenario, 0, across).scenarios]
    assert values[0] - 1e-9 <= getattr(scenario, across) <= values[-1] + 1e-9
